import { InputError } from "../../base/errors.ts";
import type { Progress } from "../../base/job.ts";
import { counted, rounded, withUnit } from "../../base/words.ts";
import { IDENTITY, principalFrame, scaleOf } from "../../geometry/affine.ts";
import { distanceBetween, gatherPoints } from "../../geometry/points.ts";
import { length } from "../../geometry/vec3.ts";
import { type Design, designMesh } from "../../hermite/designs.ts";
import { faceCoefficients, outerFaces } from "../../hermite/faces.ts";
import { type FaceFitOptions, type FitState, fitFaces } from "../../hermite/fit/faceFit.ts";
import { placementOf } from "../../hermite/fit/place.ts";
import { project, rmsBetween, thinPoints } from "../../hermite/fit/projection.ts";
import { hermiteFromBlocks } from "../../hermite/fromCells.ts";
import { coefficientsOf, type HermiteMesh, slotCountOf, transformHermite } from "../../hermite/hermiteMesh.ts";
import { refine } from "../../hermite/refine.ts";
import { checkWeights, FACE_TERMS } from "../../hermite/sobolev.ts";
import type { HermiteQuality } from "../../hermite/validity.ts";
import { indicesWhere, type Mesh } from "../../mesh/mesh.ts";
import type { Surface } from "../../mesh/surface.ts";
import { type DistanceSummary, summarizeDistances } from "../../quality/distanceSummary.ts";
import { prepareTarget, sampleTarget, type Target } from "../../register/scene/target.ts";
import { prepareMesh } from "../shapes/prepareMesh.ts";
import { checkHermite, type HermiteReport, prepareHermite } from "./hermiteCheck.ts";

/** The first mesh: a design to make from the data, a Hermite mesh, or a block structure. */
export type FitStart = { design: Design } | { hermite: HermiteMesh } | { blocks: Mesh };

export interface HermiteFitOptions extends Omit<FaceFitOptions, "resumes"> {
  /** `false` leaves a given mesh where it is, however far from the data. */
  align?: boolean;
  /** After the fit, halve this many of the elements with the most error, and fit again. */
  refine?: number;
}

export interface HermiteFitReport extends HermiteReport {
  /** Root mean square distance from the data's points, or its vertices, to the faces. */
  rms: number;
  /** The same for the first mesh, as it was made or given. */
  firstRms: number;
  /** On the points that the fit itself uses: of the first mesh once placed, then after each round. */
  history: number[];
  distances: DistanceSummary;
  dataPoints: number;
}

export interface HermiteFitResult {
  hermite: HermiteMesh;
  quality: HermiteQuality;
  report: HermiteFitReport;
}

/** A step of the fit. Whoever draws it takes the mesh from `state`, and the error vectors from its feet to `points`. */
export interface FitProgress extends Progress {
  state: FitState;
  points: Float64Array;
}

/** About forty to a face of the largest default mesh. */
const FITTED_POINTS = 5000;
/** The RMS of more points than this is taken on an even selection. */
const MEASURED_POINTS = 60_000;
/** Of the data's radius of gyration: a mesh that is further off has not found the shape. */
const POOR_FIT = 0.075;

function firstMesh(start: FitStart, points: Float64Array, file: string): { hermite: HermiteMesh; notes: string[] } {
  if ("design" in start) return { hermite: { ...designMesh(start.design, points, file), name: file }, notes: [] };
  return prepareHermite("hermite" in start ? start.hermite : hermiteFromBlocks(prepareMesh(start.blocks).mesh));
}

/** The data's own points, neighbours following each other. */
function measuredPoints({ tree: { positions, triangles, order } }: Target): Float64Array {
  const seen = new Set<number>();
  for (const t of order) for (let corner = 0; corner < 3; corner++) seen.add(triangles[3 * t + corner]);
  const points = gatherPoints(positions, [...seen]);
  return thinPoints(points, MEASURED_POINTS);
}

const feetOn = (mesh: HermiteMesh, points: Float64Array): Float64Array =>
  project(faceCoefficients(outerFaces(mesh), coefficientsOf(mesh)), points).foot;

