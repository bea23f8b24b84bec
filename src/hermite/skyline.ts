import { principalFrame, transformPoints } from "../geometry/affine.ts";
import { type HermiteMesh, nodePositions, slotCountOf } from "./hermiteMesh.ts";

/** Of a diagonal entry. It holds still whatever neither data nor smoothing has a say in. */
const RIDGE = 1e-11;

/** Which entries a mesh's matrices have: each row runs from its first entry to the diagonal. */
export interface Profile {
  /** Per parameter, its row in the matrix. */
  rowOf: Uint32Array;
  /** Per row, its first column. */
  first: Uint32Array;
  /** Entry (i, j) stands at `base[i]` + j. */
  base: Int32Array;
  size: number;
}

/** Parameters are ordered by the place of their elements along the mesh's longest axis, which keeps the rows short. */
export function profileOf(mesh: HermiteMesh): Profile {
  const count = mesh.parameterNode.length;
  const positions = nodePositions(mesh);
  const placed = transformPoints(principalFrame(positions).toFrame, positions);
  const slots = slotCountOf(mesh);
  const used = Array.from(mesh.elementIds, (_, e) =>
    mesh.termParameter.subarray(mesh.termStart[slots * e], mesh.termStart[slots * (e + 1)]),
  );
  const sum = new Float64Array(count);
  const uses = new Float64Array(count);
  for (const parameters of used) {
    const middle = parameters.reduce((total, p) => total + placed[3 * mesh.parameterNode[p]], 0) / parameters.length;
    for (const p of parameters) {
      sum[p] += middle;
      uses[p]++;
    }
  }
  const rowOf = new Uint32Array(count);
  const first = rowOf.map((_, i) => i);
  const order = first.slice().sort((a, b) => sum[a] / (uses[a] || 1) - sum[b] / (uses[b] || 1) || a - b);
  for (let row = 0; row < count; row++) rowOf[order[row]] = row;
  for (const parameters of used) {
    const lowest = parameters.reduce((low, p) => Math.min(low, rowOf[p]), count);
    for (const p of parameters) first[rowOf[p]] = Math.min(first[rowOf[p]], lowest);
  }
  const base = new Int32Array(count);
  let size = 0;
  for (let row = 0; row < count; row++) {
    base[row] = size - first[row];
    size += row - first[row] + 1;
  }
  return { rowOf, first, base, size };
}

/** A symmetric matrix over a mesh's parameters, the same for x, y and z, and its Cholesky factor. */
export class Skyline {
  readonly entries: Float64Array;
  private readonly profile: Profile;
  private readonly work: Float64Array;

  constructor(profile: Profile) {
    this.profile = profile;
    this.entries = new Float64Array(profile.size);
    this.work = new Float64Array(3 * profile.first.length);
  }

  /** Adds `factor` × a symmetric `matrix` over the mesh's `coefficients`, given by their numbers. */
  add(mesh: HermiteMesh, coefficients: ArrayLike<number>, matrix: Float64Array, factor: number = 1): void {
    const { termStart, termParameter, termWeight } = mesh;
    const { rowOf, base } = this.profile;
    const { entries } = this;
    const n = coefficients.length;
    const [slots, rows, weights]: number[][] = [[], [], []];
    for (let i = 0; i < n; i++) {
      for (let t = termStart[coefficients[i]]; t < termStart[coefficients[i] + 1]; t++) {
        slots.push(i);
        rows.push(rowOf[termParameter[t]]);
        weights.push(termWeight[t]);
      }
    }
    for (let a = 0; a < slots.length; a++) {
      const row = rows[a];
      const from = slots[a] * n;
      const scaled = factor * weights[a];
      for (let b = 0; b < slots.length; b++)
        if (rows[b] <= row) entries[base[row] + rows[b]] += scaled * weights[b] * matrix[from + slots[b]];
    }
  }

  /** Overwrites the matrix A with L, where L Lᵀ = A. `solve` gives zero for the parameters that are `held`. */
  factorize(held: Iterable<number> = []): void {
    const { first, base, rowOf } = this.profile;
    const l = this.entries;
    for (const p of held) l[base[rowOf[p]] + rowOf[p]] = Infinity;
    for (let i = 0; i < first.length; i++) {
      const row = base[i];
      let squares = 0;
      for (let j = first[i]; j < i; j++) {
        const value = (l[row + j] - overlap(l, row, base[j], Math.max(first[i], first[j]), j)) / l[base[j] + j];
        l[row + j] = value;
        squares += value * value;
      }
      const diagonal = l[row + i];
      l[row + i] = Math.sqrt(Math.max(diagonal - squares, 0) + RIDGE * diagonal) || Infinity;
    }
  }

