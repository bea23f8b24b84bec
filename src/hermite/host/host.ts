import { InputError } from "../../base/errors.ts";
import {
  type Affine,
  chain,
  determinant,
  invertAffine,
  principalFrame,
  scaling,
  transformPoint,
  transformPoints,
  translation,
} from "../../geometry/affine.ts";
import { boundingBox } from "../../geometry/points.ts";
import { add, cross, dot, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { axesIn, bitOf, slotOf, VALUE } from "../basis.ts";
import { hermiteFromCells } from "../fromCells.ts";
import { coefficientsOf, evaluate, type HermiteMesh, linearPart, nodePositions } from "../hermiteMesh.ts";
import { forEachScaled } from "../scaleFactors.ts";

/** A box of tricubic elements, and what has been done to it. Whatever lay in the box at rest follows it. */
export interface Host {
  mesh: HermiteMesh;
  /** Elements along each direction. The first runs fastest. */
  counts: Vec3;
  /** From space at rest to the grid, in which each element is a unit cube. */
  toGrid: Affine;
}

/** Separate control of both ends and the middle, as a long bone needs. */
export const DEFAULT_COUNTS: Vec3 = [3, 1, 1];
/** A host is meant to be coarse; finer work is a morph's. */
const MOST_HOST_ELEMENTS = 64;
/** Room round the embedded mesh, as a share of its length. */
const MARGIN = 0.02;
/** No side is shorter than this share of the length, since a flat mesh still needs a host with a volume. */
const THINNEST = 0.1;

/** A host at rest round `points` (3 each). `toFrame` gives its axes: the points' principal ones, longest first, by default. */
export function hostAround(points: Float64Array, counts: Vec3 = DEFAULT_COUNTS, toFrame?: Affine): Host {
  const total = counts[0] * counts[1] * counts[2];
  if (!counts.every((count) => Number.isInteger(count) && count > 0) || total > MOST_HOST_ELEMENTS) {
    const remedy = `Give three whole numbers whose product is ${MOST_HOST_ELEMENTS} at most.`;
    throw new InputError("", `A host cannot have ${counts.join(" × ")} elements.`, remedy);
  }
  const frame = toFrame ?? principalFrame(points).toFrame;
  const { min, max } = boundingBox(transformPoints(frame, points));
  const longest = Math.max(...subtract(max, min)) || 1;
  const sides = subtract(max, min).map((side) => Math.max(side, THINNEST * longest) + 2 * MARGIN * longest) as Vec3;
  const low = scale(subtract(add(min, max), sides), 0.5);
  const toGrid = chain(frame, translation(scale(low, -1)), scaling(...(counts.map((n, k) => n / sides[k]) as Vec3)));
  const gridPoint = (index: number, [nx, ny]: number[]): number[] => [
    index % nx,
    Math.floor(index / nx) % ny,
    Math.floor(index / nx / ny),
  ];
  const size = counts.map((count) => count + 1);
  const nodes = Array.from({ length: size[0] * size[1] * size[2] }, (_, node) => gridPoint(node, size));
  const cells = Array.from({ length: total }, (_, e) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => {
      const [i, j, k] = gridPoint(e, counts).map((at, axis) => at + bitOf(corner, axis));
      return i + size[0] * (j + size[1] * k);
    }),
  );
  const positions = transformPoints(invertAffine(toGrid), Float64Array.from(nodes.flat()));
  return { mesh: hermiteFromCells("host", positions, cells), counts, toGrid };
}

/** The element and ξ of a point of space at rest. Outside the box, the nearest element is continued. */
export function locate({ counts, toGrid }: Host, point: Vec3): { element: number; xi: number[] } {
  const grid = transformPoint(toGrid, point);
  const [i, j, k] = grid.map((at, axis) => Math.max(0, Math.min(counts[axis] - 1, Math.floor(at))));
  return { element: i + counts[0] * (j + counts[1] * k), xi: subtract(grid, [i, j, k]) };
}

