/** A slow machine plays an animation more slowly rather than skip through it. */
const LONGEST_STEP_MS = 120;

const wantsMotion = (): boolean =>
  typeof document !== "undefined" && !document.hidden && !matchMedia("(prefers-reduced-motion: reduce)").matches;

/** The timer stands in when the tab is hidden, where no frames come. */
const nextDraw = (): Promise<unknown> =>
  new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve, 500);
  });

/**
 * Calls `step` with the milliseconds gone by, once a draw, until it returns false or `signal` aborts.
 * Where nobody is looking, or motion is unwelcome, those are infinite, so that it goes straight to its end.
 */
export async function animate(step: (milliseconds: number) => boolean, signal: AbortSignal): Promise<void> {
  let last = performance.now();
  while (!signal.aborted) {
    const now = performance.now();
    if (!step(wantsMotion() ? Math.min(LONGEST_STEP_MS, now - last) : Infinity)) return;
    last = now;
    await nextDraw();
  }
}
