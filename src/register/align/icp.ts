import { kernels } from "../../base/kernels.ts";
import { type Affine, chain, invertAffine, rotation, scaleOf, scaling, translation } from "../../geometry/affine.ts";
import { solveDense } from "../../geometry/dense.ts";
import { exponential } from "../../geometry/portable.ts";
import { length, scale, type Vec3 } from "../../geometry/vec3.ts";
import type { SampledShape } from "./sampledShape.ts";

/** Shapes to bring together, label by label. Gaps are measured in the fixed frame, so that shrinking gains nothing. */
export interface IcpProblem {
  moving: SampledShape[];
  fixed: SampledShape[];
  /** The centre and radius are those of the fixed shapes. */
  centre: Vec3;
  radius: number;
  /** The fixed shapes are only a part of the moving ones, and may have strays. */
  partial: boolean;
  /** Paired points, 3 per pair. */
  landmarks?: { moving: Float64Array; fixed: Float64Array };
}

export interface Pose {
  /** From the moving frame to the fixed one. */
  matrix: Affine;
  /** A root mean square misfit of places and normals, as a share of the radius. */
  misfit: number;
}

/** With partial data, a gap of this share of the radius counts half. */
const STRAY_GAP = 0.15;
/** All landmarks together weigh this much, against 1 for the surfaces. */
const LANDMARK_WEIGHT = 0.1;

/** The step that a pass's `sums` ask for as a similarity, cut short where the linear model cannot be trusted. */
function stepOf(sums: Float64Array): Affine {
  const matrix = sums.subarray(0, 49);
  for (let i = 0; i < 7; i++) {
    matrix[8 * i] += 1e-9;
    for (let j = 0; j < i; j++) matrix[7 * i + j] = matrix[7 * j + i];
  }
  const step = solveDense(matrix, sums.subarray(49, 56), 7) ?? new Float64Array(7);
  const turn: Vec3 = [step[0], step[1], step[2]];
  const share = Math.min(1, 0.5 / length(turn), 0.15 / Math.abs(step[6]));
  const shift = scale([step[3], step[4], step[5]], share);
  return chain(rotation(turn, share * length(turn)), scaling(exponential(share * step[6])), translation(shift));
}

/** Iterates closest points from `start`, with `count` samples each way. A mirror image stays one. */
export function refinePose(problem: IcpProblem, start: Affine, count: number, steps: number): Pose {
  const { moving, fixed, partial, landmarks } = problem;
  const toUnit = chain(translation(scale(problem.centre, -1)), scaling(1 / problem.radius));
  const fromUnit = invertAffine(toUnit);
  const weight = 1 / (moving.length * (partial ? 1 : 2));
  const softness = partial ? 1 / (STRAY_GAP * STRAY_GAP) : 0;
  for (let step = 0, matrix = start; ; step++) {
    // kernels/fit/icp.ts lays out the pass and its sums.
    const pass = new Float64Array(
      chain(matrix, toUnit).concat(toUnit, matrix, invertAffine(matrix), 1 / scaleOf(matrix), softness),
    );
    const sums = new Float64Array(57);
    for (let label = 0; label < moving.length; label++) {
      for (const fromFixed of partial ? [true] : [true, false]) {
        const { points, normals } = (fromFixed ? fixed : moving)[label].some(count);
        const { heap, address } = (fromFixed ? moving : fixed)[label];
        heap.kernels.addShapePairs(address, points, normals, fromFixed, pass, weight, sums);
      }
    }
    if (landmarks) kernels.addLandmarkPairs(landmarks.moving, landmarks.fixed, pass, LANDMARK_WEIGHT, sums);
    if (step === steps) return { matrix, misfit: Math.sqrt(sums[56]) };
    matrix = chain(matrix, toUnit, stepOf(sums), fromUnit);
  }
}
