import { transfer } from "comlink";
import { drain, type Job } from "../../../base/job.ts";
import { morphJob } from "../../../jobs/morph/morph.ts";
import type { MorphResult } from "../../../jobs/morph/result.ts";
import type { RepairOptions } from "../../../jobs/repair/options.ts";
import { repairJob } from "../../../jobs/repair/repair.ts";
import type { RepairResult } from "../../../jobs/repair/result.ts";
import { prepareMesh } from "../../../jobs/shapes/prepareMesh.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { optionsToRun } from "../../../project/morphInputs.ts";
import type { MorphWork, RepairWork } from "../../../project/project.ts";
import { repairRegionOfMorph, repairRegionOfRepair } from "../../../project/repairRegion.ts";
import { type Frame, filmOf, record } from "../../work/frames.ts";
import { buffersOf } from "../../work/weigh.ts";

type Outcome = MorphResult | RepairResult;

/** Posts the frames of `job` on `given`, from `start` to the result, and then null. */
export function streamFrames<Result extends { mesh: Mesh; report: object }>(
  job: Job<Result>,
  given: Mesh,
  start: Float64Array,
  port: MessagePort,
): Result {
  const { mesh } = prepareMesh(given);
  const film = filmOf(mesh);
  let stage = "Start";
  const send = (frame: Frame): void => {
    stage = frame.stage;
    port.postMessage(frame, [frame.positions.buffer, frame.jr.buffer]);
  };
  try {
    send(film(stage, 0, { positions: start }));
    // Nothing moves while a mesh is measured.
    const result = record(job, mesh, (frame) => frame.stage !== "Measuring" && send(frame));
    const mirrored = "mirrored" in result.report && result.report.mirrored === true;
    send(film(stage, 1, { positions: result.mesh.positions, mirrored }));
    port.postMessage(null);
    return transfer(result, [...buffersOf(result)]);
  } finally {
    port.close();
  }
}

/** `start` is where the atlas is drawn before the morph. */
export const morph = (work: MorphWork, start: Float64Array, port: MessagePort): MorphResult =>
  streamFrames(morphJob(work.atlas, work.patient, optionsToRun(work)), work.atlas, start, port);

export const morphUnseen = (work: MorphWork): MorphResult =>
  drain(morphJob(work.atlas, work.patient, optionsToRun(work)));

export const repair = (mesh: Mesh, options: RepairOptions, port: MessagePort): RepairResult =>
  streamFrames(repairJob(mesh, options), mesh, mesh.positions, port);

export function repairRegion(
  work: MorphWork | RepairWork,
  region: number,
  options: RepairOptions,
): Outcome | undefined {
  if ("atlas" in work) return work.result && repairRegionOfMorph(work, work.result, region, options);
  return work.result && repairRegionOfRepair(work, work.result, region, options);
}

/** The moments that a result holds itself. */
export function keyFrames(result: Outcome): Frame[] {
  const film = filmOf(result.mesh);
  return [
    ...("aligned" in result ? [film("Aligning", 0, { positions: result.aligned })] : []),
    film("Fitting", 0.5, { positions: result.unrepaired }),
    film("Repairing", 1, { positions: result.mesh.positions }),
  ];
}
