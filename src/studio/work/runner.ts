import { transfer } from "comlink";
import { createStore, type StoreApi } from "zustand/vanilla";
import { attempt } from "../kit/notices.ts";
import { Player } from "../view/film/player.ts";
import type { Frame } from "./frames.ts";
import { type Tasks, TaskWorker } from "./taskWorker.ts";

/** A task that posts its frames to `port`, and then null. */
export type StreamingTask<Result> = (tasks: Tasks, port: MessagePort) => Promise<Result>;

/** Runs one long job at a time in a worker of its own, and plays its frames as they come. */
export class Runner {
  readonly player: Player = new Player();
  readonly worker: TaskWorker = new TaskWorker();
  /** `run` is set from the start of a job to the end of its playback. */
  readonly state: StoreApi<{ run?: { computed: boolean } }> = createStore(() => ({}));

  get isRunning(): boolean {
    return this.state.getState().run !== undefined;
  }

  /** Calls `finish` once the job has been played. It does not if the job is cancelled, or fails, which is then shown. */
  async run<Result>(task: StreamingTask<Result>, finish: (result: Result) => void): Promise<void> {
    this.cancel();
    const run = { computed: false };
    const isCurrent = (): boolean => this.state.getState().run === run;
    const { port1: frames, port2: port } = new MessageChannel();
    const streamed = new Promise<void>((resolve) => {
      frames.onmessage = ({ data }: MessageEvent<Frame | null>): void => {
        if (!data) resolve();
        else if (isCurrent()) this.player.append(data);
      };
    });
    this.player.load([]);
    this.state.setState({ run });
    const played = this.player.play(0, Infinity, () => !run.computed);
    const outcome = await attempt(() =>
      this.worker.call((tasks) => Promise.all([task(tasks, transfer(port, [port])), streamed])),
    );
    frames.close();
    if (!isCurrent()) return;
    if (!outcome) {
      this.cancel();
      return;
    }
    run.computed = true;
    this.state.setState({ run });
    await played;
    if (!isCurrent()) return;
    this.player.load(this.player.state.getState().frames);
    this.state.setState({ run: undefined });
    finish(outcome[0]);
  }

  /** Says whether there was a job to cancel. */
  cancel(): boolean {
    if (!this.isRunning) return false;
    this.worker.cancel();
    this.player.load([]);
    this.state.setState({ run: undefined });
    return true;
  }
}
