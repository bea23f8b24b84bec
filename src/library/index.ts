// The package's public face. Whatever is exported here is a promise, so little is.
import { drain, type Progress as JobProgress } from "../base/job.ts";
import { checkMesh } from "../jobs/check/check.ts";
import type { CheckOptions } from "../jobs/check/options.ts";
import type { CheckResult } from "../jobs/check/result.ts";
import { morphJob } from "../jobs/morph/morph.ts";
import type { MorphOptions } from "../jobs/morph/options.ts";
import type { MorphResult } from "../jobs/morph/result.ts";
import type { RepairOptions } from "../jobs/repair/options.ts";
import { repairJob } from "../jobs/repair/repair.ts";
import type { RepairResult } from "../jobs/repair/result.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Landmarks, Surface } from "../mesh/surface.ts";
import { builtinAtlas as buildAtlas } from "../samples/builtins.ts";

export { InputError } from "../base/errors.ts";
export type { Companions, NamedBytes, Written } from "../io/contents.ts";
export { readLandmarks, readMesh, readSurface } from "../io/read.ts";
export { writeLandmarks, writeMesh } from "../io/write.ts";
export type { CheckReport } from "../jobs/check/result.ts";
export type { MorphReport } from "../jobs/morph/result.ts";
export type { RepairReport } from "../jobs/repair/result.ts";
export { applyWarp, type Warp } from "../register/warp/warp.ts";
export type {
  CheckOptions,
  CheckResult,
  Landmarks,
  Mesh,
  MorphOptions,
  MorphResult,
  RepairOptions,
  RepairResult,
  Surface,
};

export type Progress = Pick<JobProgress, "stage" | "fraction">;

interface Watched {
  /** Called between the steps of the job. Throwing from it abandons the job. */
  onProgress?: (progress: Progress) => void;
}

const watcher =
  ({ onProgress }: Watched) =>
  ({ stage, fraction }: JobProgress): void =>
    onProgress?.({ stage, fraction });

/** Morphs the atlas onto the patient and repairs it. `patient` may be undefined where `labels` describe it. */
export function morph(atlas: Mesh, patient: Surface | undefined, options: MorphOptions & Watched = {}): MorphResult {
  return drain(morphJob(atlas, patient, options), watcher(options));
}

/** Moves as few nodes as little as it takes to make every element ready. `report.ready` says whether it could. */
export function repair(mesh: Mesh, options: RepairOptions & Watched = {}): RepairResult {
  return drain(repairJob(mesh, options), watcher(options));
}

/** Says whether a solver can take the mesh as it is. */
export function check(mesh: Mesh, options: CheckOptions = {}): CheckResult {
  return checkMesh(mesh, options);
}

/** "femur", "tibia", "phalanx" or "disc", with "-coarse" or "-fine" for another density. All are synthetic. */
export function builtinAtlas(name: string): { mesh: Mesh; landmarks: Landmarks } {
  const { mesh, landmarks } = buildAtlas(name);
  return { mesh, landmarks };
}
