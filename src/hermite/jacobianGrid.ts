import { cubed } from "../geometry/portable.ts";
import { DERIVATIVES, HERMITE, type Polynomial, tabulate } from "./basis.ts";

const NOTHING = [0, 0, 0, 0];

/**
 * The basis over 1, ξ, 1 − ξ and ξ(1 − ξ). A tangent that vanishes on a collapsed face is divided by the distance
 * from it, which leaves det J's sign alone and gives it a value on the face, as a wedge has.
 */
const REDUCED: readonly (readonly Polynomial[])[] = [
  HERMITE,
  [NOTHING, [1, -2, 1, 0], [0, 3, -2, 0], [0, -1, 1, 0]],
  [[1, 1, -2, 0], [0, 1, -1, 0], NOTHING, [0, 0, -1, 0]],
  [NOTHING, [1, -1, 0, 0], NOTHING, [0, -1, 0, 0]],
];

/** out[p][r] = Σᵢ table[p][i] × input[r][i], on vectors of 3. Three passes bring the axes back into order. */
function contract(table: Float64Array, input: Float64Array, rows: number, out: Float64Array): void {
  for (let p = 0, to = 0; p < table.length; p += 4) {
    const a = table[p];
    const b = table[p + 1];
    const c = table[p + 2];
    const d = table[p + 3];
    for (let at = 0; at < 12 * rows; at += 12, to += 3) {
      out[to] = a * input[at] + b * input[at + 3] + c * input[at + 6] + d * input[at + 9];
      out[to + 1] = a * input[at + 1] + b * input[at + 4] + c * input[at + 7] + d * input[at + 10];
      out[to + 2] = a * input[at + 2] + b * input[at + 5] + c * input[at + 8] + d * input[at + 11];
    }
  }
}

/** The transpose of `contract`, added to `input`. */
function addContracted(table: Float64Array, input: Float64Array, rows: number, out: Float64Array): void {
  for (let p = 0, from = 0; p < table.length; p += 4) {
    for (let at = 0; at < 12 * rows; at += 12, from += 3) {
      const x = out[from];
      const y = out[from + 1];
      const z = out[from + 2];
      if (x === 0 && y === 0 && z === 0) continue;
      for (let i = 0; i < 4; i++) {
        input[at + 3 * i] += table[p + i] * x;
        input[at + 3 * i + 1] += table[p + i] * y;
        input[at + 3 * i + 2] += table[p + i] * z;
      }
    }
  }
}

/** det J of tricubic elements on an n × n × n grid, one direction at a time. Each call overwrites the last one's arrays. */
export class JacobianGrid {
  /** Per point, ξ₁ fastest. */
  readonly determinants: Float64Array;
  /** Per direction, 3 per point. */
  private readonly tangents: Float64Array[];
  private readonly n: number;
  /** Per axis: the tables of `REDUCED`, then that of the slopes. */
  private tables: Float64Array[][] = [];
  private readonly work: Float64Array[];

  /** `places` are the n values of ξ, along every axis until `moveTo` says otherwise. */
  constructor(places: readonly number[]) {
    const n = places.length;
    this.n = n;
    this.determinants = new Float64Array(cubed(n));
    this.tangents = [0, 1, 2].map(() => new Float64Array(3 * cubed(n)));
    this.work = [48 * n, 12 * n * n, 3 * cubed(n)].map((size) => new Float64Array(size));
    this.moveTo([places, places, places]);
  }

  moveTo(placesByAxis: readonly (readonly number[])[]): void {
    this.tables = placesByAxis.map((places) => [...REDUCED, DERIVATIVES[1]].map((cubics) => tabulate(cubics, places)));
  }

  private table(collapses: Uint8Array, direction: number, axis: number): Float64Array {
    return this.tables[axis][axis === direction ? REDUCED.length : collapses[3 * direction + axis]];
  }

  /** `x` has the element's 64 coefficients, 3 each. */
  sample(x: Float64Array, collapses: Uint8Array): Float64Array {
    const { n, work, tangents, determinants } = this;
    for (let direction = 0; direction < 3; direction++) {
      contract(this.table(collapses, direction, 0), x, 16, work[0]);
      contract(this.table(collapses, direction, 1), work[0], 4 * n, work[1]);
      contract(this.table(collapses, direction, 2), work[1], n * n, tangents[direction]);
    }
    const [a, b, c] = tangents;
    for (let p = 0, i = 0; p < determinants.length; p++, i += 3) {
      determinants[p] =
        a[i] * (b[i + 1] * c[i + 2] - b[i + 2] * c[i + 1]) +
        a[i + 1] * (b[i + 2] * c[i] - b[i] * c[i + 2]) +
        a[i + 2] * (b[i] * c[i + 1] - b[i + 1] * c[i]);
    }
    return determinants;
  }

  /** `slopes[p]` × ∂(det J at p)/∂(tangent along `direction`), 3 per point: the cross product of the other two. */
  cofactors(direction: number, slopes: Float64Array): Float64Array {
    const u = this.tangents[(direction + 1) % 3];
    const v = this.tangents[(direction + 2) % 3];
    const out = this.work[2];
    out.fill(0);
    for (let p = 0, i = 0; p < slopes.length; p++, i += 3) {
      if (slopes[p] === 0) continue;
      out[i] = slopes[p] * (u[i + 1] * v[i + 2] - u[i + 2] * v[i + 1]);
      out[i + 1] = slopes[p] * (u[i + 2] * v[i] - u[i] * v[i + 2]);
      out[i + 2] = slopes[p] * (u[i] * v[i + 1] - u[i + 1] * v[i]);
    }
    return out;
  }

  /** Adds Σ `slopes[p]` × ∂(det J at p)/∂x to `gradient`, for the element last sampled. */
  addGradient(collapses: Uint8Array, slopes: Float64Array, gradient: Float64Array): void {
    const { n, work } = this;
    for (let direction = 0; direction < 3; direction++) {
      addContracted(this.table(collapses, direction, 2), work[1].fill(0), n * n, this.cofactors(direction, slopes));
      addContracted(this.table(collapses, direction, 1), work[0].fill(0), 4 * n, work[1]);
      addContracted(this.table(collapses, direction, 0), gradient, 16, work[0]);
    }
  }
}
