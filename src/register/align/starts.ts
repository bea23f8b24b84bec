import {
  type Affine,
  chain,
  fitSimilarity,
  invertAffine,
  type PrincipalFrame,
  principalFrame,
  rotation,
  scaling,
  transformPoints,
  translation,
} from "../../geometry/affine.ts";
import { centroidOf, distanceBetween, gatherPoints } from "../../geometry/points.ts";
import { distance, length, scale, type Vec3 } from "../../geometry/vec3.ts";

// Poses to start closest-point iteration from. `handedness` lists +1, −1 for a mirror image, or both.

/** Two axes whose spreads are closer than this may swap or mix from one patient to the next. */
const LIKE_SPREAD = 0.75;
/** Places on the whole at which a part is tried. */
const PART_PLACES = 10;

const turnsAbout = (axis: 0 | 1 | 2, count: number): Affine[] =>
  Array.from({ length: count }, (_, i) =>
    rotation([+(axis === 0), +(axis === 1), +(axis === 2)], (2 * Math.PI * i) / count),
  );

const products = (first: Affine[], then: Affine[]): Affine[] => first.flatMap((a) => then.map((b) => chain(a, b)));

/** Turns between two principal frames: the four flips, and more about any axis that leaves the other two in doubt. */
function doubtfulTurns(a: PrincipalFrame, b: PrincipalFrame, doubtAll: boolean = false): Affine[] {
  const alike = (i: number): boolean => [a, b].some(({ spread }) => spread[i + 1] > LIKE_SPREAD * spread[i]);
  const aboutLong = products(turnsAbout(0, doubtAll || alike(1) ? 6 : 2), turnsAbout(2, 2));
  if (!alike(0)) return aboutLong;
  if (!doubtAll && !alike(1)) return products(turnsAbout(2, 6), turnsAbout(0, 2));
  const cycle = rotation([1, 1, 1], (2 * Math.PI) / 3);
  return [...aboutLong, ...products(aboutLong, [cycle, invertAffine(cycle)])];
}

function between(
  from: PrincipalFrame,
  to: PrincipalFrame,
  turns: Affine[],
  handedness: number[],
  size: number,
): Affine[] {
  const back = invertAffine(to.toFrame);
  return handedness.flatMap((sign) =>
    turns.map((turn) => chain(from.toFrame, scaling(size, size, sign * size), turn, back)),
  );
}

/** For two complete shapes. */
export function wholeStarts(
  moving: PrincipalFrame,
  fixed: PrincipalFrame,
  handedness: number[],
  doubtAll: boolean = false,
): Affine[] {
  return between(
    moving,
    fixed,
    doubtfulTurns(moving, fixed, doubtAll),
    handedness,
    length(fixed.spread) / length(moving.spread),
  );
}

/** The moving shape as it lies, or mirrored across x, enlarged by `size` and with `from` on `to`. */
export function lyingStarts(from: Vec3, to: Vec3, handedness: number[], size: number): Affine[] {
  return handedness.map((sign) =>
    chain(translation(scale(from, -1)), scaling(sign * size, size, size), translation(to)),
  );
}

export function landmarkStarts(moving: Float64Array, fixed: Float64Array, handedness: number[]): Affine[] {
  return handedness.map((sign) =>
    chain(scaling(sign, 1, 1), fitSimilarity(transformPoints(scaling(sign, 1, 1), moving), fixed)),
  );
}

/** Indices of `count` points, each as far as can be from those before it. */
function spreadOut(points: Float64Array, count: number): number[] {
  const centre = Float64Array.from(centroidOf(points));
  const gaps = new Float64Array(points.length / 3).map((_, i) => distanceBetween(points, i, centre, 0));
  return Array.from({ length: count }, () => {
    const furthest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
    for (let i = 0; i < gaps.length; i++) gaps[i] = Math.min(gaps[i], distanceBetween(points, i, points, furthest));
    return furthest;
  });
}

/** The frame of the points nearest to point `seed`, as many as make up a patch of this root mean square radius. */
function patchFrame(points: Float64Array, seed: number, radius: number): PrincipalFrame {
  const gaps = new Float64Array(points.length / 3).map((_, i) => distanceBetween(points, i, points, seed));
  const nearest = gatherPoints(
    points,
    new Uint32Array(gaps.length).map((_, i) => i).sort((a, b) => gaps[a] - gaps[b]),
  );
  const frameOf = (count: number): PrincipalFrame => principalFrame(nearest.subarray(0, 3 * count));
  let few = Math.min(8, gaps.length);
  let many = gaps.length;
  while (many > 1.05 * few + 1) {
    const count = (few + many) >> 1;
    if (length(frameOf(count).spread) < radius) few = count;
    else many = count;
  }
  return frameOf(many);
}

/** For a fixed shape that is some part of the moving one, once that is enlarged by `size`. */
export function partStarts(whole: Float64Array, part: PrincipalFrame, handedness: number[], size: number): Affine[] {
  const radius = length(part.spread) / size;
  const patches = spreadOut(whole, PART_PLACES).map((seed) => patchFrame(whole, seed, radius));
  const distinct = patches.filter((patch, i) =>
    patches.slice(0, i).every((other) => distance(patch.centre, other.centre) > 0.2 * radius),
  );
  return distinct.flatMap((patch) => between(patch, part, doubtfulTurns(patch, part, true), handedness, size));
}
