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

/** Point-to-point pull beside point-to-plane: enough to steer a far start, too little to hold up sliding along a shaft. */
const SLIP = 0.03;
/** Normals at right angles count as a gap of this share of the radius. */
const NORMAL_GAP = 0.04;
/** With partial data, a gap of this share of the radius counts half. */
const STRAY_GAP = 0.15;
/** All landmarks together weigh this much, against 1 for the surfaces. */
const LANDMARK_WEIGHT = 0.1;

/** Normal equations in a small turn (3), shift (3) and growth (1) about the centre, with lengths in radii. */
class Equations {
  readonly matrix: Float64Array = new Float64Array(49);
  readonly right: Float64Array = new Float64Array(7);
  /** The pair to add: the moving point (3), its goal less itself (3), a unit normal or zero (3), and two weights. */
  readonly pair: Float64Array = new Float64Array(11);
  private readonly row: Float64Array = new Float64Array(7);

  /** Adds along × (n · r)² + everywhere × |r|². Only the upper triangle is filled. */
  add(): void {
    const { matrix, right, row, pair } = this;
    const x = pair[0];
    const y = pair[1];
    const z = pair[2];
    row[0] = y * pair[8] - z * pair[7];
    row[1] = z * pair[6] - x * pair[8];
    row[2] = x * pair[7] - y * pair[6];
    row[3] = pair[6];
    row[4] = pair[7];
    row[5] = pair[8];
    row[6] = x * pair[6] + y * pair[7] + z * pair[8];
    const gap = pair[3] * pair[6] + pair[4] * pair[7] + pair[5] * pair[8];
    for (let i = 0; i < 7; i++) {
      const weighted = pair[9] * row[i];
      right[i] += weighted * gap;
      for (let j = i; j < 7; j++) matrix[7 * i + j] += weighted * row[j];
    }
    const w = pair[10];
    const squared = x * x + y * y + z * z;
    for (let i = 0; i < 3; i++) {
      const j = (i + 1) % 3;
      const k = (i + 2) % 3;
      matrix[8 * i] += w * squared;
      for (let l = i; l < 3; l++) matrix[7 * i + l] -= w * pair[i] * pair[l];
      matrix[7 * i + 3 + j] -= w * pair[k];
      matrix[7 * i + 3 + k] += w * pair[j];
      matrix[8 * (3 + i)] += w;
      matrix[7 * (3 + i) + 6] += w * pair[i];
      right[i] += w * (pair[j] * pair[3 + k] - pair[k] * pair[3 + j]);
      right[3 + i] += w * pair[3 + i];
      right[6] += w * pair[i] * pair[3 + i];
    }
    matrix[48] += w * squared;
  }

  /** The step as a similarity, cut short where the linear model cannot be trusted. */
  solve(): Affine {
    const { matrix, right } = this;
    for (let i = 0; i < 7; i++) {
      matrix[8 * i] += 1e-9;
      for (let j = 0; j < i; j++) matrix[7 * i + j] = matrix[7 * j + i];
    }
    const step = solveDense(matrix, right, 7) ?? new Float64Array(7);
    const turn: Vec3 = [step[0], step[1], step[2]];
    const share = Math.min(1, 0.5 / length(turn), 0.15 / Math.abs(step[6]));
    const shift = scale([step[3], step[4], step[5]], share);
    return chain(rotation(turn, share * length(turn)), scaling(exponential(share * step[6])), translation(shift));
  }
}

/** One pass over the pairs: sums the misfit, and the equations for a better pose. */
class Pass {
  readonly equations: Equations = new Equations();
  misfit: number = 0;
  /** Into the fixed frame about its centre, in radii; and from one shape's frame to the other's. */
  private readonly fromMoving: Float64Array;
  private readonly fromFixed: Float64Array;
  private readonly forth: Float64Array;
  private readonly back: Float64Array;
  private readonly shrink: number;
  private readonly softness: number;
  private readonly point: Float64Array = new Float64Array(3);

  constructor(matrix: Affine, toUnit: Affine, partial: boolean) {
    this.fromMoving = Float64Array.from(chain(matrix, toUnit));
    this.fromFixed = Float64Array.from(toUnit);
    this.forth = Float64Array.from(matrix);
    this.back = Float64Array.from(invertAffine(matrix));
    this.shrink = 1 / scaleOf(matrix);
    this.softness = partial ? 1 / STRAY_GAP ** 2 : 0;
  }

