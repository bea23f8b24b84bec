import {
  type Affine,
  chain,
  fitSimilarity,
  rotation,
  scaleOf,
  scaling,
  transformPoints,
  translation,
} from "../../../geometry/affine.ts";
import { centroidOf, diagonalOf } from "../../../geometry/points.ts";
import { distance, scale, type Vec3 } from "../../../geometry/vec3.ts";
import type { Frame } from "./frames.ts";

/** Interpolates linearly, from `from` at 0 to `to` at 1. */
export function mix(from: ArrayLike<number>, to: ArrayLike<number>, t: number): Float64Array {
  const mixed = new Float64Array(from.length);
  for (let i = 0; i < mixed.length; i++) mixed[i] = from[i] + t * (to[i] - from[i]);
  return mixed;
}

/** The turn in a similarity that does not mirror. */
function turnOf(similarity: Affine): { axis: Vec3; angle: number } {
  const at = (row: number, column: number): number => similarity[4 * row + column] / scaleOf(similarity);
  const cosine = Math.max(-1, Math.min(1, (at(0, 0) + at(1, 1) + at(2, 2) - 1) / 2));
  const skew: Vec3 = [at(2, 1) - at(1, 2), at(0, 2) - at(2, 0), at(1, 0) - at(0, 1)];
  if (cosine > -0.999) return { axis: skew, angle: Math.acos(cosine) };
  // At half a turn the skew part vanishes, and every column of R + I lies along the axis.
  const longest = [0, 1, 2].reduce((a, b) => (at(b, b) > at(a, a) ? b : a));
  return { axis: [0, 1, 2].map((row) => at(row, longest) + Number(row === longest)) as Vec3, angle: Math.acos(cosine) };
}

export interface Tween {
  /** The positions at `t`, from 0 to 1. */
  at: (t: number) => Float64Array;
  /** Whether the mesh moves as a whole, and far: turned, flipped, or carried across the view. */
  travels: boolean;
}

/** Straight lines would crush a mesh that turns, so its motion as a whole is split off and played as a turn. */
export function tween(first: Frame, second: Frame): Tween {
  const from = new Float64Array(first.positions);
  const to = new Float64Array(second.positions);
  const start = centroidOf(from);
  const end = centroidOf(to);
  const flip = first.mirrored === second.mirrored ? 1 : -1;
  const similarity = fitSimilarity(transformPoints(scaling(flip, 1, 1), from), to);
  const { axis, angle } = turnOf(similarity);
  const moved = (t: number): Float64Array =>
    transformPoints(
      chain(
        translation(scale(start, -1)),
        scaling(1 + t * (flip - 1), 1, 1),
        scaling(scaleOf(similarity) ** t),
        rotation(axis, t * angle),
        translation([...mix(start, end, t)] as Vec3),
      ),
      from,
    );
  const travels = flip < 0 || angle > 0.15 || distance(start, end) > 0.05 * diagonalOf(to);
  if (!travels) return { travels, at: (t: number) => mix(from, to, t) };
  const arrived = moved(1);
  return {
    travels,
    at: (t: number): Float64Array => {
      const eased = t * t * (3 - 2 * t);
      return moved(eased).map((value, i) => value + eased * (to[i] - arrived[i]));
    },
  };
}
