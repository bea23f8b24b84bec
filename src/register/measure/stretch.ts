import { logarithm } from "../../geometry/portable.ts";

/** How a surface's triangles were stretched. A change of size alone is no stretch. */
export interface Stretch {
  /** Per triangle, the root mean square of its two principal log stretches, each less their mean over the surface. */
  values: Float64Array;
  /** Per triangle, its area at rest; 0 if it was left out. */
  areas: Float64Array;
  /** The root mean square of `values`, by area. */
  rms: number;
}

/** A triangle that is crushed flat counts as stretched by this factor, so that one of them cannot outweigh the rest. */
const MOST_STRETCH = 20;

/** Writes the dot products uu, uv and vv of a triangle's two edges from its first vertex. */
function firstFundamentalForm(points: Float64Array, triangles: Uint32Array, triangle: number, out: Float64Array): void {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  out.fill(0);
  for (let k = 0; k < 3; k++) {
    const u = points[b + k] - points[a + k];
    const v = points[c + k] - points[a + k];
    out[0] += u * u;
    out[1] += u * v;
    out[2] += v * v;
  }
}

/**
 * The squared principal stretches are the eigenvalues of G⁻¹ g, for the first fundamental forms G at `rest` and g
 * `now` (3 per vertex each). Only triangles whose vertices are all `counted` take part.
 */
export function measureStretch(
  rest: Float64Array,
  now: Float64Array,
  triangles: Uint32Array,
  counted?: Uint8Array,
): Stretch {
  const count = triangles.length / 3;
  const areas = new Float64Array(count);
  // Per triangle, the mean and half the difference of its two log stretches.
  const growth = new Float64Array(count);
  const shear = new Float64Array(count);
  const before = new Float64Array(3);
  const after = new Float64Array(3);
  let total = 0;
  let meanGrowth = 0;
  for (let t = 0; t < count; t++) {
    if (counted && !(counted[triangles[3 * t]] && counted[triangles[3 * t + 1]] && counted[triangles[3 * t + 2]]))
      continue;
    firstFundamentalForm(rest, triangles, t, before);
    firstFundamentalForm(now, triangles, t, after);
    const squaredArea = before[0] * before[2] - before[1] * before[1];
    const halfTrace = (before[2] * after[0] - 2 * before[1] * after[1] + before[0] * after[2]) / (2 * squaredArea);
    if (!(squaredArea > 0 && halfTrace > 0)) continue;
    const product = (after[0] * after[2] - after[1] * after[1]) / squaredArea;
    const larger = halfTrace + Math.sqrt(Math.max(halfTrace * halfTrace - product, 0));
    const smaller = Math.max(product / larger, larger / (MOST_STRETCH * MOST_STRETCH));
    areas[t] = Math.sqrt(squaredArea) / 2;
    growth[t] = logarithm(larger * smaller) / 4;
    shear[t] = logarithm(larger / smaller) / 4;
    total += areas[t];
    meanGrowth += areas[t] * growth[t];
  }
  meanGrowth /= total;
  const values = new Float64Array(count);
  let squares = 0;
  for (let t = 0; t < count; t++) {
    if (areas[t] === 0) continue;
    const squared = (growth[t] - meanGrowth) * (growth[t] - meanGrowth) + shear[t] * shear[t];
    values[t] = Math.sqrt(squared);
    squares += areas[t] * squared;
  }
  return { values, areas, rms: total > 0 ? Math.sqrt(squares / total) : 0 };
}
