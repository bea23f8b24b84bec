import { power } from "../geometry/portable.ts";

// An element is a tensor product of cubics. Along each direction it has four coefficients: the value and the slope
// at ξ = 0, then both at ξ = 1. Coefficient (i, j, k) stands in slot i + 4 j + 16 k.

/** A polynomial's coefficients, from the constant up. */
export type Polynomial = readonly number[];

/** 1 − 3ξ² + 2ξ³, ξ(1 − ξ)², ξ²(3 − 2ξ) and ξ²(ξ − 1). */
export const HERMITE: readonly Polynomial[] = [
  [1, 0, -3, 2],
  [0, 1, -2, 1],
  [0, 0, 3, -2],
  [0, 0, -1, 1],
];

const differentiate = (polynomial: Polynomial): Polynomial => [1, 2, 3, 4].map((n) => n * (polynomial[n] ?? 0));

/** The four functions and their derivatives, by order. */
export const DERIVATIVES: (readonly Polynomial[])[] = [HERMITE];
while (DERIVATIVES.length < 4) DERIVATIVES.push(DERIVATIVES[DERIVATIVES.length - 1].map(differentiate));

/** Four cubics at `xi`, into `out` from `at`. */
export function evaluateCubics(cubics: readonly Polynomial[], xi: number, out: Float64Array, at: number = 0): void {
  for (let i = 0; i < 4; i++) {
    const c = cubics[i];
    out[at + i] = c[0] + xi * (c[1] + xi * (c[2] + xi * c[3]));
  }
}

/** 4 per place. */
export function tabulate(cubics: readonly Polynomial[], places: readonly number[]): Float64Array {
  const table = new Float64Array(4 * places.length);
  for (const [i, xi] of places.entries()) evaluateCubics(cubics, xi, table, 4 * i);
  return table;
}

export const evenPlaces = (count: number, from: number = 0, to: number = 1): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

/** Corners and derivatives are sets of directions, as bits: corner 5 is ξ = (1, 0, 1), derivative 5 is ∂²/∂ξ₁∂ξ₃. */
export const bitOf = (set: number, axis: number): number => (set >> axis) & 1;
export const axesIn = (set: number): number[] => [0, 1, 2].filter((axis) => bitOf(set, axis));

const spread = (set: number): number => bitOf(set, 0) + 4 * bitOf(set, 1) + 16 * bitOf(set, 2);
export const slotOf = (corner: number, derivative: number): number => 2 * spread(corner) + spread(derivative);
/** From 0 to 3: which of the four coefficients along `axis`. */
export const indexAlong = (slot: number, axis: number): number => (slot >> (2 * axis)) & 3;
export const derivativeOf = (slot: number): number => (slot & 1) | ((slot >> 1) & 2) | ((slot >> 2) & 4);
export const cornerOf = (slot: number): number => derivativeOf(slot >> 1);

const factors = new Float64Array(12);

/** The weight of each slot in the point at `xi`, or in its derivative of `orders`. `out` has 4, 16 or 64. */
export function slotWeights(xi: ArrayLike<number>, orders: ArrayLike<number>, out: Float64Array): Float64Array {
  factors[4] = factors[8] = 1;
  for (let axis = 0; power(4, axis) < out.length; axis++)
    evaluateCubics(DERIVATIVES[orders[axis]], xi[axis], factors, 4 * axis);
  for (let slot = 0; slot < out.length; slot++)
    out[slot] = factors[slot & 3] * factors[4 + ((slot >> 2) & 3)] * factors[8 + (slot >> 4)];
  return out;
}

export const VALUE: readonly number[] = [0, 0, 0];

/** Five-point Gauss rule on [0, 1], exact to degree 9. */
export const GAUSS_PLACES: readonly number[] = [-0.906179845938664, -0.5384693101056831, 0]
  .flatMap((x) => (x ? [x, -x] : [x]))
  .map((x) => (1 + x) / 2);
export const GAUSS_WEIGHTS: readonly number[] = [
  0.11846344252809454,
  0.11846344252809454,
  0.23931433524968324,
  0.23931433524968324,
  64 / 225,
];
