import { distanceBetween } from "../geometry/points.ts";
import { cubed, exponential } from "../geometry/portable.ts";
import { MOST_NODES } from "../mesh/elementTypes.ts";
import { elementEdgeLength, type Mesh, typeOf } from "../mesh/mesh.ts";
import { frameDeterminant, loadElement } from "../mesh/winding.ts";
import { scaledJacobian } from "../quality/elementQuality.ts";
import { jacobianTableOf, MOST_SAMPLES } from "../quality/jacobians.ts";

export type Phase = "validity" | "quality";

/** The slope that the penalty is given at its worst term. Steeper, and one term decides every step. */
const STEEPEST_SLOPE = 60;

/** The worst term is at least 1, and most others are lost beside it. */
const NEGLIGIBLE_EXPONENT = -14;

const x = new Float64Array(3 * MOST_NODES);
const samples = new Float64Array(MOST_SAMPLES);
const control = new Float64Array(MOST_SAMPLES);

/** The two energies of Bucki et al. 2011: Σ 1 − exp(−k t), over terms t that are to become positive. */
export class AscentEnergy {
  /** The terms of the element last given to `loadTerms`: one per node that has a det J, then any that speak for the whole element. */
  readonly terms: Float64Array = new Float64Array(MOST_NODES + 2);
  /** Elements that were found folded inside, of which the lowest Bézier control value is a term too. */
  readonly folded: Set<number> = new Set();
  readonly phase: Phase;
  private readonly mesh: Mesh;
  private readonly minJR: number;
  private readonly minScaledJacobian: number;
  private steepness: number = 1;

  constructor(mesh: Mesh, phase: Phase, minJR: number, minScaledJacobian: number) {
    this.mesh = mesh;
    this.phase = phase;
    this.minJR = minJR;
    this.minScaledJacobian = minScaledJacobian;
  }

  /** Validity: det J over the cube of its edges' mean length. Quality: nodal JR less the limit. Returns how many terms. */
  loadTerms(element: number): number {
    const { mesh, terms } = this;
    const type = typeOf(mesh, element);
    const table = jacobianTableOf(type);
    let count = table.nodal.count;
    loadElement(mesh, element, x);
    const linear = type.nodeCount === type.cornerCount;
    const cube = linear && !this.folded.has(element) ? 0 : cubed(elementEdgeLength(mesh, element)) || 1;
    if (!linear) table.nodal.evaluate(x, terms);
    let largest = 0;
    for (let i = 0; i < count; i++) {
      let size = cube;
      if (linear) {
        const frame = type.frames[i];
        terms[i] = frameDeterminant(x, i, frame[1], frame[2], frame[3]);
        if (this.phase === "validity") {
          const mean =
            (distanceBetween(x, i, x, frame[1]) +
              distanceBetween(x, i, x, frame[2]) +
              distanceBetween(x, i, x, frame[3])) /
            3;
          size = cubed(mean) || 1;
        }
      }
      largest = Math.max(largest, Math.abs(terms[i]));
      if (this.phase === "validity") terms[i] /= size;
    }
    if (this.phase === "quality") {
      for (let i = 0; i < count; i++) terms[i] = terms[i] / (largest || 1) - this.minJR;
      terms[count++] = scaledJacobian(type, x) - this.minScaledJacobian;
    }
    if (this.folded.has(element)) {
      table.samples.evaluate(x, samples);
      table.domain.toControlValues(samples, control);
      terms[count++] = Math.min(...control.subarray(0, table.domain.size)) / cube;
    }
    return count;
  }

  lowestTerm(elements: ArrayLike<number>): number {
    let lowest = Infinity;
    for (let i = 0; i < elements.length; i++) {
      for (let k = this.loadTerms(elements[i]) - 1; k >= 0; k--) lowest = Math.min(lowest, this.terms[k]);
    }
    return lowest;
  }

  /** Sets k so that k exp(−k t), the slope at the worst term t ≤ 0, is the steepest allowed. It rises as t nears zero. */
  steepenFor(worst: number): void {
    let low = 0;
    let high = STEEPEST_SLOPE;
    for (let halving = 0; halving < 30; halving++) {
      this.steepness = (low + high) / 2;
      if (this.steepness * exponential(-this.steepness * worst) > STEEPEST_SLOPE) high = this.steepness;
      else low = this.steepness;
    }
  }

  /** Up to a constant. */
  of(elements: ArrayLike<number>): number {
    let energy = 0;
    for (let i = 0; i < elements.length; i++) {
      for (let k = this.loadTerms(elements[i]) - 1; k >= 0; k--) {
        const exponent = -this.steepness * this.terms[k];
        if (exponent > NEGLIGIBLE_EXPONENT) energy -= exponential(exponent);
      }
    }
    return energy;
  }
}
