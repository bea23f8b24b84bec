import { type Job, within } from "../../base/job.ts";
import { counted, joinNotes } from "../../base/words.ts";
import { IDENTITY, isMirrored, principalFrame, scaleOf, transformPoints } from "../../geometry/affine.ts";
import { boundingBox, distanceBetween, gatherPoints } from "../../geometry/points.ts";
import { placeMidNodes } from "../../mesh/linearMesh.ts";
import { countByType, flagsAt, indicesWhere, type Mesh, nodeCountOf } from "../../mesh/mesh.ts";
import { skinOf } from "../../mesh/skin.ts";
import type { Surface } from "../../mesh/surface.ts";
import { tieTwins } from "../../mesh/twins.ts";
import { usualRangeOf } from "../../mesh/usualRange.ts";
import { mirroredMesh } from "../../mesh/winding.ts";
import { measureQuality, summarizeQuality } from "../../quality/meshQuality.ts";
import { placeScene } from "../../register/align/trialWarp.ts";
import { registerByDefault } from "../../register/lattice/defaultMethod.ts";
import { snapToTarget } from "../../register/measure/gaps.ts";
import { registerByMeshMatching } from "../../register/meshMatching/meshMatching.ts";
import { registerByMmrep } from "../../register/mmrep/mmrep.ts";
import { placeSnapshot, type RegistrationMethod } from "../../register/scene/registration.ts";
import { applyWarp, type Warp } from "../../register/warp/warp.ts";
import { correctAndMend } from "../../repair/correction.ts";
import { type Mended, mend } from "../../repair/mend.ts";
import { mendTheRest } from "../../repair/mendFurther.ts";
import type { RepairLimits } from "../../repair/repairTypes.ts";
import { sideNamed } from "../../samples/organs.ts";
import { settleOptions } from "../options/settle.ts";
import { repairLimitsOf } from "../repair/options.ts";
import { summarizeRepair } from "../repair/repair.ts";
import { withDeck, withLoadsTurned } from "../shapes/deck.ts";
import { prepareMesh } from "../shapes/prepareMesh.ts";
import { causeFirst, sizeWarnings } from "../verdict/anatomyWarnings.ts";
import { gapsByNode, summarizeFit } from "../verdict/fitSummary.ts";
import { gapLimitOf } from "../verdict/fitWarnings.ts";
import { judge, unitOf } from "../verdict/verdict.ts";
import { assessFit, guidesOf } from "./assessFit.ts";
import { gatherParts } from "./buildScene.ts";
import { describeExplanation } from "./explainPatient.ts";
import { frameNotes, placeInAtlasFrame, unitFactor } from "./frames.ts";
import { jrLimitOf, MORPH_OPTIONS, type MorphMethod, type MorphOptions } from "./options.ts";
import { placeAtlas } from "./placeAtlas.ts";
import { rangeWarnings } from "./rangeWarnings.ts";
import type { MorphResult } from "./result.ts";

const METHODS: Record<MorphMethod, { register: RegistrationMethod; repair: typeof mend }> = {
  auto: { register: registerByDefault, repair: mend },
  mmrep: { register: registerByMmrep, repair: mend },
  "mesh-matching": { register: registerByMeshMatching, repair: correctAndMend },
};

/** Nodes of no solid element, such as those of shells and beams, go where the space around them went. */
function carryLooseNodes(mesh: Mesh, warp: Warp, positions: Float64Array): void {
  const loose = indicesWhere(flagsAt(mesh.connectivity, nodeCountOf(mesh)).map((used) => 1 - used));
  if (loose.length === 0) return;
  const carried = applyWarp(warp, gatherPoints(mesh.positions, loose));
  loose.forEach((node, i) => {
    positions.set(carried.subarray(3 * i, 3 * i + 3), 3 * node);
  });
}

function landmarkError(warp: Warp, from: Float64Array, to: Float64Array): number {
  const carried = applyWarp(warp, from);
  let squares = 0;
  for (let i = 0; 3 * i < to.length; i++) squares += distanceBetween(carried, i, to, i) ** 2;
  return Math.sqrt((3 * squares) / to.length);
}

/**
 * Aligns, warps and fits the atlas to the patient, then repairs the elements that this spoiled.
 * `recognisedAs` names the organ if the atlas was found for the patient, and so is known to be within its range.
 */
