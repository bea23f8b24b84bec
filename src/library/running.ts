import { drain, type Job, type Progress as JobProgress } from "../base/job.ts";

export type Progress = Pick<JobProgress, "stage" | "fraction">;

export interface Watched {
  /** Called between the steps of the job. Throwing from it abandons the job. */
  onProgress?: (progress: Progress) => void;
}

export interface Abortable extends Watched {
  /** Once it is aborted, the promise rejects with its reason, at the end of the step that is running. */
  signal?: AbortSignal;
}

/** In milliseconds. A timer takes up to 4 in a browser, so pausing after every short step would be slow. */
const WORK_BETWEEN_PAUSES = 30;

export function runNow<Options extends object, Result>(
  { onProgress, ...options }: Options & Watched,
  start: (options: Options) => Job<Result>,
): Result {
  return drain(start(options as Options), ({ stage, fraction }) => onProgress?.({ stage, fraction }));
}

/** Runs a job on this thread, and lets timers and events in between its steps. */
export async function runWithPauses<Options extends object, Result>(
  { onProgress, signal, ...options }: Options & Abortable,
  start: (options: Options) => Job<Result>,
): Promise<Result> {
  const job = start(options as Options);
  for (let pauseAt = 0; ; ) {
    if (performance.now() >= pauseAt) {
      await new Promise((resume) => setTimeout(resume));
      pauseAt = performance.now() + WORK_BETWEEN_PAUSES;
    }
    signal?.throwIfAborted();
    const step = job.next();
    if (step.done) return step.value;
    onProgress?.({ stage: step.value.stage, fraction: step.value.fraction });
  }
}
