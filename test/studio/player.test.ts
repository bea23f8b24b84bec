import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Player } from "../../src/studio/work/film/player.ts";

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubGlobal("document", { hidden: false });
  vi.stubGlobal("matchMedia", () => ({ matches: false }));
  vi.stubGlobal("requestAnimationFrame", (draw: () => void) => setTimeout(draw, 16));
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** The moments that are shown of a job that sends a frame every tenth of a second, for two seconds. */
async function momentsShown(nodes: number) {
  const player = new Player();
  const shown = new Set<number>();
  player.state.subscribe(({ at }) => shown.add(at));
  const positions = new Float32Array(3 * nodes).map((_, at) => at % 7);
  let isRunning = true;
  const played = player.play(0, Infinity, () => isRunning);
  for (let i = 0; i < 20; i++) {
    player.append({ stage: "Warping", fraction: i / 20, positions, jr: new Float32Array(), mirrored: false });
    await vi.advanceTimersByTimeAsync(100);
  }
  isRunning = false;
  await vi.runAllTimersAsync();
  await played;
  return [...shown];
}

it("plays a job smoothly, to its last frame", async () => {
  const moments = await momentsShown(100);
  expect(moments.length).toBeGreaterThan(60);
  expect(moments.at(-1)).toBe(19);
});

it("shows only a few whole frames of a large mesh, whose drawing would slow its job", async () => {
  const moments = await momentsShown(200_000);
  expect(moments.every(Number.isInteger)).toBe(true);
  expect(moments.length).toBeGreaterThan(2);
  expect(moments.length).toBeLessThan(6);
});
