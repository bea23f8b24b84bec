import { kernels } from "../../base/kernels.ts";
import { type Affine, chain, invertAffine, scaling, transformPoints, translation } from "../../geometry/affine.ts";
import { boundingBox } from "../../geometry/points.ts";
import { distance, type Vec3 } from "../../geometry/vec3.ts";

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

export function applyLattice(lattice: Lattice, points: Float64Array): Float64Array {
  return kernels.applyLattice(lattice, points);
}

/** Points that are to move by `shifts`. With r what is left of that, each costs `along` × (normal · r)² + `everywhere` × |r|². */
export type Pulls = Record<"sources" | "shifts" | "normals" | "along" | "everywhere", Float64Array>;

/** Stopping early leaves the fine modes alone, and carries landmarks better than a full solve. */
const CG_STEPS = 6;

/** Takes one Gauss-Newton step on Σ pulls + `stiffness` × the mean squared difference of neighbouring control points. */
export function relaxLattice(lattice: Lattice, pulls: Pulls, stiffness: number): void {
  lattice.displacements.set(kernels.relaxLattice(lattice, pulls, stiffness, CG_STEPS));
}
