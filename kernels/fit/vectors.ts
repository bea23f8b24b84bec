// Fields of small movements, in single precision: x, y, z and a zero for each point, which is one SIMD value.
// They are offsets from places in double precision, so seven digits are plenty.

import { addressOf, Singles, Written } from "../arrays";

export function pointOf(field: Singles, point: i32): v128 {
  return v128.load(addressOf(field, 4 * point));
}

export function setPoint(field: Singles, point: i32, value: v128): void {
  v128.store(addressOf(field, 4 * point), value);
}

export function addToPoint(field: Singles, point: i32, value: v128): void {
  setPoint(field, point, f32x4.add(pointOf(field, point), value));
}

export function vectorOf(x: f64, y: f64, z: f64): v128 {
  return f32x4(f32(x), f32(y), f32(z), 0);
}

/** The dot product in every lane. */
export function dot(a: v128, b: v128): v128 {
  const products = f32x4.mul(a, b);
  const pairs = f32x4.add(products, f32x4.shuffle(products, products, 2, 3, 0, 1));
  return f32x4.add(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2));
}

/** Long sums are kept in two lanes of double precision. */
export function accumulate(sums: v128, terms: v128): v128 {
  return f64x2.add(sums, f64x2.promote_low_f32x4(f32x4.add(terms, f32x4.shuffle(terms, terms, 2, 3, 0, 1))));
}

export function total(sums: v128): f64 {
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

export function innerProduct(a: Singles, b: Singles): f64 {
  let sums = f64x2.splat(0);
  for (let p = 0, count = a.length >> 2; p < count; p++)
    sums = accumulate(sums, f32x4.mul(pointOf(a, p), pointOf(b, p)));
  return total(sums);
}

/** out = a + factor × b. `out` may be either. */
export function addScaled(out: Written<Singles>, a: Singles, factor: f64, b: Singles): void {
  const times = f32x4.splat(f32(factor));
  for (let p = 0, count = out.length >> 2; p < count; p++)
    setPoint(out, p, f32x4.add(pointOf(a, p), f32x4.mul(times, pointOf(b, p))));
}

export function largestEntry(field: Singles): f64 {
  let largest = f32x4.splat(0);
  for (let p = 0, count = field.length >> 2; p < count; p++)
    largest = f32x4.pmax(largest, f32x4.abs(pointOf(field, p)));
  return max(f32x4.extract_lane(largest, 0), max(f32x4.extract_lane(largest, 1), f32x4.extract_lane(largest, 2)));
}