/** Halves the `count` elements whose faces have the largest sums of squared error. */
export function refineWorst(mesh: HermiteMesh, data: Surface, count: number): HermiteMesh {
  const { points } = sampleTarget(prepareTarget(data), FITTED_POINTS);
  const faces = outerFaces(mesh);
  const { face, foot } = project(faceCoefficients(faces, coefficientsOf(mesh)), points);
  const errors = new Float64Array(mesh.elementIds.length);
  for (let i = 0; i < face.length; i++)
    errors[Math.floor(faces[16 * face[i]] / slotCountOf(mesh))] += distanceBetween(points, i, foot, i) ** 2;
  const worstFirst = indicesWhere(errors).sort((a, b) => errors[b] - errors[a]);
  return refine(mesh, worstFirst.slice(0, count));
}

function checkOptions({ sobolev, rounds = 1, refine: count = 0 }: HermiteFitOptions): void {
  if (sobolev) checkWeights(sobolev, FACE_TERMS);
  if (!Number.isInteger(rounds) || rounds < 1 || rounds > 100)
    throw new InputError("", `A fit cannot take ${rounds} rounds.`, "Give a whole number from 1 to 100.");
  if (!Number.isInteger(count) || count < 0)
    throw new InputError("", `It is not possible to refine ${count} elements.`, "Give a whole number.");
}

/** Fits the outer faces of a Hermite mesh to a surface, slices or a cloud, without folding its elements. */
export function* hermiteFitJob(
  start: FitStart,
  data: Surface,
  options: HermiteFitOptions = {},
): Generator<FitProgress, HermiteFitResult, void> {
  const started = performance.now();
  checkOptions(options);
  const target = prepareTarget(data);
  const { points } = sampleTarget(target, FITTED_POINTS);
  const { hermite: first, notes } = firstMesh(start, points, data.name);
  const placement = "design" in start || options.align === false ? IDENTITY : placementOf(first, points);
  if (placement !== IDENTITY)
    notes.push(
      `The mesh was first moved onto the data, and scaled by ${rounded(scaleOf(placement), 3)} (--no-align leaves it).`,
    );

  const history: number[] = [];
  function* pass(mesh: HermiteMesh, stage: string, index: number): Generator<FitProgress, FitState, void> {
    const fit = fitFaces(mesh, target, points, { ...options, resumes: index > 0 });
    for (;;) {
      const { done, value: state } = fit.next();
      if (done) return state;
      history.push(state.rms);
      yield { stage, fraction: (index + state.fraction) / (options.refine ? 2 : 1), state, points };
    }
  }
  let last = yield* pass(transformHermite(first, placement), "Fitting", 0);
  if (options.refine) {
    const finer = refineWorst(last.mesh, data, options.refine);
    const added = finer.elementIds.length - last.mesh.elementIds.length;
    last = yield* pass(finer, "Refining", 1);
    notes.push(`Refining where the error was largest added ${counted(added, "element")}.`);
  }
  if (last.rms !== history.at(-1)) notes.push("Later rounds folded elements, so an earlier one's mesh was kept.");

  const measured = measuredPoints(target);
  const feet = feetOn(last.mesh, measured);
  const rms = rmsBetween(measured, feet);
  const distances = new Float64Array(feet.length / 3).map((_, i) => distanceBetween(measured, i, feet, i));
  const { report, quality } = checkHermite(last.mesh);
  const isPoor = !(rms <= POOR_FIT * length(principalFrame(points).spread));
  const firstRms = rmsBetween(measured, feetOn(first, measured));
  const head =
    report.ready && isPoor
      ? "Do not use this mesh as it is: its elements are valid, but the fit is poor."
      : report.verdict;
  if (isPoor)
    notes.push("For a closer fit, use more elements or less smoothing, or start from a mesh more like the data.");
  return {
    hermite: last.mesh,
    quality,
    report: {
      ...report,
      ok: report.ready && !isPoor,
      verdict: `${head} RMS ${withUnit(rms, report.unit)}, from ${withUnit(firstRms, report.unit)}.`,
      notes: [...target.notes, ...notes],
      rms,
      firstRms,
      history,
      distances: summarizeDistances(distances),
      dataPoints: distances.length,
      seconds: (performance.now() - started) / 1000,
    },
  };
}
