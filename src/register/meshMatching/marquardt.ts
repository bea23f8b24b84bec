import { type Affine, chain, IDENTITY, rotation, transformPoints, translation } from "../../geometry/affine.ts";
import { conjugateGradient } from "../../geometry/conjugateGradient.ts";
import { solveDense } from "../../geometry/dense.ts";
import { gatherPoints } from "../../geometry/points.ts";
import { cross, dot, length, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { addToBlock, multiplyBlocks } from "../../geometry/vectors.ts";
import type { Pairs } from "../scene/pairs.ts";
import type { Scene } from "../scene/scene.ts";
import { addField, addLoads, type Basis, type Field } from "./fields.ts";

const MOST_ITERATIONS = 12;
/** An iteration that gains less than this share of the energy is the last. */
const LEAST_GAIN = 0.01;
const CG_STEPS = 25;
const MOST_PAIRS = 5000;

/** A least-squares fit to the patient in some parameters. */
interface Model<Parameters> {
  /** 3 per node; only the skin's need be right. */
  positionsAt: (parameters: Parameters) => Float64Array;
  regularisation: (parameters: Parameters) => number;
  /** The damped Gauss-Newton step from `parameters`, at which the nodes are at `positions` and the pairs were made. */
  stepper: (parameters: Parameters, positions: Float64Array, pairs: Pairs) => (damping: number) => Parameters;
}

/** From the atlas's nodes to the patient, as in the paper; the other way if the patient shows only a part. */
function pairUp(scene: Scene, positions: Float64Array): { pairs: Pairs; misfit: number } {
  const reverse = Number(scene.matches.some(({ coverage }) => coverage.unseen && !coverage.beyond));
  const pairs = scene.pair(
    positions,
    { count: MOST_PAIRS, phase: 0, nodeWeight: 1 - reverse, sampleWeight: reverse },
    scene.radius / 5,
  );
  return { pairs, misfit: pairs.meanSquaredGap() };
}

/** Levenberg-Marquardt on Σ distance² + regularisation. Closest points are found anew for each trial. */
function marquardt<Parameters>(scene: Scene, model: Model<Parameters>, start: Parameters): Parameters {
  let best = start;
  let positions = model.positionsAt(best);
  const first = pairUp(scene, positions);
  let energy = first.misfit + model.regularisation(best);
  let step = model.stepper(best, positions, first.pairs);
  for (let iteration = 0, damping = 0.01; iteration < MOST_ITERATIONS; iteration++) {
    const trial = step(damping);
    positions = model.positionsAt(trial);
    const { pairs, misfit } = pairUp(scene, positions);
    const gain = energy - misfit - model.regularisation(trial);
    damping *= gain > 0 ? 0.3 : 10;
    if (!(gain > 0)) continue;
    best = trial;
    if (gain < LEAST_GAIN * energy) break;
    energy -= gain;
    step = model.stepper(best, positions, pairs);
  }
  return best;
}

export function fitRigid(scene: Scene): Affine {
  const { centre } = scene.frame;
  const stepper = (motion: Affine, positions: Float64Array, pairs: Pairs): ((damping: number) => Affine) => {
    const matrix = new Float64Array(36);
    const right = new Float64Array(6);
    const points = pairs.pointsAt(positions);
    for (let s = 0; s < pairs.count; s++) {
      const point = pointAt(points, s);
      const normal = pointAt(pairs.normals, s);
      const row = [...cross(scale(subtract(point, centre), 1 / scene.radius), normal), ...normal];
      const gap = dot(normal, subtract(pointAt(pairs.goals, s), point));
      for (let i = 0; i < 6; i++) {
        right[i] += pairs.weights[s] * row[i] * gap;
        for (let j = 0; j < 6; j++) matrix[6 * i + j] += pairs.weights[s] * row[i] * row[j];
      }
    }
    return (damping: number): Affine => {
      const change =
        solveDense(
          matrix.map((value, at) => (at % 7 ? value : value * (1 + damping))),
          right,
          6,
        ) ?? new Float64Array(6);
      const turn: Vec3 = scale(pointAt(change, 0), 1 / scene.radius);
      return chain(
        motion,
        translation(scale(centre, -1)),
        rotation(turn, length(turn)),
        translation(centre),
        translation(pointAt(change, 1)),
      );
    };
  };
  return marquardt(
    scene,
    { positionsAt: (motion) => transformPoints(motion, scene.atlas.positions), regularisation: () => 0, stepper },
    IDENTITY,
  );
}

/** Fits a field's coefficients, from the nodes at `from`. `stiffness` weighs each function's squared coefficient. */
export function fitField<Kind extends Field>(
  scene: Scene,
  from: Float64Array,
  field: Kind,
  basisOf: (field: Kind, points: Float64Array) => Basis,
  stiffness: (column: number) => number,
): Kind {
  const { skinNodes } = scene;
  const skin = gatherPoints(from, skinNodes);
  const skinBasis = basisOf(field, skin);
  const weights = field.coefficients.map((_, at) => stiffness(Math.floor(at / 3)));
  const positionsAt = (coefficients: Float64Array): Float64Array => {
    const positions = from.slice();
    addField(skinBasis, coefficients, skin.slice()).forEach((value, at) => {
      positions[3 * skinNodes[Math.floor(at / 3)] + (at % 3)] = value;
    });
    return positions;
  };
  const stepper = (
    coefficients: Float64Array,
    positions: Float64Array,
    pairs: Pairs,
  ): ((damping: number) => Float64Array) => {
    const basis = basisOf(field, pairs.pointsAt(from));
    const shifts = pairs.pointsAt(positions).map((value, at) => pairs.goals[at] - value);
    const forms = new Float64Array(6 * pairs.count);
    const forces = new Float64Array(shifts.length);
    for (let s = 0; s < pairs.count; s++) addToBlock(forms, s, pairs.normals, 3 * s, pairs.weights[s], 0);
    multiplyBlocks(forms, shifts, forces);
    const right = addLoads(
      basis,
      forces,
      weights.map((weight, at) => -weight * coefficients[at]),
    );
    const squared = { ...basis, values: basis.values.map((value) => value * value) };
    const diagonal = addLoads(
      squared,
      forces.map((_, at) => pairs.weights[Math.floor(at / 3)] / 3),
      weights.slice(),
    );
    return (damping: number): Float64Array => {
      const multiply = (vector: Float64Array, out: Float64Array): void => {
        multiplyBlocks(forms, addField(basis, vector, shifts.fill(0)), forces);
        for (let at = 0; at < out.length; at++) out[at] = (weights[at] + damping * diagonal[at]) * vector[at];
        addLoads(basis, forces, out);
      };
      const change = conjugateGradient(multiply, right, CG_STEPS, (vector, out) =>
        out.set(vector.map((value, at) => value / diagonal[at])),
      );
      return change.map((value, at) => value + coefficients[at]);
    };
  };
  const regularisation = (coefficients: Float64Array): number =>
    coefficients.reduce((sum, value, at) => sum + weights[at] * value * value, 0);
  return { ...field, coefficients: marquardt(scene, { positionsAt, regularisation, stepper }, field.coefficients) };
}
