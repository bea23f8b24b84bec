import { type Affine, transformPoint } from "../geometry/affine.ts";
import { power } from "../geometry/portable.ts";
import { pointAt, type Vec3 } from "../geometry/vec3.ts";
import type { NamedSet } from "../mesh/mesh.ts";
import { bitOf, derivativeOf, indexAlong, slotWeights, VALUE } from "./basis.ts";

/**
 * A cubic Hermite mesh as plain data. Nodes hold parameters: a position, derivatives, and further versions of those.
 * Each coefficient of an element is a weighted sum of parameters, and that one map expresses scale factors, collapsed
 * elements, reversed directions and hanging nodes alike. Treat it as immutable.
 */
export interface HermiteMesh {
  /** The file it came from, for messages. */
  name: string;
  /** 2 for a surface, 3 for a volume. */
  dimension: number;
  /** The directions that are cubic, as bits. Along the others, an element's slopes are differences of its values. */
  cubic: number;
  nodeIds: Int32Array;
  /** 3 per parameter. */
  values: Float64Array;
  parameterNode: Uint32Array;
  /** Per parameter, its directions as bits; 0 for a position. Repeats at one node are its versions, in order. */
  parameterDerivative: Uint8Array;
  elementIds: Int32Array;
  /** Per element, how often it has been halved. */
  depths: Uint8Array;
  /** Coefficient c, counted through all elements, has the terms from `termStart[c]` up to `termStart[c + 1]`. */
  termStart: Uint32Array;
  termParameter: Uint32Array;
  /** The scale factor, with any sign or share. */
  termWeight: Float64Array;
  nodeSets: NamedSet[];
  elementSets: NamedSet[];
}

/** One coefficient's terms. */
export type Row = [parameter: number, weight: number][];

export const slotCountOf = ({ dimension }: Pick<HermiteMesh, "dimension">): number => power(4, dimension);

export function basisName({ dimension, cubic }: HermiteMesh): string {
  const count = bitOf(cubic, 0) + bitOf(cubic, 1) + bitOf(cubic, 2);
  const names = [
    ["bilinear", "cubic-linear", "bicubic"],
    ["trilinear", "cubic-bilinear", "bicubic-linear", "tricubic"],
  ];
  return names[dimension - 2][count];
}

export function rowsOf(mesh: HermiteMesh, element: number): Row[] {
  const slots = slotCountOf(mesh);
  return Array.from({ length: slots }, (_, slot) => {
    const row: Row = [];
    for (let t = mesh.termStart[element * slots + slot]; t < mesh.termStart[element * slots + slot + 1]; t++)
      row.push([mesh.termParameter[t], mesh.termWeight[t]]);
    return row;
  });
}

/** A sum this small beside its parts is their rounding error. */
const CANCELLED = 1e-12;

/** Σ `weights[i]` × `rows[i]`, sorted by parameter, without the terms that cancel. */
export function combineRows(rows: readonly Row[], weights: ArrayLike<number>): Row {
  const sums = new Map<number, [sum: number, size: number]>();
  rows.forEach((row, i) => {
    if (weights[i] === 0) return;
    for (const [parameter, weight] of row) {
      const [sum, size] = sums.get(parameter) ?? [0, 0];
      sums.set(parameter, [sum + weights[i] * weight, size + Math.abs(weights[i] * weight)]);
    }
  });
  return [...sums]
    .filter(([, [sum, size]]) => Math.abs(sum) > CANCELLED * size)
    .map(([parameter, [sum]]): Row[number] => [parameter, sum])
    .sort((a, b) => a[0] - b[0]);
}

type Terms = Pick<HermiteMesh, "termStart" | "termParameter" | "termWeight">;

/** From each element's rows. Those of slopes along a linear direction are filled in here. */
export function packRows(elements: readonly Row[][], cubic: number): Terms {
  const [start, parameters, weights]: number[][] = [[0], [], []];
  for (const rows of elements) {
    const rowAt = (slot: number): Row => {
      const linear = derivativeOf(slot) & ~cubic;
      if (!linear) return rows[slot];
      const axis = 31 - Math.clz32(linear);
      const first = slot - indexAlong(slot, axis) * power(4, axis);
      return combineRows([rowAt(first + 2 * power(4, axis)), rowAt(first)], [1, -1]);
    };
    for (let slot = 0; slot < rows.length; slot++) {
      for (const [parameter, weight] of rowAt(slot)) {
        parameters.push(parameter);
        weights.push(weight);
      }
      start.push(parameters.length);
    }
  }
  return {
    termStart: Uint32Array.from(start),
    termParameter: Uint32Array.from(parameters),
    termWeight: Float64Array.from(weights),
  };
}

