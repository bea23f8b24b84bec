import { Floats, Indices } from "../arrays";

/** A sparse matrix: row r has `weight[k]` in `column[k]`, for k from `rowStart[r]` to `rowStart[r + 1]`. */
@unmanaged
export class SparseRows {
  rowStart: Indices;
  column: Indices;
  weight: Floats;
}

// Probes are fixed places in an element, as `JacobianProbes` of src/quality/jacobians.ts has them.

/** The three columns of J at the last probe, one after the other. */
const tangents: Floats = [0, 0, 0, 0, 0, 0, 0, 0, 0];

function loadTangents(probes: SparseRows, x: Floats, probe: i32): void {
  for (let axis = 0; axis < 3; axis++) {
    let tx: f64 = 0;
    let ty: f64 = 0;
    let tz: f64 = 0;
    for (let k = probes.rowStart[3 * probe + axis], end = probes.rowStart[3 * probe + axis + 1]; k < end; k++) {
      const at = probes.column[k];
      tx += probes.weight[k] * x[at];
      ty += probes.weight[k] * x[at + 1];
      tz += probes.weight[k] * x[at + 2];
    }
    tangents[3 * axis] = tx;
    tangents[3 * axis + 1] = ty;
    tangents[3 * axis + 2] = tz;
  }
}

/** Of three columns that follow each other from `at`. */
export function determinantAt(t: Floats, at: i32): f64 {
  return (
    t[at] * (t[at + 4] * t[at + 8] - t[at + 5] * t[at + 7]) +
    t[at + 1] * (t[at + 5] * t[at + 6] - t[at + 3] * t[at + 8]) +
    t[at + 2] * (t[at + 3] * t[at + 7] - t[at + 4] * t[at + 6])
  );
}

/** Coordinate `k` of that determinant's slope along one column, which is the cross product of the other two. */
export function slopeAt(t: Floats, at: i32, column: i32, k: i32): f64 {
  const u = at + (column === 2 ? 0 : 3 * column + 3);
  const v = at + (column === 0 ? 6 : 3 * column - 3);
  const next = k === 2 ? 0 : k + 1;
  const last = k === 0 ? 2 : k - 1;
  return t[u + next] * t[v + last] - t[u + last] * t[v + next];
}

export function countOf(probes: SparseRows): i32 {
  return probes.rowStart.length / 3;
}

/** det J at every probe, for the element's nodes `x`. */
export function evaluate(probes: SparseRows, x: Floats, out: Floats): void {
  for (let probe = 0; probe < countOf(probes); probe++) {
    loadTangents(probes, x, probe);
    out[probe] = determinantAt(tangents, 0);
  }
}

/** Adds Σ `slopes[p]` × ∂(det J at p)/∂x to `gradient`, and clears the slopes. */
export function addGradient(probes: SparseRows, x: Floats, slopes: Floats, gradient: Floats): void {
  for (let probe = 0; probe < countOf(probes); probe++) {
    if (slopes[probe] === 0) continue;
    loadTangents(probes, x, probe);
    for (let axis = 0; axis < 3; axis++) {
      const cx = slopes[probe] * slopeAt(tangents, 0, axis, 0);
      const cy = slopes[probe] * slopeAt(tangents, 0, axis, 1);
      const cz = slopes[probe] * slopeAt(tangents, 0, axis, 2);
      for (let k = probes.rowStart[3 * probe + axis]; k < probes.rowStart[3 * probe + axis + 1]; k++) {
        gradient[probes.column[k]] += probes.weight[k] * cx;
        gradient[probes.column[k] + 1] += probes.weight[k] * cy;
        gradient[probes.column[k] + 2] += probes.weight[k] * cz;
      }
    }
    slopes[probe] = 0;
  }
}
