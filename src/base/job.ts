/** What a job looks like right now. */
export interface Snapshot {
  /** 3 per node. A fresh array, which the caller may keep or transfer. */
  positions: Float64Array;
  /** The positions are a mirror image, so elements are valid only once turned. */
  mirrored?: boolean;
  /** The bone of a joint that is being worked on. */
  part?: string;
  /** Control points of the warp in progress: 3 per point, x fastest, `size` points along each axis. */
  lattice?: { points: Float64Array; size: [number, number, number] };
}

export interface Progress {
  /** A few words for people: "Aligning". */
  stage: string;
  /** How much of the whole job is done, from 0 to 1. */
  fraction: number;
  /** Lazy, so that a caller who draws nothing pays nothing. Valid until the job is resumed. */
  snapshot?: () => Snapshot;
  /** Present while a job only improves on a result that it already has. Call it, and the job ends with its best so far. */
  finishEarly?: () => void;
}

/** A long computation. Whoever pumps it may draw, wait or give up between steps. */
export type Job<Result> = Generator<Progress, Result, void>;

export function drain<Result>(job: Job<Result>, onProgress?: (progress: Progress) => void): Result {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    onProgress?.(step.value);
  }
}

/** Runs `job` as the stretch from `from` to `to` of a larger one; `adapt` restates its snapshots. */
export function* within<Result>(
  job: Job<Result>,
  from: number,
  to: number,
  adapt: (snapshot: Snapshot) => Snapshot = (snapshot) => snapshot,
): Job<Result> {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    const { fraction, snapshot } = step.value;
    yield { ...step.value, fraction: from + (to - from) * fraction, snapshot: snapshot && (() => adapt(snapshot())) };
  }
}

/** The same job without its snapshots, for when they are of a mesh that the caller does not have. */
export function* unseen<Result>(job: Job<Result>, stage?: string): Job<Result> {
  let fraction = 0;
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    fraction = Math.max(fraction, step.value.fraction);
    yield { stage: stage ?? step.value.stage, fraction };
  }
}
