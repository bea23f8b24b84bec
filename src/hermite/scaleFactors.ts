import { power } from "../geometry/portable.ts";
import { length, normalize, pointAt } from "../geometry/vec3.ts";
import { axesIn, bitOf, DERIVATIVES, GAUSS_PLACES, GAUSS_WEIGHTS, slotOf, tabulate } from "./basis.ts";
import { coefficientsOf, type HermiteMesh, slotCountOf } from "./hermiteMesh.ts";

const SLOPES = tabulate(DERIVATIVES[1], GAUSS_PLACES);

/** L = ∫ |dx/dξ| dξ along the edge whose four coefficients start at `first` and lie `stride` apart. */
function arcLength(coefficients: Float64Array, first: number, stride: number): number {
  let sum = 0;
  for (let g = 0; g < GAUSS_WEIGHTS.length; g++) {
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      let slope = 0;
      for (let i = 0; i < 4; i++) slope += SLOPES[4 * g + i] * coefficients[3 * (first + i * stride) + k];
      squared += slope * slope;
    }
    sum += GAUSS_WEIGHTS[g] * Math.sqrt(squared);
  }
  return sum;
}

/** Visits each slope and cross derivative that is one parameter times a scale factor. `first` is its element's first coefficient. */
export function forEachScaled(
  mesh: HermiteMesh,
  visit: (term: number, first: number, corner: number, derivative: number) => void,
): void {
  const corners = power(2, mesh.dimension);
  for (let first = 0; first < mesh.termStart.length - 1; first += slotCountOf(mesh)) {
    for (let corner = 0; corner < corners; corner++) {
      for (let derivative = 1; derivative < corners; derivative++) {
        const c = first + slotOf(corner, derivative);
        const term = mesh.termStart[c];
        if (derivative & ~mesh.cubic || mesh.termStart[c + 1] !== term + 1) continue;
        if (mesh.parameterDerivative[mesh.termParameter[term]]) visit(term, first, corner, derivative);
      }
    }
  }
}

/**
 * Makes each slope's scale factor the mean arc length of the edges that it serves, and a cross derivative's the
 * product of its slopes'. The parameters are divided by as much, so the shape does not change.
 */
export function updateScaleFactors(mesh: HermiteMesh): HermiteMesh {
  const { termParameter, termWeight, termStart } = mesh;
  const coefficients = coefficientsOf(mesh);
  const wanted = new Float64Array(mesh.parameterNode.length);
  const held = new Float64Array(mesh.parameterNode.length);
  const factorOf = (p: number): number => (wanted[p] > 0 && held[p] > 0 ? wanted[p] / held[p] : 1);
  const edgeFrom = (first: number, corner: number, axis: number): number =>
    arcLength(coefficients, first + slotOf(corner & ~(1 << axis), 0), power(4, axis));
  forEachScaled(mesh, (term, first, corner, derivative) => {
    if (derivative & (derivative - 1)) return;
    wanted[termParameter[term]] += edgeFrom(first, corner, bitOf(derivative, 1) + 2 * bitOf(derivative, 2));
    held[termParameter[term]] += Math.abs(termWeight[term]);
  });
  forEachScaled(mesh, (term, first, corner, derivative) => {
    const p = termParameter[term];
    if (held[p] || !(derivative & (derivative - 1))) return;
    held[p] = Math.abs(termWeight[term]);
    wanted[p] = axesIn(derivative).reduce((product, axis) => {
      const c = first + slotOf(corner, 1 << axis);
      const t = termStart[c];
      // A collapsed edge has no slope, and no length to scale by.
      return termStart[c + 1] === t + 1 ? product * Math.abs(termWeight[t]) * factorOf(termParameter[t]) : product;
    }, 1);
  });
  return {
    ...mesh,
    values: mesh.values.map((value, at) => value / factorOf(Math.floor(at / 3))),
    termWeight: termWeight.map((weight, t) => weight * factorOf(termParameter[t])),
  };
}

/** Arc lengths depend on the scale factors, but so weakly that each pass gains about a digit. */
const PASSES = 3;

/** Gives every slope unit length, so that ξ runs evenly along the edges. This does change the shape between nodes. */
export function withUnitSlopes(mesh: HermiteMesh): HermiteMesh {
  let current = mesh;
  for (let pass = 0; pass < PASSES; pass++) {
    current = updateScaleFactors(current);
    const { values } = current;
    current.parameterDerivative.forEach((derivative, p) => {
      const slope = pointAt(values, p);
      if (axesIn(derivative).length === 1 && length(slope) > 0) values.set(normalize(slope), 3 * p);
    });
  }
  return current;
}
