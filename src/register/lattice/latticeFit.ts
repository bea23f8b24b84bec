import { type Affine, invertAffine, scaleOf, transformPoints } from "../../geometry/affine.ts";
import { gatherPoints, scatterPoints } from "../../geometry/points.ts";
import { addScaled } from "../../geometry/vectors.ts";
import type { Pairs } from "../scene/pairs.ts";
import type { LandmarkPairs, Scene } from "../scene/scene.ts";
import { applyLattice, type Lattice, latticeOver, type Pulls, relaxLattice } from "./lattice.ts";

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
/** All landmarks together, against 2 for the surfaces: people place them a few millimetres apart, and the surface is surer. */
const LANDMARK_WEIGHT = 0.02;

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
    const landmarksAtStart = this.landmarks;
    this.lattices.push(lattice);
    for (let i = 0; i < rounds; i++) {
      const round = { count: pairCount, phase: this.round++, nodeWeight: 1, sampleWeight: 1 };
      const pairs = scene.pair(positions, round, (scene.partial ? 0.02 : 0.2) * scene.radius);
      this.gapInCells = Math.sqrt(pairs.meanSquaredGap()) * scaleOf(lattice.toGrid);
      relaxLattice(
        lattice,
        this.pullsOf(pairs, start, landmarksAtStart),
        (scene.scattered ? SCATTERED_STIFFENING : 1) * stiffness + CAUTION * this.gapInCells ** 2,
      );
      scatterPoints(applyLattice(lattice, skin), scene.skinNodes, positions);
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
      normals: new Float64Array(length),
      along: new Float64Array(length / 3),
      everywhere: new Float64Array(length / 3).fill((3 * LANDMARK_WEIGHT) / landmarks.length),
    };
    pairs.pointsAt(start, pulls.sources);
    pairs.pointsAt(this.positions, pulls.shifts);
    addScaled(pulls.shifts.subarray(0, first), pairs.goals, -1, pulls.shifts);
    pulls.normals.set(pairs.normals.subarray(0, first));
    pulls.along.set(pairs.weights.subarray(0, pairs.count));
    for (let s = 0; s < pairs.count; s++) pulls.everywhere[s] = SLIP * pairs.weights[s];
    pulls.sources.set(landmarksAtStart, first);
    addScaled(pulls.shifts.subarray(first), landmarkGoals, -1, landmarks);
    return pulls;
  }
}
