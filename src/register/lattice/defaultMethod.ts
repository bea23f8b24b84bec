import { type Job, type Snapshot, within } from "../../base/job.ts";
import { type Affine, transformPoints } from "../../geometry/affine.ts";
import { diagonalOf, gatherPoints, scatterPoints } from "../../geometry/points.ts";
import type { Registration, RegistrationOptions } from "../scene/registration.ts";
import type { Scene } from "../scene/scene.ts";
import type { Warp } from "../warp/warp.ts";
import { applyLattice, controlPoints } from "./lattice.ts";
import { LatticeFit, type Level } from "./latticeFit.ts";
import { type FitRound, NodeFit } from "./nodeFit.ts";

/** Stiffer lattices fit the surface as well in the end, but put the landmarks in the wrong places. */
const LEVELS: Level[] = [
  { divisions: 3, rounds: 3, pairCount: 200, stiffness: 0.01 },
  { divisions: 6, rounds: 3, pairCount: 300, stiffness: 0.01 },
  { divisions: 12, rounds: 2, pairCount: 600, stiffness: 0.01 },
  { divisions: 24, rounds: 2, pairCount: 1000, stiffness: 0.02 },
  { divisions: 48, rounds: 2, pairCount: 4000, stiffness: 0.05 },
  { divisions: 96, rounds: 2, pairCount: 16_000, stiffness: 0.1 },
];
/** A lattice with cells under this many mean edges bends single elements, which the fit does with more care. */
const FINEST_CELL = 2.2;
/** A level is laid afresh while its gap, in cells, is over this and still falling: small steps composed do not fold. */
const SETTLED_GAP = 0.03;
const MOST_REPEATS = 3;

const ROUGH_ROUND: FitRound = { steps: 5, share: 0.5, stiffness: 0.02 };
const FINE_ROUND: FitRound = { steps: 10, share: 1, stiffness: 0.008 };
/** Fine rounds go on while many elements are under strain, as the skin is then still finding its place. */
const MOST_FINE_ROUNDS = 3;
const CALM_SHARE = 0.02;

/** The warp takes this share of the job's progress. */
const WARP_SHARE = 0.55;

/** Nodes that are not `wanted` stay where they are. */
export function* warpByLattices(
  scene: Scene,
  alignment: Affine,
  wanted?: Uint32Array,
): Job<{ warp: Warp; warped: Float64Array }> {
  const fit = new LatticeFit(scene, alignment);
  const rest = scene.atlas.positions;
  let warped = wanted ? gatherPoints(rest, wanted) : rest;
  const amongAll = (points: Float64Array): Float64Array =>
    wanted ? scatterPoints(points, wanted, rest.slice()) : points;
  const diagonal = diagonalOf(transformPoints(scene.frame.toFrame, gatherPoints(rest, scene.skinNodes)));
  const levels = LEVELS.filter(({ divisions }, i) => i < 2 || diagonal / divisions > FINEST_CELL * scene.meanEdge);
  for (const [i, level] of levels.entries()) {
    for (let repeat = 0, round = 0, before = Infinity; repeat < MOST_REPEATS; repeat++) {
      for (const lattice of fit.refine(level)) {
        const snapshot = (): Snapshot => ({
          positions: amongAll(applyLattice(lattice, warped)),
          lattice: { points: controlPoints(lattice), size: lattice.size },
        });
        yield { stage: "Warping", fraction: (WARP_SHARE * (i + 1 - 0.6 ** ++round)) / levels.length, snapshot };
      }
      warped = applyLattice(fit.lattices[fit.lattices.length - 1], warped);
      if (fit.gapInCells < SETTLED_GAP || fit.gapInCells > 0.9 * before) break;
      before = fit.gapInCells;
    }
  }
  return { warp: fit.lattices.map((lattice) => ({ kind: "lattice", ...lattice })), warped: amongAll(warped) };
}

/** Moves the nodes at `positions` onto the patient, in place. */
function* fitNodes(scene: Scene, positions: Float64Array): Job<void> {
  const nodes = new NodeFit(scene, positions);
  for (let round = 0; round <= MOST_FINE_ROUNDS; round++) {
    const strainedShare = nodes.step(round ? FINE_ROUND : ROUGH_ROUND, round);
    yield { stage: "Fitting", fraction: 1 - 0.4 ** (round + 1), snapshot: () => ({ positions: positions.slice() }) };
    if (round > 0 && strainedShare < CALM_SHARE) return;
  }
}

/** Lattices from coarse to fine, and then the nodes themselves. */
export function* registerByDefault(
  scene: Scene,
  alignment: Affine,
  { wanted }: RegistrationOptions,
): Job<Registration> {
  const { warp, warped } = yield* warpByLattices(scene, alignment, wanted);
  yield* within(fitNodes(scene, warped), WARP_SHARE, 1);
  return { warp, positions: warped };
}