  /** Pairs about `count` samples of one shape with their nearest in the other. */
  addShapes(moving: SampledShape, fixed: SampledShape, fromFixed: boolean, count: number, weight: number): void {
    const { point, forth } = this;
    const { pair } = this.equations;
    const [from, to, m] = fromFixed ? [fixed, moving, this.back] : [moving, fixed, forth];
    const total = from.points.length / 3;
    const used = Math.min(count, total);
    for (let n = 0; n < used; n++) {
      const own = 3 * Math.floor(((n + 0.5) * total) / used);
      for (let k = 0; k < 3; k++) {
        point[k] =
          m[4 * k] * from.points[own] +
          m[4 * k + 1] * from.points[own + 1] +
          m[4 * k + 2] * from.points[own + 2] +
          m[4 * k + 3];
      }
      const other = 3 * to.nearest(point);
      const a = fromFixed ? other : own;
      const b = fromFixed ? own : other;
      this.loadPair(moving.points, a, fixed.points, b);
      let cosine = 0;
      let normals = 0;
      for (let k = 0; k < 3; k++) {
        const turned =
          forth[4 * k] * moving.normals[a] +
          forth[4 * k + 1] * moving.normals[a + 1] +
          forth[4 * k + 2] * moving.normals[a + 2];
        pair[6 + k] = this.shrink * turned;
        cosine += pair[6 + k] * fixed.normals[b + k];
        normals += pair[6 + k] * pair[6 + k] + fixed.normals[b + k] * fixed.normals[b + k];
      }
      // The plane is the one that was searched for, unless a cloud has none.
      const both = normals > 1.5;
      if (both ? !fromFixed : pair[6] === 0 && pair[7] === 0 && pair[8] === 0) {
        for (let k = 0; k < 3; k++) pair[6 + k] = fixed.normals[b + k];
      }
      const along = pair[3] * pair[6] + pair[4] * pair[7] + pair[5] * pair[8];
      const squared = along * along + SLIP * (pair[3] * pair[3] + pair[4] * pair[4] + pair[5] * pair[5]);
      const trust = 1 / (1 + this.softness * squared);
      this.misfit += (weight / used) * (trust * squared + (both ? NORMAL_GAP * NORMAL_GAP * (1 - cosine * cosine) : 0));
      pair[9] = (weight / used) * trust * trust;
      pair[10] = SLIP * pair[9];
      this.equations.add();
    }
  }

  addLandmarks(moving: Float64Array, fixed: Float64Array): void {
    const { pair } = this.equations;
    for (let at = 0; at < moving.length; at += 3) {
      this.loadPair(moving, at, fixed, at);
      pair[9] = 0;
      pair[10] = (3 * LANDMARK_WEIGHT) / moving.length;
      this.misfit += pair[10] * (pair[3] * pair[3] + pair[4] * pair[4] + pair[5] * pair[5]);
      this.equations.add();
    }
  }

  private loadPair(moving: Float64Array, a: number, fixed: Float64Array, b: number): void {
    const { fromMoving: m, fromFixed: f } = this;
    const { pair } = this.equations;
    for (let k = 0; k < 3; k++) {
      pair[k] = m[4 * k] * moving[a] + m[4 * k + 1] * moving[a + 1] + m[4 * k + 2] * moving[a + 2] + m[4 * k + 3];
      pair[3 + k] = f[5 * k] * fixed[b + k] + f[4 * k + 3] - pair[k];
    }
  }
}

/** Iterates closest points from `start`, with `count` samples each way. A mirror image stays one. */
export function refinePose(problem: IcpProblem, start: Affine, count: number, steps: number): Pose {
  const { moving, fixed, partial, landmarks } = problem;
  const toUnit = chain(translation(scale(problem.centre, -1)), scaling(1 / problem.radius));
  const fromUnit = invertAffine(toUnit);
  const weight = 1 / (moving.length * (partial ? 1 : 2));
  for (let step = 0, matrix = start; ; step++) {
    const pass = new Pass(matrix, toUnit, partial);
    for (let label = 0; label < moving.length; label++) {
      pass.addShapes(moving[label], fixed[label], true, count, weight);
      if (!partial) pass.addShapes(moving[label], fixed[label], false, count, weight);
    }
    if (landmarks) pass.addLandmarks(landmarks.moving, landmarks.fixed);
    if (step === steps) return { matrix, misfit: Math.sqrt(pass.misfit) };
    matrix = chain(matrix, toUnit, pass.equations.solve(), fromUnit);
  }
}
