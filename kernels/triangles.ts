import { Floats, Indices, Written } from "./arrays";

/** Writes a triangle's unit normal into `out` from `at`, zero if it has no area, and returns its area. */
export function triangleNormal(positions: Floats, triangles: Indices, triangle: i32, out: Floats, at: i32): f64 {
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
  const twice = sqrt(x * x + y * y + z * z);
  const over: f64 = twice > 0 ? 1 / twice : 0;
  out[at] = x * over;
  out[at + 1] = y * over;
  out[at + 2] = z * over;
  return twice / 2;
}

/** Returns the whole area. */
export function measureTriangles(
  positions: Floats,
  triangles: Indices,
  normals: Written<Floats>,
  areas: Written<Floats>,
): f64 {
  let area: f64 = 0;
  for (let t = 0; t < areas.length; t++) {
    areas[t] = triangleNormal(positions, triangles, t, normals, 3 * t);
    area += areas[t];
  }
  return area;
}