/** 3 per coefficient, element by element, for any `values` of the parameters. */
export function coefficientsOf(
  mesh: HermiteMesh,
  values: Float64Array = mesh.values,
  out: Float64Array = new Float64Array(3 * (mesh.termStart.length - 1)),
): Float64Array {
  const { termStart, termParameter, termWeight } = mesh;
  for (let c = 0; c < termStart.length - 1; c++) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let t = termStart[c]; t < termStart[c + 1]; t++) {
      const from = 3 * termParameter[t];
      x += termWeight[t] * values[from];
      y += termWeight[t] * values[from + 1];
      z += termWeight[t] * values[from + 2];
    }
    out[3 * c] = x;
    out[3 * c + 1] = y;
    out[3 * c + 2] = z;
  }
  return out;
}

/** The transpose of `coefficientsOf`: adds a gradient by coefficients to one by parameters. */
export function addToParameters(mesh: HermiteMesh, slopes: Float64Array, gradient: Float64Array): void {
  const { termStart, termParameter, termWeight } = mesh;
  for (let c = 0; c < termStart.length - 1; c++) {
    for (let t = termStart[c]; t < termStart[c + 1]; t++) {
      const to = 3 * termParameter[t];
      gradient[to] += termWeight[t] * slopes[3 * c];
      gradient[to + 1] += termWeight[t] * slopes[3 * c + 1];
      gradient[to + 2] += termWeight[t] * slopes[3 * c + 2];
    }
  }
}

const SCRATCH = [new Float64Array(16), new Float64Array(64)];

/** The point at `xi` in an element, or its derivative of `orders`. `xi` has a place for each of the mesh's directions. */
export function evaluate(
  coefficients: Float64Array,
  element: number,
  xi: readonly number[],
  orders: readonly number[] = VALUE,
): Vec3 {
  const weights = slotWeights(xi, orders, SCRATCH[xi.length - 2]);
  let x = 0;
  let y = 0;
  let z = 0;
  for (let slot = 0, at = 3 * element * weights.length; slot < weights.length; slot++, at += 3) {
    x += weights[slot] * coefficients[at];
    y += weights[slot] * coefficients[at + 1];
    z += weights[slot] * coefficients[at + 2];
  }
  return [x, y, z];
}

/** 3 per node. */
export function nodePositions({ nodeIds, values, parameterNode, parameterDerivative }: HermiteMesh): Float64Array {
  const positions = new Float64Array(3 * nodeIds.length);
  for (let p = parameterNode.length - 1; p >= 0; p--)
    if (!parameterDerivative[p]) positions.set(pointAt(values, p), 3 * parameterNode[p]);
  return positions;
}

export const linearPart = (affine: Affine): Affine => affine.map((value, at) => (at % 4 === 3 ? 0 : value));

/** Positions go through the map, and derivatives through its linear part. With `moves`, only those of some nodes. */
export function transformHermite(
  mesh: HermiteMesh,
  affine: Affine,
  moves: (node: number) => boolean = () => true,
): HermiteMesh {
  const linear = linearPart(affine);
  const values = mesh.values.slice();
  mesh.parameterDerivative.forEach((derivative, p) => {
    if (moves(mesh.parameterNode[p]))
      values.set(transformPoint(derivative ? linear : affine, pointAt(values, p)), 3 * p);
  });
  return { ...mesh, values };
}

/** The same shape with ξ₁ reversed in the flagged elements, or in all: that turns them inside out. */
export function turnHermite(mesh: HermiteMesh, flags?: Uint8Array): HermiteMesh {
  const elements = Array.from(mesh.elementIds, (_, e) => {
    const rows = rowsOf(mesh, e);
    return flags && !flags[e] ? rows : rows.map((_, slot) => combineRows([rows[slot ^ 2]], [slot & 1 ? -1 : 1]));
  });
  return { ...mesh, ...packRows(elements, mesh.cubic) };
}
