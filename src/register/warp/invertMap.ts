import { solveDense } from "../../geometry/dense.ts";
import { distanceBetween, gatherPoints } from "../../geometry/points.ts";

/** Takes and gives 3 per point. */
export type PointMap = (points: Float64Array) => Float64Array;

const MOST_STEPS = 40;

/**
 * The points that `map` takes to `goals`, by Newton's method from `guess` with finite differences. A step that
 * does not help is halved, so each point ends at its best. `size` is a length over which the map is nearly linear.
 */
export function invertMap(map: PointMap, goals: Float64Array, guess: Float64Array, size: number): Float64Array {
  const points = guess.slice();
  const images = map(points);
  const miss = (i: number): number => distanceBetween(images, i, goals, i);
  const strides = new Float64Array(goals.length / 3).fill(1);
  const delta = 1e-5 * size;
  let open = [...strides.keys()];
  for (let step = 0; step < MOST_STEPS; step++) {
    open = open.filter((i) => miss(i) > 1e-8 * size && strides[i] > 1e-3);
    if (open.length === 0) break;
    const trial = gatherPoints(points, open);
    const nudged = [0, 1, 2].map((axis) => map(trial.map((x, at) => (at % 3 === axis ? x + delta : x))));
    open.forEach((i, n) => {
      const jacobian = [0, 1, 2].flatMap((k) => nudged.map((image) => (image[3 * n + k] - images[3 * i + k]) / delta));
      const gap = [0, 1, 2].map((k) => goals[3 * i + k] - images[3 * i + k]);
      const change = solveDense(jacobian, gap, 3) ?? gap;
      for (let k = 0; k < 3; k++) trial[3 * n + k] += strides[i] * change[k];
    });
    const reached = map(trial);
    open.forEach((i, n) => {
      const better = distanceBetween(reached, n, goals, i) < miss(i);
      strides[i] = better ? Math.min(1, 2 * strides[i]) : strides[i] / 4;
      if (!better) return;
      points.set(trial.subarray(3 * n, 3 * n + 3), 3 * i);
      images.set(reached.subarray(3 * n, 3 * n + 3), 3 * i);
    });
  }
  return points;
}
