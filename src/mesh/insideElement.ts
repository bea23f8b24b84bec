import { boundingBox } from "../geometry/points.ts";
import { add, cross, dot, length, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import type { ElementType } from "./elementTypes.ts";
import { evaluateMap, monomialCoefficients, shapeValues } from "./shapeFunctions.ts";

/** A point on a face may come out this far outside both elements, in their parameters. */
const ON_FACE = 1e-7;

function isInside(type: ElementType, at: number[], slack: number): boolean {
  let axis = 0;
  return type.jacobianDomain.every(([dimension]) => {
    const own = at.slice(axis, axis + dimension);
    axis += dimension;
    return Math.min(...own) > -slack && own.reduce((sum, x) => sum + x) < 1 + dimension * slack;
  });
}

const map = new Float64Array(12);

/** The shape functions at a point, by Newton's method; undefined if the element does not hold it. */
export function weightsInside(type: ElementType, nodes: Float64Array, point: Vec3): Float64Array | undefined {
  if (!boxHolds(nodes, point)) return undefined;
  const coefficients = monomialCoefficients(type, nodes);
  let at: Vec3 = [0.3, 0.3, 0.35];
  for (let step = 0; step < 20; step++) {
    evaluateMap(type, coefficients, at, map);
    const [u, v, w, here] = [0, 1, 2, 3].map((column): Vec3 => [map[column], map[4 + column], map[8 + column]]);
    const gap = subtract(point, here);
    const change = scale(
      [dot(gap, cross(v, w)), dot(gap, cross(w, u)), dot(gap, cross(u, v))],
      1 / dot(u, cross(v, w)),
    );
    at = add(at, change);
    // What is left to move is far less than the last step, so a point that is further out than that stays out.
    if (!isInside(type, at, ON_FACE + 2 * length(change))) return undefined;
    if (length(change) < 1e-9) return shapeValues(type, at);
  }
  return undefined;
}

function boxHolds(nodes: Float64Array, point: Vec3): boolean {
  const { min, max } = boundingBox(nodes);
  // Curved edges bulge past their nodes.
  return point.every((x, k) => Math.abs(2 * x - min[k] - max[k]) < 1.2 * (max[k] - min[k]));
}
