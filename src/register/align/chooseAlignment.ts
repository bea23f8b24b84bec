import type { Job } from "../../base/job.ts";
import {
  type Affine,
  chain,
  invertAffine,
  isMirrored,
  scaleOf,
  transformPoint,
  transformPoints,
} from "../../geometry/affine.ts";
import { distance } from "../../geometry/vec3.ts";
import { LatticeFit, type Level } from "../lattice/latticeFit.ts";
import type { Scene } from "../scene/scene.ts";
import { type Alignment, findAlignments } from "./findAlignments.ts";

/** Poses whose misfit is within this factor of the best are too close to call without a warp. */
const CLOSE_CALL = { whole: 1.15, part: 1.6 };
const MOST_FINALISTS = 4;
/** A symmetric organ fits as well mirrored, which would swap its left and right sets. A true other side wins by twofold. */
const MIRROR_HANDICAP = 1.15;
/** A half turn adds this share to the misfit, since scans mostly share a frame. */
const TURN_HANDICAP = 0.03;

/** A finalist that scores within this factor of the winner may well be the true pose. */
const DOUBTFUL = 1.45;
/** Poses that differ by less than this `turnOf` (45°), and this share of the atlas's radius, end alike. */
const LIKE = { turn: 0.146, shift: 0.25 };

/** The squared sine of half a similarity's angle: 1 for a half turn. A mirror image is taken back across x first. */
const turnOf = (matrix: Affine): number =>
  (3 - ((isMirrored(matrix) ? -matrix[0] : matrix[0]) + matrix[5] + matrix[10]) / scaleOf(matrix)) / 4;

const handicap = ({ matrix }: Alignment): number =>
  (isMirrored(matrix) ? MIRROR_HANDICAP : 1) * (1 + TURN_HANDICAP * turnOf(matrix));

/** How a pose that fits almost as well differs from the chosen one. */
export type Rival = "mirrored" | "turned" | "shifted";

function rivalOf({ frame, radius, partial }: Scene, chosen: Affine, other: Affine): Rival | undefined {
  // A whole organ that fits its own mirror image is symmetric. A turned rival is no doubt where the patient lies as the atlas does.
  const between = chain(other, invertAffine(chosen));
  if (isMirrored(between)) return partial || isMirrored(chosen) ? "mirrored" : undefined;
  if (turnOf(between) > LIKE.turn) return turnOf(chosen) > LIKE.turn ? "turned" : undefined;
  return distance(transformPoint(between, frame.centre), frame.centre) > LIKE.shift * radius ? "shifted" : undefined;
}

const TRIAL_LEVELS: Level[] = [
  { divisions: 3, rounds: 3, pairCount: 250, stiffness: 0.02 },
  { divisions: 7, rounds: 3, pairCount: 400, stiffness: 0.04 },
];

function enter(scene: Scene, alignment: Alignment): void {
  for (const { coverage } of scene.matches) coverage.beyond = !!alignment.atlasIsPart;
  scene.place(alignment.matrix);
}

/** The gap that a stiff warp leaves, in the patient's unit: the right pose needs no contortions to fit. */
function trialGap(scene: Scene, alignment: Alignment): number {
  enter(scene, alignment);
  const fit = new LatticeFit(scene, alignment.matrix);
  for (const level of TRIAL_LEVELS) Array.from(fit.refine(level));
  const gaps = scene.matches.map((match) =>
    match.roughGap(fit.positions, alignment.atlasIsPart ? "atlas" : scene.partial ? "patient" : "both"),
  );
  return (scaleOf(alignment.matrix) * gaps.reduce((sum, gap) => sum + gap)) / gaps.length;
}

/** Finds the similarity from the atlas to the patient, and leaves the scene placed by it. */
export function* chooseAlignment(
  scene: Scene,
  handedness: number[],
  start?: Affine,
): Job<Alignment & { rivals: Rival[] }> {
  const candidates = findAlignments(scene, handedness, start)
    .map((found) => ({ ...found, misfit: found.misfit * handicap(found) }))
    .sort((a, b) => a.misfit - b.misfit);
  const finalists = candidates
    .filter(({ misfit }) => misfit <= CLOSE_CALL[scene.partial ? "part" : "whole"] * candidates[0].misfit)
    .slice(0, MOST_FINALISTS);
  const scores: number[] = [];
  for (const [i, candidate] of finalists.entries()) {
    scores.push(finalists.length > 1 ? trialGap(scene, candidate) * candidate.misfit : 0);
    yield { stage: "Aligning", fraction: (i + 1) / (finalists.length + 1) };
  }
  const lowest = Math.min(...scores);
  const best = finalists[scores.indexOf(lowest)] ?? candidates[0];
  const rivals = finalists
    .filter((_, i) => scores[i] <= DOUBTFUL * lowest)
    .flatMap(({ matrix }) => rivalOf(scene, best.matrix, matrix) ?? []);
  enter(scene, best);
  const snapshot = () => ({
    positions: transformPoints(best.matrix, scene.atlas.positions),
    mirrored: isMirrored(best.matrix),
  });
  yield { stage: "Aligning", fraction: 1, snapshot };
  return { ...best, rivals };
}
