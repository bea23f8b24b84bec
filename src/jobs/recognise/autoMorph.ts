import { InputError } from "../../base/errors.ts";
import { type Job, unseen, within } from "../../base/job.ts";
import { joinNotes } from "../../base/words.ts";
import { IDENTITY } from "../../geometry/affine.ts";
import { flagsAt, type Mesh } from "../../mesh/mesh.ts";
import type { Landmarks, Surface } from "../../mesh/surface.ts";
import { filterTriangles } from "../../mesh/surfaceTopology.ts";
import { findBodies } from "../../register/patient/bodies.ts";
import { prepareTarget } from "../../register/scene/target.ts";
import { builtinAtlas } from "../../samples/builtins.ts";
import { blocksJob } from "../blocks/blocks.ts";
import { checkMesh } from "../check/check.ts";
import { morphJob } from "../morph/morph.ts";
import { jrLimitOf, MORPH_OPTIONS, type MorphOptions } from "../morph/options.ts";
import type { MorphResult } from "../morph/result.ts";
import { settleOptions } from "../options/settle.ts";
import { repairJob } from "../repair/repair.ts";
import { causeFirst } from "../verdict/anatomyWarnings.ts";
import { judge } from "../verdict/verdict.ts";
import { type Attempt, type OwnAtlas, recognise } from "./recognise.ts";

export const AUTO = "builtin:auto";
/** A report's `atlas` where the surface was meshed without one. */
export const DIRECT = "direct";

export interface AutoMorphed {
  /** The atlas that was taken. A mesh that was made directly is its own. */
  atlas: Mesh;
  landmarks?: Landmarks;
  result: MorphResult;
}

/** The part of the patient that the options leave to be meshed. */
function chosenPart(patient: Surface, { body, ignoredVertices }: MorphOptions): Surface {
  const ignored = flagsAt(ignoredVertices ?? [], patient.positions.length / 3);
  const chosen = body ? findBodies(prepareTarget(patient))[body - 1]?.triangles : undefined;
  const triangles = chosen ?? patient.triangles;
  if (!chosen && !ignoredVertices?.length) return patient;
  return {
    ...patient,
    triangles: filterTriangles(triangles, (t) => !triangles.subarray(3 * t, 3 * t + 3).some((v) => ignored[v])),
  };
}

/** Fills the patient with hexahedra, and gives that as a morph of the mesh onto itself. */
export function* meshDirectly(patient: Surface, options: MorphOptions = {}): Job<MorphResult> {
  if (patient.triangles.length === 0)
    throw new InputError(
      patient.name,
      "No built-in atlas fits these points, and a cloud has no inside to mesh.",
      "Give an atlas of this organ, or a surface.",
    );
  const surface = chosenPart(patient, options);
  const made = yield* within(unseen(blocksJob(surface)), 0, 0.9);
  const limits = options.repair === false ? undefined : { ...options.repair, fixedSets: undefined };
  const repaired = limits && (yield* within(unseen(repairJob(made.mesh, limits, { patient: surface })), 0.9, 1));
  const mesh = repaired?.mesh ?? made.mesh;
  const { quality, report: judged } = repaired ?? checkMesh(mesh, { minJR: jrLimitOf(options) });
  const { warnings: ofFit, unit, nodesToPatient, patientToMesh, nodes, elements, notes, size } = made.report;
  const warnings = causeFirst(ofFit);
  const repair = repaired?.report.repair;
  const fit = { nodesToPatient, patientToMesh };
  return {
    mesh,
    quality,
    unrepaired: made.mesh.positions,
    aligned: made.mesh.positions,
    alignment: IDENTITY,
    toResultFrame: IDENTITY,
    warp: [{ kind: "affine", matrix: IDENTITY }],
    nodeDistance: made.nodeDistance as Float64Array,
    unseen: new Uint8Array(nodes),
    report: {
      ...judge({
        quality: judged.quality,
        warnings,
        unit,
        fit,
        repair,
        takenAs: "No atlas fits it, so it was meshed directly.",
      }),
      notes: joinNotes(notes, [
        `Its elements are about ${size} ${unit}. It has no anatomical sets or landmarks, but can be the atlas for the next patient.`,
      ]),
      warnings,
      atlas: DIRECT,
      method: "auto",
      mirrored: false,
      partial: false,
      frame: "patient",
      scale: 1,
      distortion: 0,
      nodes,
      elements,
      unit,
      ...fit,
      labels: [],
      quality: judged.quality,
      atlasQuality: made.report.quality,
      repair,
      seconds: 0,
    },
  };
}

export const atlasOf = ({ atlas, own }: Attempt): OwnAtlas => own ?? builtinAtlas(atlas.replace("builtin:", ""));

/**
 * Morphs the atlas that explains the patient best onto it, or meshes it directly if none does. A caller that has `tried`
 * the atlases already knows which mesh moves, and so is given the morph's snapshots.
 */
export function* autoMorphJob(
  patient: Surface,
  options: MorphOptions = {},
  ownAtlases: OwnAtlas[] = [],
  tried?: Attempt[],
): Job<AutoMorphed> {
  const started = performance.now();
  settleOptions(MORPH_OPTIONS, options);
  if (options.labels?.length)
    throw new InputError(AUTO, "Labels name the sets of one atlas, so it cannot be found for you.", "Name the atlas.");
  const attempts = tried ?? (yield* within(recognise(patient, ownAtlases, options), 0, 0.25));
  const match = attempts[0]?.unlikeness < 1 ? attempts[0] : undefined;
  const finished = (morphed: AutoMorphed, taken: Attempt | undefined, notes: string[] = []): AutoMorphed => {
    const { report } = morphed.result;
    const runnersUp = attempts
      .filter((other) => other !== taken)
      .map(({ atlas, unlikeness }) => ({ atlas, unlikeness }));
    const seconds = (performance.now() - started) / 1000;
    return {
      ...morphed,
      result: {
        ...morphed.result,
        report: { ...report, atlas: taken?.atlas ?? DIRECT, runnersUp, notes: [...notes, ...report.notes], seconds },
      },
    };
  };
  const notes: string[] = [];
  if (match) {
    const { mesh: atlas, landmarks } = atlasOf(match);
    const atlasLandmarks = options.atlasLandmarks ?? (options.patientLandmarks && landmarks);
    const job = morphJob(
      atlas,
      patient,
      { ...options, atlasLandmarks },
      { recognisedAs: match.organ ?? `what ${atlas.name} is` },
    );
    const result = yield* within(tried ? job : unseen(job), tried ? 0 : 0.25, 0.9);
    // The light surface can pass where the mesh does not. A patient that is cut or broken keeps its atlas and its warning.
    const isMisfit = !result.report.ready || result.report.warnings[0]?.kind === "distorted";
    if (!isMisfit || patient.triangles.length === 0 || options.repair === false)
      return finished({ atlas, landmarks, result }, match);
    notes.push(`It looks most like ${match.atlas}, but that could not be made to fit it.`);
  }
  const result = yield* within(meshDirectly(patient, options), match ? 0.9 : 0.25, 1);
  return finished({ atlas: result.mesh, result }, undefined, notes);
}
