import { faceCoefficients, outerFaces } from "../../../hermite/faces.ts";
import { project, rmsBetween, thinPoints } from "../../../hermite/fit/projection.ts";
import { coefficientsOf, type HermiteMesh } from "../../../hermite/hermiteMesh.ts";
import { measureHermite } from "../../../hermite/validity.ts";
import { hermiteFitJob } from "../../../jobs/hermite/hermiteFit.ts";
import type { HermiteFitResult } from "../../../jobs/hermite/result.ts";
import type { HermiteWork } from "../../../project/hermiteWork.ts";
import { type FitFrame, gridOf } from "./fitFrame.ts";

/** More error vectors than this would hide the mesh. */
const MOST_VECTORS = 700;

export function fitFrameOf(mesh: HermiteMesh, points: Float64Array, stage: string, fraction: number): FitFrame {
  const patches = faceCoefficients(outerFaces(mesh), coefficientsOf(mesh));
  const goals = thinPoints(points, MOST_VECTORS);
  const { jr, defect } = measureHermite(mesh);
  const { positions, failing } = gridOf(mesh, defect);
  return {
    stage,
    fraction,
    positions: Float32Array.from([...positions, ...project(patches, goals).foot]),
    jr: new Float32Array(jr),
    mirrored: false,
    failing,
    goals,
    rms: rmsBetween(points, project(patches, points).foot),
  };
}

/** Runs a Hermite fit, and gives `send` a frame for each round. */
export function filmFit({ start, data, options }: HermiteWork, send: (frame: FitFrame) => void): HermiteFitResult {
  const job = hermiteFitJob(start, data, options);
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    const { state, points, stage, fraction } = step.value;
    send(fitFrameOf(state.mesh, points, stage, fraction));
  }
}
