import { hermiteFitJob, refineWorst } from "../../../jobs/hermite/hermiteFit.ts";
import type { HermiteFitResult } from "../../../jobs/hermite/result.ts";
import { subdivideReady } from "../../../jobs/shapes/shapeFiles.ts";
import type { HermiteWork } from "../../../project/hermiteWork.ts";
import { filmFit, fitFrameOf } from "../../work/film/filmFit.ts";
import type { FitFrame } from "../../work/film/fitFrame.ts";

export { refineWorst, subdivideReady };

/** The first mesh on the data, or the result. */
export function hermiteStill({ start, data, options, result }: HermiteWork): FitFrame {
  const first = hermiteFitJob(
    result ? { hermite: result.hermite } : start,
    data,
    result ? { align: false } : options,
  ).next();
  if (first.done) throw new Error("the fit has no first mesh");
  return fitFrameOf(first.value.state.mesh, first.value.points, "Start", 0);
}

/** Posts a frame for each round, and then null. */
export function fitHermite(work: HermiteWork, port: MessagePort): HermiteFitResult {
  try {
    const result = filmFit(work, (frame) => port.postMessage(frame));
    port.postMessage(null);
    return result;
  } finally {
    port.close();
  }
}
