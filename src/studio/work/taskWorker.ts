import { type Remote, wrap } from "comlink";
import startWorker from "./startWorker.ts";
import { weigh } from "./weigh.ts";

/** The app adds a field `tasks` to this interface, so that calls are typed though this layer knows no feature. */
// biome-ignore lint/suspicious/noEmptyInterface: it is filled by declaration merging
export interface Registry {}

export type Tasks = Remote<Registry["tasks"]>;

/** Work for a worker: one or more calls of its tasks. */
export type Task<Value> = (tasks: Tasks) => Promise<Value>;

const CRASHED =
  "The background worker stopped unexpectedly, perhaps for want of memory. Your work is as it was: try again.";

/** An idle worker collects no garbage, so one that has made this much is ended, which gives all its memory back. */
const HEAVY_BYTES = 15e6;

/** A worker that runs the studio's tasks. It starts when it is needed, and again after it has been stopped. */
export class TaskWorker {
  private live: { worker: Worker; tasks: Tasks } | undefined;
  private isBloated: boolean = false;
  private readonly waiting: Set<(error: Error) => void> = new Set();

  /** Loads the worker ahead of its first task. */
  start(): { tasks: Tasks } {
    if (!this.live) {
      const worker = startWorker();
      const crash = (event: Event): void => {
        event.preventDefault();
        this.stop(Object.assign(new Error(CRASHED), { name: "WorkerCrash" }));
      };
      worker.addEventListener("error", crash);
      worker.addEventListener("messageerror", crash);
      this.live = { worker, tasks: wrap(worker) };
    }
    return this.live;
  }

  call<Value>(task: Task<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      task(this.start().tasks)
        .then((value) => {
          this.isBloated ||= weigh(value) > HEAVY_BYTES;
          resolve(value);
        }, reject)
        .finally(() => {
          this.waiting.delete(reject);
          if (this.isBloated && this.waiting.size === 0) this.stop();
        });
    });
  }

  /** A busy worker hears no message, so the one way to stop a task at once is to end the worker. */
  stop(reason: Error = new DOMException("Stopped.", "AbortError")): void {
    this.live?.worker.terminate();
    this.live = undefined;
    this.isBloated = false;
    for (const reject of this.waiting) reject(reason);
    this.waiting.clear();
  }

  /** Stops what it is doing, if anything. An idle worker is kept, since its code is warm. */
  cancel(): void {
    if (this.waiting.size) this.stop();
  }
}

/** This worker does the short tasks that are never cancelled: reading, measuring and writing. */
export const helper: TaskWorker = new TaskWorker();
