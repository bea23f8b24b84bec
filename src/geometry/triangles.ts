import { kernels } from "../base/kernels.ts";

/** Writes a triangle's unit normal into `out` from `at`, zero if it has no area, and returns its area. */
export function triangleNormal(
  positions: Float64Array,
  triangles: Uint32Array,
  triangle: number,
  out: Float64Array,
  at: number,
): number {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  const ux = positions[b] - positions[a];
  const uy = positions[b + 1] - positions[a + 1];
  const uz = positions[b + 2] - positions[a + 2];
  const vx = positions[c] - positions[a];
  const vy = positions[c + 1] - positions[a + 1];
  const vz = positions[c + 2] - positions[a + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const twice = Math.sqrt(x * x + y * y + z * z);
  const over = twice > 0 ? 1 / twice : 0;
  out[at] = x * over;
  out[at + 1] = y * over;
  out[at + 2] = z * over;
  return twice / 2;
}

export interface TriangleMeasures {
  /** 3 per triangle. */
  normals: Float64Array;
  areas: Float64Array;
  area: number;
}

export function measureTriangles(positions: Float64Array, triangles: Uint32Array): TriangleMeasures {
  const normals = new Float64Array(triangles.length);
  const areas = new Float64Array(triangles.length / 3);
  return { normals, areas, area: kernels.measureTriangles(positions, triangles, normals, areas) };
}

/** Points on a surface. */
export interface Samples {
  /** 3 per sample. */
  points: Float64Array;
  /** 3 per sample; zero where there is none, as in a cloud. */
  normals: Float64Array;
}

/** `count` of the samples, evenly through the list; all of them if there are no more. */
export function thinSamples(samples: Samples, count: number): Samples {
  const total = samples.points.length / 3;
  if (total <= count) return samples;
  const thinned: Samples = { points: new Float64Array(3 * count), normals: new Float64Array(3 * count) };
  for (let i = 0; i < count; i++) {
    const from = 3 * Math.floor(((i + 0.5) * total) / count);
    for (let k = 0; k < 3; k++) {
      thinned.points[3 * i + k] = samples.points[from + k];
      thinned.normals[3 * i + k] = samples.normals[from + k];
    }
  }
  return thinned;
}

export function joinSamples(parts: Samples[]): Samples {
  const join = (arrays: Float64Array[]): Float64Array => {
    const joined = new Float64Array(arrays.reduce((sum, array) => sum + array.length, 0));
    let at = 0;
    for (const array of arrays) {
      joined.set(array, at);
      at += array.length;
    }
    return joined;
  };
  return { points: join(parts.map((part) => part.points)), normals: join(parts.map((part) => part.normals)) };
}
