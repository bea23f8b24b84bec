import type { Vec3 } from "./vec3.ts";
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

/** Whether a ray passes through a triangle, from either side (Möller and Trumbore 1997). */
export function rayMeets(
  positions: Float64Array,
  triangles: Uint32Array,
  triangle: number,
  origin: Vec3,
  ray: Vec3,
): boolean {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  const ux = positions[b] - positions[a];
  const uy = positions[b + 1] - positions[a + 1];
  const uz = positions[b + 2] - positions[a + 2];
  const vx = positions[c] - positions[a];
  const vy = positions[c + 1] - positions[a + 1];
  const vz = positions[c + 2] - positions[a + 2];
  const px = ray[1] * vz - ray[2] * vy;
  const py = ray[2] * vx - ray[0] * vz;
  const pz = ray[0] * vy - ray[1] * vx;
  const over = 1 / (ux * px + uy * py + uz * pz);
  const tx = origin[0] - positions[a];
  const ty = origin[1] - positions[a + 1];
  const tz = origin[2] - positions[a + 2];
  const s = (tx * px + ty * py + tz * pz) * over;
  if (!(s >= 0 && s <= 1)) return false;
  const qx = ty * uz - tz * uy;
  const qy = tz * ux - tx * uz;
  const qz = tx * uy - ty * ux;
  const t = (ray[0] * qx + ray[1] * qy + ray[2] * qz) * over;
  return t >= 0 && s + t <= 1 && (vx * qx + vy * qy + vz * qz) * over > 0;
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
  let area = 0;
  for (let t = 0; t < areas.length; t++) {
    areas[t] = triangleNormal(positions, triangles, t, normals, 3 * t);
    area += areas[t];
  }
  return { normals, areas, area };
}

/** Points on a surface. */
export interface Samples {
  /** 3 per sample. */
  points: Float64Array;
  /** 3 per sample; zero where there is none, as in a cloud. */
  normals: Float64Array;
}

/**
 * `count` points spread evenly by area, with no randomness. They follow `order`: given a tree's, each is near
 * the last, and every k-th of them is evenly spread too.
 */
export function sampleByArea(
  positions: Float64Array,
  triangles: Uint32Array,
  { normals, areas, area }: TriangleMeasures,
  order: Int32Array,
  count: number,
): Samples {
  const samples: Samples = { points: new Float64Array(3 * count), normals: new Float64Array(3 * count) };
  let place = 0;
  let covered = areas[order[0]];
  for (let i = 0; i < count; i++) {
    while (covered < ((i + 0.5) * area) / count && place < order.length - 1) covered += areas[order[++place]];
    const t = 3 * order[place];
    // Steps of the plastic number's inverse powers fill the square evenly; its far half is folded back.
    const s = (0.5 + i * 0.7548776662466927) % 1;
    const r = (0.5 + i * 0.5698402909980532) % 1;
    const u = s + r > 1 ? 1 - s : s;
    const v = s + r > 1 ? 1 - r : r;
    for (let k = 0; k < 3; k++) {
      samples.points[3 * i + k] =
        (1 - u - v) * positions[3 * triangles[t] + k] +
        u * positions[3 * triangles[t + 1] + k] +
        v * positions[3 * triangles[t + 2] + k];
      samples.normals[3 * i + k] = normals[t + k];
    }
  }
  return samples;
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
