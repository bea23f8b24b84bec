import { minimize, type Objective } from "../../geometry/lbfgs.ts";
import { fractionalPower, power } from "../../geometry/portable.ts";
import { measureTriangles } from "../../geometry/triangles.ts";
import { addScaled } from "../../geometry/vectors.ts";
import type { Target } from "../../register/scene/target.ts";
import { type Faces, faceCoefficients, outerFaces, tessellate } from "../faces.ts";
import { addToParameters, coefficientsOf, type HermiteMesh } from "../hermiteMesh.ts";
import { updateScaleFactors } from "../scaleFactors.ts";
import { addQuadratic, type Profile, profileOf, Skyline, slotsOfElement } from "../skyline.ts";
import { FACE_TERMS, sobolevMatrix, VOLUME_TERMS } from "../sobolev.ts";
import { isReady, measureHermite } from "../validity.ts";
import { DataTerm, pullsToSurface } from "./dataTerm.ts";
import { FoldPenalty } from "./foldPenalty.ts";
import { type Projections, project, rmsBetween } from "./projection.ts";

export interface FaceFitOptions {
  /** α₁ to α₅: length and curvature along a face's two directions, and area. A data point weighs 1. */
  sobolev?: readonly number[];
  /** Times that the data is projected and the faces are solved for. */
  rounds?: number;
  /** The mesh has been fitted already, so it need not start stiff. */
  resumes?: boolean;
}

/** Enough to bridge the gaps between slices, and too little to round off what the data shows. */
export const DEFAULT_SOBOLEV: readonly number[] = [0.004, 0.004, 0.004, 0.004, 0.008];
export const DEFAULT_ROUNDS = 8;

/** The first round is this much stiffer than the last, so that the mesh finds the shape before its details. */
const FIRST_STIFFNESS = 300;
/** The inside has no data. It follows the faces under Sobolev weights of this share of theirs. */
const INSIDE_SHARE = 0.3;
/** Against the data's pull on the faces. */
const BACK_PULL = 0.3;
/** Sliding along the data is cheap, or each round would creep; but not free, as its planes are only local. */
const SLIDE = 0.1;
/** The fold penalty's weight is in units of a mean face's area. */
const FOLD_WEIGHT = 1;
/** The preconditioner has one stiffness for all directions: between the full pull across the data and the slide along it. */
const MEAN_PULL = 0.5;
/** Of L-BFGS in a round. More would polish a fit to projections that are about to change. */
const STEPS = 10;
/** Rounds added while elements are not ready. */
const MOST_EXTRA_ROUNDS = 6;
/** Each of those is this much stiffer than the last, once the penalty is as high as it goes. */
const BACK_OFF = 2;
/** A penalty that is raised more often drowns the neighbours', and they fold instead. */
const MOST_STIFFENINGS = 2;

/** The mesh at one round, and where the data falls on it. */
export interface FitState {
  mesh: HermiteMesh;
  projections: Projections;
  rms: number;
  /** How much of the fit is done, from 0 to 1. */
  fraction: number;
}

/** What stays the same through a fit. */
interface Problem {
  faces: Faces;
  profile: Profile;
  /** The first mesh's coefficients: smoothing acts on the displacement from them. */
  rest: Float64Array;
  onFace: Float64Array;
  inside: Float64Array;
  faceArea: number;
  points: Float64Array;
  target: Target;
}

function problemOf(mesh: HermiteMesh, target: Target, points: Float64Array, sobolev: readonly number[]): Problem {
  const faces = outerFaces(mesh);
  const rest = coefficientsOf(mesh);
  const count = faces.length / 16;
  const pointCount = points.length / 3;
  const { positions, triangles } = tessellate(faceCoefficients(faces, rest), 2);
  // Never nothing, or the inside would be undetermined.
  const inner = (INSIDE_SHARE * Math.max(...sobolev, 1e-8) * count) / (pointCount * mesh.elementIds.length);
  return {
    faces,
    rest,
    points,
    target,
    profile: profileOf(mesh),
    onFace: sobolevMatrix(FACE_TERMS, sobolev).map((value) => value / pointCount),
    inside: sobolevMatrix(VOLUME_TERMS, new Array(VOLUME_TERMS.length).fill(inner)),
    faceArea: measureTriangles(positions, triangles).area / count,
  };
}

