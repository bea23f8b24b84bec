import { type Affine, invertAffine, scaleOf, transformPoints } from "../../geometry/affine.ts";
import { conjugateGradient } from "../../geometry/conjugateGradient.ts";
import { gatherPoints } from "../../geometry/points.ts";
import { addScaled, addToBlock, multiplyBlocks } from "../../geometry/vectors.ts";
import type { Pairs } from "../scene/pairs.ts";
import type { LandmarkPairs, Scene } from "../scene/scene.ts";
import { applyLattice, type Lattice, latticeOver, Stencils } from "./lattice.ts";

export interface Level {
  /** Cells along the atlas's diagonal. */
  divisions: number;
  rounds: number;
  /** Pairs in each direction, each round. */
  pairCount: number;
  /** Weight of the mean squared difference of neighbouring control points, against the mean squared gap. */
  stiffness: number;
}

/** Point-to-point pull beside point-to-plane. More holds points where they first paired, which spoils landmarks. */
const SLIP = 0.01;
/** A lattice is stiffer by this times (gap / cell)²: one that closed a large gap in one go would fold. */
const CAUTION = 20;
/** Scattered points are noisy and few, and what lies between them must be guessed smoothly. */
const SCATTERED_STIFFENING = 4;
/** Stopping early leaves the fine modes alone, and carries landmarks better than a full solve. */
const CG_STEPS = 6;
/** All landmarks together, against 2 for the surfaces: people place them a few millimetres apart, and the surface is surer. */
const LANDMARK_WEIGHT = 0.02;

/** Adds `stiffness` × the lattice's graph Laplacian of `control` to `out`. */
function addMembrane({ size }: Lattice, stiffness: number, control: Float64Array, out: Float64Array): void {
  for (let axis = 0, stride = 3; axis < 3; stride *= size[axis++]) {
    const block = stride * size[axis];
    for (let start = 0; start < control.length; start += block) {
      for (let at = start, end = start + block - stride; at < end; at++) {
        const pull = stiffness * (control[at] - control[at + stride]);
        out[at] += pull;
        out[at + stride] -= pull;
      }
    }
  }
}

/** Points that are to move by `shifts`, each with the quadratic form of its energy (6 per point). */
interface Pulls {
  sources: Float64Array;
  shifts: Float64Array;
  forms: Float64Array;
}

/** One Gauss-Newton step on Σ pulls + membrane, added to the lattice. */
function relax(lattice: Lattice, { sources, shifts, forms }: Pulls, stiffness: number): void {
  const { displacements } = lattice;
  const stencils = new Stencils(lattice, sources);
  const perEdge = stiffness / displacements.length;
  const moved = new Float64Array(sources.length);
  const forces = new Float64Array(sources.length);

  // A row sum of the system, roughly, as its preconditioner.
  const lumped = new Float64Array(displacements.length).fill(6 * perEdge);
  for (let i = 0; i < forces.length; i++) {
    const at = 2 * (i - (i % 3));
    forces[i] = 0.15 * (forms[at] + forms[at + 3] + forms[at + 5]);
  }
  stencils.scatter(forces, lumped);

  const right = new Float64Array(displacements.length);
  multiplyBlocks(forms, shifts, forces);
  stencils.scatter(forces, right);
  addMembrane(lattice, -perEdge, displacements, right);
  const multiply = (control: Float64Array, out: Float64Array): void => {
    stencils.gather(control, moved);
    multiplyBlocks(forms, moved, forces);
    stencils.scatter(forces, out.fill(0));
    addMembrane(lattice, perEdge, control, out);
  };
  const change = conjugateGradient(multiply, right, CG_STEPS, (vector, out) => {
    for (let i = 0; i < out.length; i++) out[i] = vector[i] / lumped[i];
  });
  addScaled(displacements, displacements, 1, change);
}

/** Warps the atlas in its own frame, one lattice after another, each on top of the last. */
export class LatticeFit {
  readonly lattices: Lattice[] = [];
  /** 3 per node, of which only the skin's follow the warp. */
  readonly positions: Float64Array;
  /** The root mean square gap before the last round, over the last lattice's cell. */
  gapInCells: number = Infinity;
  private readonly scene: Scene;
  private landmarks: Float64Array;
  private readonly landmarkGoals: Float64Array;
  private round: number = 0;

  /** `scene` must be placed by `alignment` for as long as this is used. */
  constructor(scene: Scene, alignment: Affine, landmarks: LandmarkPairs | undefined = scene.landmarks) {
    this.scene = scene;
    this.positions = scene.atlas.positions.slice();
    this.landmarks = landmarks?.atlas ?? new Float64Array();
    this.landmarkGoals = transformPoints(invertAffine(alignment), landmarks?.patient ?? new Float64Array());
  }

  /** Adds a lattice, and yields it after each round. */
  *refine({ divisions, rounds, pairCount, stiffness }: Level): Generator<Lattice, void, void> {
    const { scene, positions } = this;
    const start = positions.slice();
    const skin = gatherPoints(start, scene.skinNodes);
    const lattice = latticeOver(skin, scene.frame.toFrame, divisions);
    const stencils = new Stencils(lattice, skin);
    const shifts = new Float64Array(skin.length);
    const landmarksAtStart = this.landmarks;
    this.lattices.push(lattice);
    for (let i = 0; i < rounds; i++) {
      const round = { count: pairCount, phase: this.round++, nodeWeight: 1, sampleWeight: 1 };
      const pairs = scene.pair(positions, round, (scene.partial ? 0.02 : 0.2) * scene.radius);
      this.gapInCells = Math.sqrt(pairs.meanSquaredGap()) * scaleOf(lattice.toGrid);
      relax(
        lattice,
        this.pullsOf(pairs, start, landmarksAtStart),
        (scene.scattered ? SCATTERED_STIFFENING : 1) * stiffness + CAUTION * this.gapInCells ** 2,
      );
      stencils.gather(lattice.displacements, shifts);
      for (let at = 0; at < skin.length; at++)
        positions[3 * scene.skinNodes[(at / 3) | 0] + (at % 3)] = skin[at] + shifts[at];
      this.landmarks = applyLattice(lattice, landmarksAtStart);
      yield lattice;
    }
  }

  private pullsOf(pairs: Pairs, start: Float64Array, landmarksAtStart: Float64Array): Pulls {
    const { landmarks, landmarkGoals } = this;
    const first = 3 * pairs.count;
    const length = first + landmarks.length;
    const pulls = {
      sources: new Float64Array(length),
      shifts: new Float64Array(length),
      forms: new Float64Array(2 * length),
    };
    pairs.pointsAt(start, pulls.sources);
    pairs.pointsAt(this.positions, pulls.shifts);
    addScaled(pulls.shifts.subarray(0, first), pairs.goals, -1, pulls.shifts);
    for (let s = 0; s < pairs.count; s++) {
      addToBlock(pulls.forms, s, pairs.normals, 3 * s, pairs.weights[s], SLIP * pairs.weights[s]);
    }
    pulls.sources.set(landmarksAtStart, first);
    addScaled(pulls.shifts.subarray(first), landmarkGoals, -1, landmarks);
    for (let at = first; at < length; at += 3) {
      addToBlock(pulls.forms, at / 3, pulls.shifts, at, 0, (3 * LANDMARK_WEIGHT) / landmarks.length);
    }
    return pulls;
  }
}