/** Where the host takes `points` (3 each). */
export function movePoints(host: Host, points: Float64Array): Float64Array {
  const coefficients = coefficientsOf(host.mesh);
  const moved = new Float64Array(points.length);
  for (let i = 0; 3 * i < points.length; i++) {
    const { element, xi } = locate(host, pointAt(points, i));
    moved.set(evaluate(coefficients, element, xi), 3 * i);
  }
  return moved;
}

/** The lowest det J of the host's map at `points`, taken the other way round if it is `mirrored`. Above 0 nothing there is folded. */
export function lowestJacobian(host: Host, points: Float64Array, mirrored: boolean): number {
  const coefficients = coefficientsOf(host.mesh);
  const perVolume = (mirrored ? -1 : 1) * determinant(host.toGrid);
  let lowest = Infinity;
  for (let i = 0; 3 * i < points.length; i++) {
    const { element, xi } = locate(host, pointAt(points, i));
    const [a, b, c] = [0, 1, 2].map((axis) => evaluate(coefficients, element, xi, VALUE.with(axis, 1)));
    lowest = Math.min(lowest, perVolume * dot(a, cross(b, c)));
  }
  return lowest;
}

/** Dⁿf(v₁, …, vₙ): the derivative of the host's map f at `point`, along each of n `vectors`. */
function directional(host: Host, coefficients: Float64Array, point: Vec3, vectors: Vec3[]): Vec3 {
  const { element, xi } = locate(host, point);
  const linear = linearPart(host.toGrid);
  const expand = (n: number, orders: readonly number[]): Vec3 =>
    n === vectors.length
      ? evaluate(coefficients, element, xi, orders)
      : transformPoint(linear, vectors[n]).reduce(
          (sum: Vec3, share, axis) => add(sum, scale(expand(n + 1, orders.with(axis, orders[axis] + 1)), share)),
          [0, 0, 0],
        );
  return expand(0, VALUE);
}

/** The ways to part a set of two or three directions into at least two smaller sets. */
function partitionsOf(derivative: number): number[][] {
  const singles = axesIn(derivative).map((axis) => 1 << axis);
  return singles.length === 2 ? [singles] : [singles, ...singles.map((single) => [single, derivative ^ single])];
}

/**
 * A Hermite mesh under the host's map f, by the chain rule: x₁ ↦ Df x₁, x₁₂ ↦ Df x₁₂ + D²f(x₁, x₂), and
 * x₁₂₃ ↦ Df x₁₂₃ + D²f(x₁, x₂₃) + D²f(x₂, x₁₃) + D²f(x₃, x₁₂) + D³f(x₁, x₂, x₃).
 */
export function moveHermite(host: Host, embedded: HermiteMesh): HermiteMesh {
  const map = coefficientsOf(host.mesh);
  const own = coefficientsOf(embedded);
  const nodes = nodePositions(embedded);
  const values = new Float64Array(embedded.values.length);
  embedded.parameterDerivative.forEach((derivative, p) => {
    const value = pointAt(embedded.values, p);
    const point = derivative ? pointAt(nodes, embedded.parameterNode[p]) : value;
    values.set(directional(host, map, point, derivative ? [value] : []), 3 * p);
  });
  const curved = new Set<number>();
  forEachScaled(embedded, (term, first, corner, derivative) => {
    const p = embedded.termParameter[term];
    if (axesIn(derivative).length < 2 || curved.has(p)) return;
    curved.add(p);
    const at = (part: number): Vec3 => pointAt(own, first + slotOf(corner, part));
    for (const parts of partitionsOf(derivative)) {
      const bend = directional(host, map, at(0), parts.map(at));
      values.set(add(pointAt(values, p), scale(bend, 1 / embedded.termWeight[term])), 3 * p);
    }
  });
  return { ...embedded, values };
}