/** One solve: data + Sobolev + folds by L-BFGS, with the Cholesky factor of the linear part as its preconditioner. */
function solveRound(problem: Problem, state: FitState, stiffness: number, stiffenings: Uint8Array): HermiteMesh {
  const { faces, rest, onFace, inside, points, target } = problem;
  const mesh = updateScaleFactors(state.mesh);
  const coefficients = coefficientsOf(mesh);
  const pulls = [{ ...state.projections, goal: points, weight: 3 / points.length }];
  if (!target.cloud) pulls.push(pullsToSurface(faceCoefficients(faces, coefficients), target, BACK_PULL));
  const data = pulls.map((some) => new DataTerm(faces, some, SLIDE));
  const volumes = mesh.dimension === 3 ? stiffenings : new Uint8Array();
  const folds = new FoldPenalty(coefficients, (FOLD_WEIGHT * problem.faceArea) / stiffenings.length, volumes);
  const blocks = [
    ...Array.from({ length: faces.length / 16 }, (_, f) => ({
      slots: faces.subarray(16 * f, 16 * f + 16),
      matrix: onFace,
    })),
    ...Array.from(volumes, (_, e) => ({ slots: slotsOfElement(e), matrix: inside })),
  ];

  const system = new Skyline(problem.profile);
  for (const term of data) term.addMatrix(mesh, system, MEAN_PULL);
  for (const { slots, matrix } of blocks) system.add(mesh, slots, matrix, stiffness);
  folds.addMatrix(mesh, coefficients, system);
  system.factorize();

  const slopes = new Float64Array(rest.length);
  const moved = new Float64Array(rest.length);
  const objective: Objective = (values, gradient) => {
    coefficientsOf(mesh, values, coefficients);
    addScaled(moved, coefficients, -1, rest);
    let energy = folds.addTo(coefficients, slopes.fill(0));
    for (const term of data) energy += term.addTo(coefficients, slopes);
    for (const { slots, matrix } of blocks) energy += addQuadratic(matrix, slots, moved, stiffness, slopes);
    addToParameters(mesh, slopes, gradient.fill(0));
    return energy;
  };
  const values = mesh.values.slice();
  minimize(objective, values, {
    steps: STEPS,
    tolerance: 1e-4,
    precondition: (vector, out) => system.solve(vector, out),
  });
  return { ...mesh, values };
}

/**
 * Fits the outer faces to `points` of the `target`, and yields the first mesh and each round's. If the last is not
 * ready though an earlier one was, the result is that one.
 */
export function* fitFaces(
  first: HermiteMesh,
  target: Target,
  points: Float64Array,
  { sobolev = DEFAULT_SOBOLEV, rounds = DEFAULT_ROUNDS, resumes = false }: FaceFitOptions = {},
): Generator<FitState, FitState, void> {
  const problem = problemOf(first, target, points, sobolev);
  const history: FitState[] = [];
  const recordState = (mesh: HermiteMesh): FitState => {
    const projections = project(faceCoefficients(problem.faces, coefficientsOf(mesh)), points);
    const fraction = history.length / (Math.max(rounds, history.length) + 1);
    history.push({ mesh, projections, rms: rmsBetween(points, projections.foot), fraction });
    return history[history.length - 1];
  };
  const stiffenings = new Uint8Array(first.elementIds.length);
  let state = recordState(first);
  yield state;
  for (let round = 1; round <= rounds + MOST_EXTRA_ROUNDS; round++) {
    // A fold that outlasts the raised penalty is one that the data asks for, so the data gets less say.
    const backOff = power(BACK_OFF, Math.max(0, round - rounds - MOST_STIFFENINGS));
    const stiffness = fractionalPower(resumes ? 1 : FIRST_STIFFNESS, Math.max(0, 1 - round / (0.8 * rounds))) * backOff;
    state = recordState(solveRound(problem, state, stiffness, stiffenings));
    yield state;
    if (round < rounds) continue;
    const quality = measureHermite(state.mesh);
    if (isReady(quality)) return state;
    for (const [e, defect] of quality.defect.entries())
      if (defect && stiffenings[e] < MOST_STIFFENINGS) stiffenings[e]++;
  }
  return history.findLast(({ mesh }) => isReady(measureHermite(mesh))) ?? state;
}
