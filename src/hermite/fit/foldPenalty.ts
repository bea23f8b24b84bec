import { power } from "../../geometry/portable.ts";
import { innerProduct } from "../../geometry/vectors.ts";
import { evenPlaces } from "../basis.ts";
import { collapsesOf } from "../collapse.ts";
import type { HermiteMesh } from "../hermiteMesh.ts";
import { JacobianGrid } from "../jacobianGrid.ts";
import { type Skyline, slotsOfElement } from "../skyline.ts";
import { sobolevMatrix, VOLUME_TERMS } from "../sobolev.ts";

/** det J is held above this share of the element's usual: room for what happens between the samples. */
const FLOOR = 0.25;
/** Under this share the penalty is steeper, or a small fold would cost too little to be undone. */
const BRINK = 0.1;
const STEEPER = 20;
/** The usual det J is at least this share of the highest at a corner, so that the floor also holds JR above 1/30. */
const SHARE_OF_HIGHEST = 0.3;

/** Samples to a side: at first, and for an element that comes near a fold between them. */
const [COARSE, FINE] = [5, 9].map((n) => new JacobianGrid(evenPlaces(n)));
const CORNERS = new JacobianGrid([0, 1]);
const STRETCH = [0, 1, 2].map((axis) => sobolevMatrix([VOLUME_TERMS[axis]], [1]));

interface Watched {
  grid: JacobianGrid;
  collapses: Uint8Array;
  usual: number;
  /** Each sample of det J counts for this much. */
  weight: number;
}

/** μ Σ (floor − d)₊² + k (brink − d)₊², with d = det J / usual, over a grid in each volume element. It is zero on a sound mesh. */
export class FoldPenalty {
  private readonly elements: Watched[];
  private readonly slopes = [COARSE, FINE].map(({ determinants }) => new Float64Array(determinants.length));

  /** `stiffenings` counts, per element, how often it has been found not ready: each makes it four times as stiff. */
  constructor(coefficients: Float64Array, weight: number, stiffenings: Uint8Array) {
    this.elements = Array.from(stiffenings, (count, e) => {
      const x = coefficients.subarray(192 * e, 192 * (e + 1));
      const collapses = collapsesOf(x);
      const samples = FINE.sample(x, collapses);
      let mean = 0;
      let lowest = Infinity;
      for (let p = 0; p < samples.length; p++) {
        mean += Math.abs(samples[p]) / samples.length;
        lowest = Math.min(lowest, samples[p]);
      }
      const usual = Math.max(mean, SHARE_OF_HIGHEST * Math.max(...CORNERS.sample(x, collapses))) || 1;
      const grid = count || lowest < BRINK * usual ? FINE : COARSE;
      return { grid, collapses, usual, weight: (weight * power(4, count)) / grid.determinants.length };
    });
  }

  /** Adds a stiffness like the penalty's own where it acts, so that the solver's steps there are short enough. */
  addMatrix(mesh: HermiteMesh, coefficients: Float64Array, matrix: Skyline): void {
    const block = new Float64Array(64 * 64);
    this.elements.forEach(({ grid, collapses, usual, weight }, e) => {
      const samples = grid.sample(coefficients.subarray(192 * e, 192 * (e + 1)), collapses);
      const near = samples.map(
        (value) => Math.sqrt(Number(value < 1.5 * FLOOR * usual) + STEEPER * Number(value < BRINK * usual)) / usual,
      );
      if (!near.some(Boolean)) return;
      block.fill(0);
      for (let axis = 0; axis < 3; axis++) {
        const cofactors = grid.cofactors(axis, near);
        const stiffness = weight * innerProduct(cofactors, cofactors);
        for (let at = 0; at < block.length; at++) block[at] += stiffness * STRETCH[axis][at];
      }
      matrix.add(mesh, slotsOfElement(e), block);
    });
  }

  /** The energy at the mesh's `coefficients`. Its gradient is added to `gradient`. */
  addTo(coefficients: Float64Array, gradient: Float64Array): number {
    let energy = 0;
    for (let e = 0; e < this.elements.length; e++) {
      const { grid, collapses, usual, weight } = this.elements[e];
      const samples = grid.sample(coefficients.subarray(192 * e, 192 * (e + 1)), collapses);
      const slopes = this.slopes[Number(grid === FINE)];
      let sum = 0;
      for (let p = 0; p < samples.length; p++) {
        const short = Math.max(0, FLOOR - samples[p] / usual);
        const past = Math.max(0, short - FLOOR + BRINK);
        sum += short * short + STEEPER * past * past;
        slopes[p] = (-2 * weight * (short + STEEPER * past)) / usual;
      }
      if (sum > 0) grid.addGradient(collapses, slopes, gradient.subarray(192 * e, 192 * (e + 1)));
      energy += weight * sum;
    }
    return energy;
  }
}
