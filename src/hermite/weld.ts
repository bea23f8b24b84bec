import { diagonalOf, distanceBetween, gatherPoints } from "../geometry/points.ts";

/** Of the points' extent. Neighbours compute a shared point from the same parameters, so they differ by rounding alone. */
const TOLERANCE = 1e-8;

/** Per point, the first point that lies in the same place. `points` has 3 per point. */
export function firstCoincident(points: Float64Array): Uint32Array {
  const tolerance = TOLERANCE * diagonalOf(points);
  const first = new Uint32Array(points.length / 3).map((_, i) => i);
  // A unit direction that no grid is aligned with, so that few points have the same height along it.
  const height = Float64Array.from(
    first,
    (i) => 0.6123 * points[3 * i] + 0.4719 * points[3 * i + 1] + 0.6343 * points[3 * i + 2],
  );
  const order = first.slice().sort((a, b) => height[a] - height[b]);
  for (let i = 0; i < order.length; i++) {
    for (let j = i + 1; j < order.length && height[order[j]] - height[order[i]] <= tolerance; j++) {
      const [a, b] = [order[i], order[j]];
      if (distanceBetween(points, a, points, b) > tolerance) continue;
      first[a] = first[b] = Math.min(first[a], first[b]);
    }
  }
  for (let i = 0; i < first.length; i++) first[i] = first[first[i]];
  return first;
}

/** The distinct points in the order of their first appearance, and each given point's number among them. */
export function weldPoints(points: Float64Array): { positions: Float64Array; nodeOf: Uint32Array } {
  const first = firstCoincident(points);
  const nodeOf = new Uint32Array(first.length);
  const distinct: number[] = [];
  for (let i = 0; i < first.length; i++) nodeOf[i] = first[i] === i ? distinct.push(i) - 1 : nodeOf[first[i]];
  return { positions: gatherPoints(points, distinct), nodeOf };
}
