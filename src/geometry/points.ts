import { distance, type Vec3 } from "./vec3.ts";

export interface Box {
  min: Vec3;
  max: Vec3;
}

/** `points` has 3 per point, here and below. */
export function boundingBox(points: ArrayLike<number>): Box {
  let lowX = Infinity;
  let lowY = Infinity;
  let lowZ = Infinity;
  let highX = -Infinity;
  let highY = -Infinity;
  let highZ = -Infinity;
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    if (x < lowX) lowX = x;
    if (y < lowY) lowY = y;
    if (z < lowZ) lowZ = z;
    if (x > highX) highX = x;
    if (y > highY) highY = y;
    if (z > highZ) highZ = z;
  }
  return { min: [lowX, lowY, lowZ], max: [highX, highY, highZ] };
}

/** The index of the first coordinate that is infinite or not a number, or −1. */
export function firstNonFinite(points: Float64Array): number {
  for (let i = 0; i < points.length; i++) if (!Number.isFinite(points[i])) return i;
  return -1;
}

export function diagonalOf(points: ArrayLike<number>): number {
  const { min, max } = boundingBox(points);
  return distance(min, max);
}

export function centroidOf(points: ArrayLike<number>): Vec3 {
  const sum: Vec3 = [0, 0, 0];
  for (let i = 0; i < points.length; i += 3) {
    sum[0] += points[i];
    sum[1] += points[i + 1];
    sum[2] += points[i + 2];
  }
  const count = points.length / 3;
  return [sum[0] / count, sum[1] / count, sum[2] / count];
}

export function gatherPoints(points: Float64Array, indices: ArrayLike<number>): Float64Array {
  const gathered = new Float64Array(3 * indices.length);
  for (let i = 0; i < indices.length; i++) {
    const from = 3 * indices[i];
    gathered[3 * i] = points[from];
    gathered[3 * i + 1] = points[from + 1];
    gathered[3 * i + 2] = points[from + 2];
  }
  return gathered;
}

/** From point `i` of `a` to point `j` of `b`. */
export function distanceBetween(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[3 * i] - b[3 * j];
  const y = a[3 * i + 1] - b[3 * j + 1];
  const z = a[3 * i + 2] - b[3 * j + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The reverse of `gatherPoints`: writes each of `points` into `all` at its index, and returns `all`. */
export function scatterPoints(points: Float64Array, indices: ArrayLike<number>, all: Float64Array): Float64Array {
  for (let i = 0; i < indices.length; i++) for (let k = 0; k < 3; k++) all[3 * indices[i] + k] = points[3 * i + k];
  return all;
}
