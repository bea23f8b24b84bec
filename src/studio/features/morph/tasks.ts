import { drain } from "../../../base/job.ts";
import { morphJob } from "../../../jobs/morph/morph.ts";
import type { MorphResult } from "../../../jobs/morph/result.ts";
import { optionsToRun } from "../../../project/morphInputs.ts";
import type { MorphWork } from "../../../project/project.ts";
import { streamFrames } from "../../work/film/streamFrames.ts";

export { applyWarp } from "../../../register/warp/warp.ts";
export { atlasThumbnail } from "./atlasThumbnail.ts";

/** `start` is where the atlas is drawn before the morph. */
export const morph = (work: MorphWork, start: Float64Array, port: MessagePort): MorphResult =>
  streamFrames(morphJob(work.atlas, work.patient, optionsToRun(work)), work.atlas, start, port);

export const morphWithoutFrames = (work: MorphWork): MorphResult =>
  drain(morphJob(work.atlas, work.patient, optionsToRun(work)));
