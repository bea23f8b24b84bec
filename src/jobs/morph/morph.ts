import { type Job, within } from "../../base/job.ts";
import { counted, joinNotes } from "../../base/words.ts";
import { isMirrored, transformPoint } from "../../geometry/affine.ts";
import { centroidOf } from "../../geometry/points.ts";
import type { Vec3 } from "../../geometry/vec3.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { piecesOf } from "../../mesh/pieces.ts";
import type { Surface } from "../../mesh/surface.ts";
import { tieTwins } from "../../mesh/twins.ts";
import { usualRangeOf } from "../../mesh/usualRange.ts";
import { placeScene } from "../../register/align/trialWarp.ts";
import { applyWarp } from "../../register/warp/warp.ts";
import { sideNamed } from "../../samples/organs.ts";
import { jointJob } from "../joint/joint.ts";
import { planJoint } from "../joint/plan.ts";
import { settleOptions } from "../options/settle.ts";
import { withDeck, withLoadsTurned } from "../shapes/deck.ts";
import { prepareMesh } from "../shapes/prepareMesh.ts";
import type { Warning } from "../verdict/result.ts";
import { gatherParts } from "./buildScene.ts";
import type { Explained } from "./explainPatient.ts";
import { frameNotes, placeInAtlasFrame } from "./frames.ts";
import { fitBody } from "./morphBody.ts";
import { MORPH_OPTIONS, type MorphOptions } from "./options.ts";
import { placeAtlas } from "./placeAtlas.ts";
import { rangeWarnings } from "./rangeWarnings.ts";
import type { MorphResult } from "./result.ts";

/** A piece with this share of the atlas's elements is a bone of its own, which one alignment for all would misplace. */
const LARGE_PIECE = 0.05;

function fusedWarnings(atlas: Mesh, { built, alignment }: Explained): Warning[] {
  const large = piecesOf(atlas).filter((piece) => piece.length > LARGE_PIECE * atlas.types.length);
  if (large.length < 2 || built.parts.length > 1) return [];
  return [
    {
      kind: "one-pose",
      message: `The atlas has ${large.length} separate parts, but none could be paired with a body of ${built.parts[0].target.name}. They were posed as one, and slide over any bone that lies otherwise.`,
      advice: "Give each part a surface of its own (--label).",
      place: transformPoint(alignment.matrix, built.scene.frame.centre),
    },
  ];
}

/** `recognisedAs` names the organ if the atlas was found for the patient, and so is known to be within its range. */
function* morphWhole(
  atlas: Mesh,
  patient: Surface | undefined,
  options: MorphOptions,
  recognisedAs?: string,
): Job<{ result: MorphResult; centre: Vec3 }> {
  const gathered = gatherParts(atlas, patient, options);
  const range = usualRangeOf(atlas);
  const side = sideNamed(patient?.segments);
  const known = { isPaired: !!range?.side, isMirror: range?.side && side && side !== range.side };
  const placed = yield* within(placeAtlas(gathered, options, known), 0, 0.12);
  const { scene, parts } = placed.built;
  const ownSide = range?.side && (isMirrored(placed.alignment.matrix) === (range.side === "left") ? "right " : "left ");
  const organ = range?.organ && recognisedAs ? `a ${ownSide ?? ""}${recognisedAs}` : recognisedAs;
  const isOneSurface = patient && parts.length === 1 && !scene.matches[0].target.cloud;
  const ofRange = range && isOneSurface && !recognisedAs ? rangeWarnings(placed, range, patient, atlas.name) : [];
  // The trial warp of the range has moved the scene's skins.
  placeScene(scene, placed.alignment);
  const warnings = [...placed.warnings, ...ofRange, ...fusedWarnings(atlas, placed)];
  const explained = { ...placed, warnings, explanation: { ...placed.explanation, organ } };
  const { positions, assess } = yield* within(fitBody(atlas, gathered, explained, options), 0.12, 1);
  return { result: assess(positions).result, centre: scene.frame.centre };
}

/** Aligns, warps and fits the atlas to the patient, bone by bone if it has several, and repairs what this spoiled. */
export function* morphJob(
  given: Mesh,
  patient: Surface | undefined,
  asked: MorphOptions = {},
  { recognisedAs }: { recognisedAs?: string } = {},
): Job<MorphResult> {
  const started = performance.now();
  const { options, notes: optionNotes } = settleOptions(MORPH_OPTIONS, asked);
  yield { stage: "Aligning", fraction: 0 };
  const { mesh: prepared, turned, turnedWords } = prepareMesh(withLoadsTurned(given, options.turnLoads));
  const { mesh: atlas, untie } = tieTwins(prepared);
  const plan = yield* within(planJoint(atlas, patient, options), 0, 0.04);
  const { result, centre } = plan
    ? { result: yield* within(jointJob(atlas, plan, options), 0.04, 1), centre: undefined }
    : yield* within(morphWhole(atlas, patient, options, recognisedAs), 0.04, 1);
  const { atlasQuality } = result.report;
  const notes = joinNotes(
    given.notes,
    optionNotes,
    frameNotes(result.alignment, "patient", atlas),
    turned ? [`Wound inside out in the atlas, and now turned: ${turnedWords}.`] : [],
    atlasQuality.ready
      ? []
      : [`The atlas itself is not ready: ${counted(atlasQuality.notReady, "element")} would fail as it is.`],
    result.report.notes,
  );
  const untied = { ...result, mesh: untie(result.mesh), report: { ...result.report, notes } };
  const carried = withDeck(untied, { given, map: (points) => applyWarp(result.warp, points) });
  const placed =
    options.frame === "atlas" ? withDeck(placeInAtlasFrame(carried, centre ?? centroidOf(atlas.positions))) : carried;
  placed.report.seconds = (performance.now() - started) / 1000;
  return placed;
}
