import { Floats } from "./arrays";

// WebAssembly's own min and max take care of NaN, and so branch. These are one instruction, and pass over a NaN in `b`.

export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** det [b − a, c − a, d − a] for points of `x`. */
export function determinant(x: Floats, a: i32, b: i32, c: i32, d: i32): f64 {
  const ux = x[3 * b] - x[3 * a];
  const uy = x[3 * b + 1] - x[3 * a + 1];
  const uz = x[3 * b + 2] - x[3 * a + 2];
  const vx = x[3 * c] - x[3 * a];
  const vy = x[3 * c + 1] - x[3 * a + 1];
  const vz = x[3 * c + 2] - x[3 * a + 2];
  const wx = x[3 * d] - x[3 * a];
  const wy = x[3 * d + 1] - x[3 * a + 1];
  const wz = x[3 * d + 2] - x[3 * a + 2];
  return ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx);
}

export function squaredDistance(points: Floats, a: i32, b: i32): f64 {
  const x = points[3 * a] - points[3 * b];
  const y = points[3 * a + 1] - points[3 * b + 1];
  const z = points[3 * a + 2] - points[3 * b + 2];
  return x * x + y * y + z * z;
}

/** The natural logarithm, by the series of src/geometry/portable.ts. */
export function logarithm(x: f64): f64 {
  if (!(x > 0 && x < Infinity)) return x === 0 ? -Infinity : x > 0 ? x : NaN;
  let doublings: f64 = 0;
  let near = x;
  for (; near > Math.SQRT2; doublings++) near /= 2;
  for (; near < Math.SQRT1_2; doublings--) near *= 2;
  const z = (near - 1) / (near + 1);
  let sum: f64 = 0;
  for (let k: f64 = 15; k > 0; k -= 2) sum = 1 / k + z * z * sum;
  return 2 * z * sum + doublings * Math.LN2;
}

/** A whole number from 0, without the checks of a conversion: past 2⁵², a number's lowest bits are its whole part. */
export function toIndex(whole: f64): i32 {
  return i32(reinterpret<i64>(whole + 4503599627370496));
}
