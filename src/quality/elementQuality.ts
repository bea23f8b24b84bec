import { ELEMENT, type ElementType, MOST_NODES } from "../mesh/elementTypes.ts";
import { frameDeterminant } from "../mesh/winding.ts";
import { evaluateAtNodes, jacobianTableOf, MOST_SAMPLES } from "./jacobians.ts";
import { isPlainlyValid, measureFrames } from "./oneElement.ts";

// Measures of one element. `x` holds its nodes, 3 per node, as `loadElement` gives them.

const nodal = new Float64Array(MOST_NODES);
const samples = new Float64Array(MOST_SAMPLES);
const control = new Float64Array(MOST_SAMPLES);

/** det J at each node, in node order; a pyramid's apex has none. */
export function nodalJacobians(type: ElementType, x: Float64Array): Float64Array {
  const probes = jacobianTableOf(type).nodal;
  const values = new Float64Array(probes.count);
  probes.evaluate(x, values);
  return values;
}

/** Lowest nodal det J over the largest in size: 1 at best, 0 or less when inverted. */
export function jacobianRatio(type: ElementType, x: Float64Array): number {
  if (type.nodeCount === type.cornerCount) return measureFrames(type, x)[0];
  const count = evaluateAtNodes(type, x, nodal);
  let lowest = Infinity;
  let largest = 0;
  for (let i = 0; i < count; i++) {
    lowest = Math.min(lowest, nodal[i]);
    largest = Math.max(largest, Math.abs(nodal[i]));
  }
  return largest > 0 ? lowest / largest : 0;
}

/** Whether det J > 0 at every point of the element, not at its nodes alone. */
export function isValid(type: ElementType, x: Float64Array): boolean {
  if (type === ELEMENT.tet4) return frameDeterminant(x, 0, 1, 2, 3) > 0;
  if (isPlainlyValid(type, x)) return true;
  const table = jacobianTableOf(type);
  table.samples.evaluate(x, samples);
  table.domain.toControlValues(samples, control);
  return table.domain.isPositive(control);
}

/** Lowest determinant of a corner's three unit edges, scaled to 1 on the regular element. Mid-side nodes play no part. */
export function scaledJacobian(type: ElementType, x: Float64Array): number {
  return Math.max(-1, Math.min(1, measureFrames(type, x)[1] * type.regularScale));
}