  /** `out` = A⁻¹ `right`, with 3 per parameter. */
  solve(right: Float64Array, out: Float64Array): void {
    const { first, base, rowOf } = this.profile;
    const { entries: l, work } = this;
    for (let p = 0; p < rowOf.length; p++) for (let k = 0; k < 3; k++) work[3 * rowOf[p] + k] = right[3 * p + k];
    for (let i = 0; i < first.length; i++) {
      let x = work[3 * i];
      let y = work[3 * i + 1];
      let z = work[3 * i + 2];
      for (let at = base[i] + first[i], j = 3 * first[i]; j < 3 * i; at++, j += 3) {
        x -= l[at] * work[j];
        y -= l[at] * work[j + 1];
        z -= l[at] * work[j + 2];
      }
      work[3 * i] = x / l[base[i] + i];
      work[3 * i + 1] = y / l[base[i] + i];
      work[3 * i + 2] = z / l[base[i] + i];
    }
    for (let i = first.length - 1; i >= 0; i--) {
      for (let k = 0; k < 3; k++) work[3 * i + k] /= l[base[i] + i];
      const x = work[3 * i];
      const y = work[3 * i + 1];
      const z = work[3 * i + 2];
      for (let at = base[i] + first[i], j = 3 * first[i]; j < 3 * i; at++, j += 3) {
        work[j] -= l[at] * x;
        work[j + 1] -= l[at] * y;
        work[j + 2] -= l[at] * z;
      }
    }
    for (let p = 0; p < rowOf.length; p++) for (let k = 0; k < 3; k++) out[3 * p + k] = work[3 * rowOf[p] + k];
  }
}

/** The inner product of two rows over the columns from `from` up to `to`. */
function overlap(entries: Float64Array, a: number, b: number, from: number, to: number): number {
  // Four products to a step, so that each addition need not wait for the last.
  let sum = 0;
  let k = from;
  for (; k + 3 < to; k += 4) {
    sum +=
      entries[a + k] * entries[b + k] +
      entries[a + k + 1] * entries[b + k + 1] +
      (entries[a + k + 2] * entries[b + k + 2] + entries[a + k + 3] * entries[b + k + 3]);
  }
  for (; k < to; k++) sum += entries[a + k] * entries[b + k];
  return sum;
}

/** Adds `weight` × v vᵀ to a square `matrix`. */
export function addOuterProduct(matrix: Float64Array, v: Float64Array, weight: number): void {
  for (let i = 0, at = 0; i < v.length; i++) {
    const scaled = weight * v[i];
    for (let j = 0; j < v.length; j++) matrix[at++] += scaled * v[j];
  }
}

const gathered = new Float64Array(3 * 64);

/** uᵀ K u for the vectors of `u` at 16 or 64 `coefficients`, times `factor`; its gradient is added to `slopes`. */
export function addQuadratic(
  matrix: Float64Array,
  coefficients: ArrayLike<number>,
  u: Float64Array,
  factor: number,
  slopes: Float64Array,
): number {
  const n = coefficients.length;
  let energy = 0;
  for (let j = 0; j < n; j++) for (let k = 0; k < 3; k++) gathered[3 * j + k] = u[3 * coefficients[j] + k];
  // Two rows at a time, which halves the reads of `gathered`.
  for (let i = 0; i < n; i += 2) {
    let x0 = 0;
    let y0 = 0;
    let z0 = 0;
    let x1 = 0;
    let y1 = 0;
    let z1 = 0;
    for (let from = 0, at = i * n; from < 3 * n; from += 3, at++) {
      const upper = matrix[at];
      const lower = matrix[at + n];
      const x = gathered[from];
      const y = gathered[from + 1];
      const z = gathered[from + 2];
      x0 += upper * x;
      y0 += upper * y;
      z0 += upper * z;
      x1 += lower * x;
      y1 += lower * y;
      z1 += lower * z;
    }
    const a = 3 * coefficients[i];
    const b = 3 * coefficients[i + 1];
    energy += x0 * u[a] + y0 * u[a + 1] + z0 * u[a + 2] + x1 * u[b] + y1 * u[b + 1] + z1 * u[b + 2];
    slopes[a] += 2 * factor * x0;
    slopes[a + 1] += 2 * factor * y0;
    slopes[a + 2] += 2 * factor * z0;
    slopes[b] += 2 * factor * x1;
    slopes[b + 1] += 2 * factor * y1;
    slopes[b + 2] += 2 * factor * z1;
  }
  return factor * energy;
}

/** The numbers of a volume element's coefficients. */
export const slotsOfElement = (element: number): Uint32Array =>
  new Uint32Array(64).map((_, slot) => 64 * element + slot);
