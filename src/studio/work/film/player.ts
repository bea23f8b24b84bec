import { createStore, type StoreApi } from "zustand/vanilla";
import { animate } from "../../kit/animate.ts";
import type { Frame } from "./frames.ts";
import { type Tween, tween } from "./tween.ts";

export interface Playback {
  frames: readonly Frame[];
  /** A frame's index, with a fraction between two. */
  at: number;
  playing: boolean;
}

/** A job may take less time than the eye needs, so its frames are played over about this long. */
const WHOLE_JOB_MS = 2200;
const STEP_MS = { shortest: 30, longest: 300, travelling: 650 };

/** A mesh of more nodes than this takes so long to draw that playing its job smoothly would slow the job down. */
const MOST_NODES_PLAYED = 100_000;
/** It is shown a frame at a time instead, each for at least this many milliseconds per node. */
const HOLD_MS = 0.003;
/** From this share of the job on, a frame would only hold up the result. */
const NEARLY_DONE = 0.75;

/** Plays a job's frames, while they arrive or afterwards. */
export class Player {
  readonly state: StoreApi<Playback> = createStore<Playback>(() => ({ frames: [], at: 0, playing: false }));
  private playing: AbortController = new AbortController();
  private between: { first: Frame; second: Frame; tween: Tween } | undefined;

  /** Rests on the last of `frames`. */
  load(frames: readonly Frame[]): void {
    this.pause();
    this.between = undefined;
    this.state.setState({ frames, at: Math.max(0, frames.length - 1) });
  }

  append(frame: Frame): void {
    this.state.setState(({ frames }) => ({ frames: [...frames, frame] }));
  }

  pause(): void {
    this.playing.abort();
    this.state.setState({ playing: false });
  }

  seek(at: number): void {
    this.pause();
    this.state.setState({ at });
  }

  /** Resolves at frame `to`, or the last, or when paused. While `expectsMore`, it waits there for more frames. */
  async play(from: number, to: number = Infinity, expectsMore: () => boolean = () => false): Promise<void> {
    this.seek(from);
    const playing = new AbortController();
    this.playing = playing;
    this.state.setState({ playing: true });
    const isLive = expectsMore();
    let shownAt = performance.now();
    await animate((milliseconds) => {
      const { frames } = this.state.getState();
      const end = Math.min(to, Math.max(0, frames.length - 1));
      let { at } = this.state.getState();
      const nodes = (frames[0]?.positions.length ?? 0) / 3;
      if (isLive && nodes > MOST_NODES_PLAYED) {
        if (at < end && frames[end].fraction < NEARLY_DONE && performance.now() - shownAt > HOLD_MS * nodes) {
          shownAt = performance.now();
          this.state.setState({ at: end });
        }
        return expectsMore();
      }
      if (milliseconds === Infinity) at = end;
      for (let left = milliseconds; left > 0 && at < end; ) {
        const duration = this.durationFrom(Math.floor(at));
        const next = Math.floor(at) + 1;
        const reached = Math.min(next, at + left / duration);
        left -= (next - at) * duration;
        at = reached;
      }
      this.state.setState({ at });
      return at < end || expectsMore();
    }, playing.signal);
    if (!playing.signal.aborted) this.pause();
  }

  /** Where the nodes are at `at`, between two frames too. */
  positionsAt(at: number): Float64Array {
    const index = Math.floor(at);
    if (index === at) return new Float64Array(this.state.getState().frames[index].positions);
    return this.tweenFrom(index).at(at - index);
  }

  private tweenFrom(index: number): Tween {
    const [first, second] = this.state.getState().frames.slice(index, index + 2);
    if (this.between?.first !== first || this.between.second !== second) {
      this.between = { first, second, tween: tween(first, second) };
    }
    return this.between.tween;
  }

  private durationFrom(index: number): number {
    if (this.tweenFrom(index).travels) return STEP_MS.travelling;
    const { frames } = this.state.getState();
    const share = frames[index + 1].fraction - frames[index].fraction;
    return Math.max(STEP_MS.shortest, Math.min(STEP_MS.longest, share * WHOLE_JOB_MS));
  }
}
