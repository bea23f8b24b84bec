import { drain } from "../../../../base/job.ts";
import type { Affine } from "../../../../geometry/affine.ts";
import type { Vec3 } from "../../../../geometry/vec3.ts";
import { LivePull } from "../../../../jobs/morph/livePull.ts";
import { morphJob } from "../../../../jobs/morph/morph.ts";
import type { MorphOptions } from "../../../../jobs/morph/options.ts";
import type { MorphResult } from "../../../../jobs/morph/result.ts";
import { type Mesh, meanEdgeLength } from "../../../../mesh/mesh.ts";
import type { Surface } from "../../../../mesh/surface.ts";
import { jacobianRatios } from "../../../../quality/meshQuality.ts";
import { stretchInPercent } from "../../../../report/patterns.ts";
import { type PatientShape, syntheticPatient } from "../../../../samples/syntheticPatient.ts";
import type { Preview } from "../../../review/preview.ts";

/** In millimetres. A patient this coarse is made several times faster. */
const PREVIEW_VOXEL = 4;

function previewOf(result: MorphResult, positions: Float64Array): Preview {
  const mesh = { ...result.mesh, positions };
  return {
    stage: "Preview",
    fraction: 0,
    positions: new Float32Array(positions),
    jr: new Float32Array(jacobianRatios(mesh)),
    mirrored: result.report.mirrored,
    stretch: stretchInPercent({ ...result, mesh }),
    meanEdge: result.report.repair?.meanEdge ?? meanEdgeLength(mesh),
  };
}

let held: { key: number; result: MorphResult; live: LivePull } | undefined;

/** Prepares a result for `pullHeld`, which knows it by `key`. */
export function holdResult(
  key: number,
  result: MorphResult,
  patient: Surface | undefined,
  options: MorphOptions,
): void {
  held = { key, result, live: new LivePull(result, patient, options) };
}

/** Undefined if this worker does not hold that result. */
export function pullHeld(key: number, node: number, towards: Vec3): { preview: Preview; goal: Vec3 } | undefined {
  if (held?.key !== key) return undefined;
  const { positions, goal } = held.live.pull(node, towards);
  return { preview: previewOf(held.result, positions), goal };
}

/** A morph onto a coarse synthetic patient, without the repair. */
export function previewShape(
  atlas: Mesh,
  shape: PatientShape,
  options: MorphOptions,
): { preview: Preview; alignment: Affine } {
  const { surface } = syntheticPatient(shape, PREVIEW_VOXEL);
  const result = drain(morphJob(atlas, surface, { ...options, repair: false }));
  return { preview: { ...previewOf(result, result.mesh.positions), surfaces: [surface] }, alignment: result.alignment };
}
