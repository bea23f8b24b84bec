import { centroidOf, gatherPoints } from "../../../geometry/points.ts";
import { add, cross, dot, pointAt, scale, subtract, type Vec3 } from "../../../geometry/vec3.ts";

/**
 * Where a `point` of the face with these `corners` goes when the nodes move `from` one set of positions `to` another.
 * The face is a fan about its middle, and the point keeps its weights in the triangle that it is deepest in.
 */
export function samePlace(point: Vec3, corners: number[], from: Float64Array, to: Float64Array): Vec3 {
  const triangleAt = (positions: Float64Array, k: number): Vec3[] => [
    centroidOf(gatherPoints(positions, corners)),
    pointAt(positions, corners[k]),
    pointAt(positions, corners[(k + 1) % corners.length]),
  ];
  const weights = corners.map((_, k) => {
    const [a, b, c] = triangleAt(from, k).map((vertex) => subtract(vertex, point));
    const normal = cross(subtract(b, a), subtract(c, a));
    return [cross(b, c), cross(c, a), cross(a, b)].map((area) => dot(area, normal) / dot(normal, normal));
  });
  const depths = weights.map((own) => (own.every(Number.isFinite) ? Math.min(...own) : -Infinity));
  const deepest = depths.indexOf(Math.max(...depths));
  return triangleAt(to, deepest)
    .map((vertex, i) => scale(vertex, weights[deepest][i]))
    .reduce(add);
}
