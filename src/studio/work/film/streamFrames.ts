import { transfer } from "comlink";
import type { Job } from "../../../base/job.ts";
import { prepareMesh } from "../../../jobs/shapes/prepareMesh.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { buffersOf } from "../weigh.ts";
import { type Frame, filmOf, record } from "./frames.ts";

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
    // A job may give up on its mesh and make another, which these frames cannot show.
    if (result.mesh.positions.length === mesh.positions.length)
      send(film(stage, 1, { positions: result.mesh.positions, mirrored }));
    port.postMessage(null);
    return transfer(result, [...buffersOf(result)]);
  } finally {
    port.close();
  }
}