export function* morphJob(
  given: Mesh,
  patient: Surface | undefined,
  asked: MorphOptions = {},
  { recognisedAs }: { recognisedAs?: string } = {},
): Job<MorphResult> {
  const started = performance.now();
  const { options, notes: optionNotes } = settleOptions(MORPH_OPTIONS, asked);
  const { method, frame } = options;
  const { register, repair: mendByMethod } = METHODS[method];
  const limits = options.repair ? repairLimitsOf(options.repair) : undefined;
  const minJR = jrLimitOf(options);
  yield { stage: "Aligning", fraction: 0 };
  const { mesh: prepared, turned, turnedWords } = prepareMesh(withLoadsTurned(given, options.turnLoads));
  const { mesh: atlas, untie } = tieTwins(prepared);
  const atlasMeasured = measureQuality(atlas, minJR);
  const atlasQuality = summarizeQuality(atlasMeasured);
  const gathered = gatherParts(atlas, patient, options);
  const range = usualRangeOf(atlas);
  const side = sideNamed(patient?.segments);
  const known = { isPaired: !!range?.side, isMirror: range?.side && side && side !== range.side };
  const explained = yield* within(placeAtlas(gathered, options, known), 0.05, 0.15);
  const { built } = explained;
  const { scene, parts } = built;
  const { matrix: alignment, rivals } = explained.alignment;
  const mirrored = isMirrored(alignment);
  const size = scaleOf(alignment);
  const ownSide = range?.side && (mirrored === (range.side === "left") ? "right " : "left ");
  const explanation = {
    ...explained.explanation,
    organ: range?.organ && recognisedAs ? `a ${ownSide ?? ""}${recognisedAs}` : recognisedAs,
  };
  const isOneSurface = patient && parts.length === 1 && !scene.matches[0].target.cloud;
  const ofRange = range && isOneSurface && !recognisedAs ? rangeWarnings(explained, range, patient, atlas.name) : [];
  // The trial warp of the range has moved the scene's skins.
  placeScene(scene, explained.alignment);
  const registration = yield* within(register(scene, alignment, options), 0.15, 0.85, (snapshot) =>
    placeSnapshot(alignment, snapshot),
  );
  const aligned = transformPoints(alignment, atlas.positions);
  const unrepaired = transformPoints(alignment, registration.positions);
  const unit = unitOf(aligned);
  const gapLimit = gapLimitOf(size * scene.meanEdge, size * size * scene.area, unit);
  if (scene.atlas !== atlas) {
    placeMidNodes(atlas, aligned, unrepaired);
    parts.forEach(({ faces }, i) => {
      snapToTarget(skinOf(atlas, faces).nodes, scene.matches[i].target, gapLimit.tolerance / 2, unrepaired);
    });
  }

  const morphed = mirrored ? mirroredMesh(atlas, unrepaired) : { ...atlas, positions: unrepaired };
  const guides = () => guidesOf({ ...atlas, positions: unrepaired }, built, gapLimit);
  function* repairSpoiled(bounds: RepairLimits): Job<Mended> {
    const scope = { guides, afterFit: true, formerScaled: atlasMeasured.scaledJacobian };
    const first = yield* within(mendByMethod(morphed, bounds, scope), 0, 0.9);
    return yield* within(mendTheRest(morphed, first, bounds, guides), 0.9, 1);
  }
  const mended =
    limits && (yield* within(repairSpoiled(limits), 0.85, 0.95, (snapshot) => ({ ...snapshot, mirrored })));
  const mesh = mended?.mesh ?? morphed;
  const { positions } = mesh;
  const { types, offsets, connectivity } = atlas;
  const around: Warp = [...registration.warp, { kind: "affine", matrix: alignment }];
  const warp: Warp = [{ kind: "nodes", types, offsets, connectivity, from: atlas.positions, to: positions, around }];
  carryLooseNodes(atlas, warp, positions);
  yield { stage: "Measuring", fraction: 0.95, snapshot: () => ({ positions: positions.slice(), mirrored }) };

  const measured = mended?.after ?? measureQuality(mesh, minJR);
  const quality = summarizeQuality(measured);
  const assessed = assessFit(atlas, positions, built, gapLimit);
  const { centre, toFrame } = principalFrame(aligned);
  const { min, max } = boundingBox(transformPoints(toFrame, positions));
  const ofSize = options.anySize
    ? []
    : sizeWarnings(size / unitFactor(size), max[0] - min[0], unit, centre, range?.size);
  const warnings = causeFirst([
    ...explained.warnings,
    ...ofRange,
    ...ofSize,
    ...assessed.warnings.filter(({ kind }) => !(kind === "distorted" && ofRange.length)),
  ]);
  const fit = summarizeFit(assessed.gaps);
  const repair = mended && limits && summarizeRepair(mended, limits);
  const notes = [
    ...(given.notes ?? []),
    ...optionNotes,
    ...frameNotes(alignment, "patient", atlas),
    ...(turned ? [`Wound inside out in the atlas, and now turned: ${turnedWords}.`] : []),
    ...(atlasQuality.ready
      ? []
      : [`The atlas itself is not ready: ${counted(atlasQuality.notReady, "element")} would fail as it is.`]),
    ...gathered.notes,
    ...explained.notes,
    ...assessed.notes,
  ];
  const result: MorphResult = {
    mesh: untie(mesh),
    quality: measured,
    unrepaired,
    aligned,
    alignment,
    toResultFrame: IDENTITY,
    warp,
    ...gapsByNode(assessed.gaps, nodeCountOf(mesh)),
    report: {
      ...judge({ quality, warnings, unit, fit, repair, takenAs: describeExplanation(explanation) }),
      notes: joinNotes(notes),
      warnings,
      method,
      mirrored,
      partial: scene.partial,
      frame: "patient",
      scale: size,
      distortion: assessed.distortion,
      nodes: nodeCountOf(mesh),
      elements: countByType(mesh),
      unit,
      ...fit,
      labels: parts.flatMap(({ set }, i) => (set === undefined ? [] : [{ set, ...summarizeFit([assessed.gaps[i]]) }])),
      landmarkError: scene.landmarks && landmarkError(warp, scene.landmarks.atlas, scene.landmarks.patient),
      quality,
      explanation,
      rivals,
      atlasQuality,
      repair,
      seconds: 0,
    },
  };
  const carried = withDeck(result, { given, map: (points) => applyWarp(warp, points) });
  const placed = frame === "atlas" ? withDeck(placeInAtlasFrame(carried, scene.frame.centre)) : carried;
  placed.report.seconds = (performance.now() - started) / 1000;
  return placed;
}
