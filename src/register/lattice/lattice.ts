import { type Affine, chain, invertAffine, scaling, transformPoints, translation } from "../../geometry/affine.ts";
import { boundingBox } from "../../geometry/points.ts";
import { distance, type Vec3 } from "../../geometry/vec3.ts";
import { addScaled } from "../../geometry/vectors.ts";

/** A displacement field of quadratic B-splines. Past the lattice's box it goes on as it is at the box. */
export interface Lattice {
  /** To lattice coordinates, in which control point (i, j, k) stands at (i, j, k). */
  toGrid: Affine;
  /** Control points along each axis. */
  size: Vec3;
  /** 3 per control point, x fastest. */
  displacements: Float64Array;
}

/** A lattice at rest over `points`, square to `toFrame`, with cells of the diagonal over `divisions`. */
export function latticeOver(points: Float64Array, toFrame: Affine, divisions: number): Lattice {
  const { min, max } = boundingBox(transformPoints(toFrame, points));
  const cell = distance(min, max) / divisions;
  const size = min.map((low, k) => Math.max(1, Math.ceil((1.05 * (max[k] - low)) / cell)) + 2) as Vec3;
  const centring = size.map((count, k) => (count - 1) / 2 - (min[k] + max[k]) / (2 * cell)) as Vec3;
  return {
    toGrid: chain(toFrame, scaling(1 / cell), translation(centring)),
    size,
    displacements: new Float64Array(3 * size[0] * size[1] * size[2]),
  };
}

/** Where the control points have gone: 3 per point. */
export function controlPoints({ toGrid, size: [nx, ny], displacements }: Lattice): Float64Array {
  const places = displacements.map((_, at) => {
    const point = Math.floor(at / 3);
    return [point % nx, Math.floor(point / nx) % ny, Math.floor(point / nx / ny)][at % 3];
  });
  return transformPoints(invertAffine(toGrid), places).map((value, at) => value + displacements[at]);
}

/** How fixed points depend on a lattice: each on 3 × 3 × 3 control points. */
export class Stencils {
  count: number = 0;
  /** Per point, the coordinate offset of its first control point. */
  readonly first: Int32Array;
  /** 9 per point: three weights along x, then y, then z. */
  readonly weights: Float64Array;
  /** Coordinate offsets between control points along y and z. */
  readonly row: number;
  readonly slab: number;

  constructor(lattice: Lattice, points: Float64Array) {
    this.first = new Int32Array(points.length / 3);
    this.weights = new Float64Array(3 * points.length);
    this.row = 3 * lattice.size[0];
    this.slab = this.row * lattice.size[1];
    this.locate(lattice, points);
  }

  /** Takes other points, no more than it had at first. */
  locate({ toGrid, size }: Lattice, points: Float64Array): void {
    const { first, weights } = this;
    this.count = points.length / 3;
    first.fill(0);
    for (let axis = 0, stride = 3; axis < 3; stride *= size[axis++]) {
      const [mx, my, mz, shift] = toGrid.slice(4 * axis);
      const last = size[axis] - 3;
      for (let p = 0, at = 0; at < points.length; p++, at += 3) {
        const place = mx * points[at] + my * points[at + 1] + mz * points[at + 2] + shift - 0.5;
        const inside = Math.min(Math.max(place, 0), last + 1);
        const cell = inside > last ? last : inside | 0;
        const t = inside - cell;
        first[p] += cell * stride;
        weights[3 * (at + axis)] = 0.5 * (1 - t) * (1 - t);
        weights[3 * (at + axis) + 1] = 0.5 + t * (1 - t);
        weights[3 * (at + axis) + 2] = 0.5 * t * t;
      }
    }
  }

  /** The field with these `control` values at each point: 3 per point. */
  gather(control: Float64Array, out: Float64Array): void {
    const { first, weights, row, slab, count } = this;
    for (let p = 0; p < count; p++) {
      const w0 = weights[9 * p];
      const w1 = weights[9 * p + 1];
      const w2 = weights[9 * p + 2];
      let x = 0;
      let y = 0;
      let z = 0;
      for (let k = 0; k < 3; k++) {
        for (let j = 0; j < 3; j++) {
          const w = weights[9 * p + 3 + j] * weights[9 * p + 6 + k];
          const at = first[p] + j * row + k * slab;
          x += w * (w0 * control[at] + w1 * control[at + 3] + w2 * control[at + 6]);
          y += w * (w0 * control[at + 1] + w1 * control[at + 4] + w2 * control[at + 7]);
          z += w * (w0 * control[at + 2] + w1 * control[at + 5] + w2 * control[at + 8]);
        }
      }
      out[3 * p] = x;
      out[3 * p + 1] = y;
      out[3 * p + 2] = z;
    }
  }

  /** The transpose of `gather`: adds each point's force to its control points. */
  scatter(forces: Float64Array, control: Float64Array): void {
    const { first, weights, row, slab, count } = this;
    for (let p = 0; p < count; p++) {
      const w0 = weights[9 * p];
      const w1 = weights[9 * p + 1];
      const w2 = weights[9 * p + 2];
      for (let k = 0; k < 3; k++) {
        for (let j = 0; j < 3; j++) {
          const w = weights[9 * p + 3 + j] * weights[9 * p + 6 + k];
          const at = first[p] + j * row + k * slab;
          const x = w * forces[3 * p];
          const y = w * forces[3 * p + 1];
          const z = w * forces[3 * p + 2];
          control[at] += w0 * x;
          control[at + 1] += w0 * y;
          control[at + 2] += w0 * z;
          control[at + 3] += w1 * x;
          control[at + 4] += w1 * y;
          control[at + 5] += w1 * z;
          control[at + 6] += w2 * x;
          control[at + 7] += w2 * y;
          control[at + 8] += w2 * z;
        }
      }
    }
  }
}

/** Points go through in batches of this many, whose stencils stay in the processor's cache. */
const BATCH = 4096;

export function applyLattice(lattice: Lattice, points: Float64Array): Float64Array {
  const moved = new Float64Array(points.length);
  const stencils = new Stencils(lattice, points.subarray(0, 3 * BATCH));
  for (let from = 0; from < points.length; from += 3 * BATCH) {
    if (from > 0) stencils.locate(lattice, points.subarray(from, from + 3 * BATCH));
    stencils.gather(lattice.displacements, moved.subarray(from));
  }
  addScaled(moved, moved, 1, points);
  return moved;
}
