import { transfer } from "comlink";
import type { Job } from "../../../base/job.ts";
import { prepareMesh } from "../../../jobs/shapes/prepareMesh.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { MeshQuality } from "../../../quality/meshQuality.ts";
import { buffersOf } from "../weigh.ts";
import { CAN_FINISH, type Frame, filmed, filmOf } from "./frames.ts";

/** A busy worker hears no message, so a job that can finish early pauses to listen this often, in milliseconds. */
const LISTEN_EVERY = 100;

async function pump<Result>(job: Job<Result>, port: MessagePort): Promise<Result> {
  let isAskedToFinish = false;
  let listenedAt: number | undefined;
  port.onmessage = (): void => {
    isAskedToFinish = true;
  };
  for (let step = job.next(); ; step = job.next()) {
    if (step.done) return step.value;
    const { finishEarly } = step.value;
    if (!finishEarly) continue;
    if (listenedAt === undefined) port.postMessage(CAN_FINISH);
    if (listenedAt === undefined || performance.now() - listenedAt > LISTEN_EVERY) {
      await new Promise((resume) => setTimeout(resume));
      listenedAt = performance.now();
    }
    if (isAskedToFinish) finishEarly();
  }
}

/** Posts the frames of `job` on `given`, from `start` to the result, and then null. */
export async function streamFrames<Result extends { mesh: Mesh; quality: MeshQuality; report: object }>(
  job: Job<Result>,
  given: Mesh,
  start: Float64Array,
  port: MessagePort,
): Promise<Result> {
  const { mesh } = prepareMesh(given);
  const film = filmOf(mesh);
  // The result is shown as the end of the last stage, unless that was of one bone alone.
  let stage = "Start";
  const send = (frame: Frame): void => {
    stage = frame.part ? "Joining" : frame.stage;
    port.postMessage(frame, [frame.positions.buffer, frame.jr.buffer]);
  };
  try {
    send(film(stage, 0, { positions: start }));
    const result = await pump(filmed(job, mesh, send), port);
    const mirrored = "mirrored" in result.report && result.report.mirrored === true;
    // A job may give up on its mesh and make another, which these frames cannot show.
    if (result.mesh.positions.length === mesh.positions.length)
      send({
        stage,
        fraction: 1,
        positions: new Float32Array(result.mesh.positions),
        jr: new Float32Array(result.quality.jr),
        mirrored,
      });
    port.postMessage(null);
    return transfer(result, [...buffersOf(result)]);
  } finally {
    port.close();
  }
}
