import { power } from "../geometry/portable.ts";
import { DERIVATIVES, GAUSS_PLACES, GAUSS_WEIGHTS, indexAlong, tabulate } from "./basis.ts";

/** The derivatives that a face's five weights α penalise: two of length, two of curvature, one of area. */
export const FACE_TERMS: readonly (readonly number[])[] = [
  [1, 0],
  [0, 1],
  [2, 0],
  [0, 2],
  [1, 1],
];

/** Those of a volume's ten weights γ: three of length, three of curvature, three of area, one of volume. */
export const VOLUME_TERMS: readonly (readonly number[])[] = "100 010 001 200 020 002 110 011 101 111"
  .split(" ")
  .map((orders) => [...orders].map(Number));

/** Per order n, the 4 × 4 integrals ∫ ψᵢ⁽ⁿ⁾ ψⱼ⁽ⁿ⁾ dξ. */
const PRODUCTS: Float64Array[] = DERIVATIVES.map((cubics) => {
  const table = tabulate(cubics, GAUSS_PLACES);
  return new Float64Array(16).map((_, at) =>
    GAUSS_WEIGHTS.reduce((sum, weight, g) => sum + weight * table[4 * g + (at >> 2)] * table[4 * g + (at & 3)], 0),
  );
});

/** K, by rows, such that uᵀ K u = Σ weight × ∫ |∂u|² dξ over the `terms`, for an element's coefficients u. */
export function sobolevMatrix(terms: readonly (readonly number[])[], weights: readonly number[]): Float64Array {
  const slots = power(4, terms[0].length);
  const matrix = new Float64Array(slots * slots);
  terms.forEach((orders, term) => {
    for (let at = 0; at < matrix.length && weights[term]; at++) {
      let product = weights[term];
      for (let axis = 0; axis < orders.length; axis++)
        product *= PRODUCTS[orders[axis]][4 * indexAlong(Math.floor(at / slots), axis) + indexAlong(at % slots, axis)];
      matrix[at] += product;
    }
  });
  return matrix;
}
