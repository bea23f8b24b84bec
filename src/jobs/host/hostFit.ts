import { InputError } from "../../base/errors.ts";
import { type Job, within } from "../../base/job.ts";
import { counted, joinNotes, withUnit } from "../../base/words.ts";
import { determinant, isMirrored, principalFrame } from "../../geometry/affine.ts";
import { diagonalOf, distanceBetween } from "../../geometry/points.ts";
import { power } from "../../geometry/portable.ts";
import { rmsBetween, thinPoints } from "../../hermite/fit/projection.ts";
import { transformHermite } from "../../hermite/hermiteMesh.ts";
import { evenWeights, fitHost, landmarkPose } from "../../hermite/host/bendHost.ts";
import { type Host, hostAround, lowestJacobian, movePoints } from "../../hermite/host/host.ts";
import type { Landmarks } from "../../mesh/surface.ts";
import { checkMesh } from "../check/check.ts";
import { checkHermite, prepareHermite } from "../hermite/hermiteCheck.ts";
import { settleOptions } from "../options/settle.ts";
import { repairJob } from "../repair/repair.ts";
import { withDeck, withLoadsTurned } from "../shapes/deck.ts";
import { pairLandmarks } from "../shapes/landmarkPairs.ts";
import { prepareMesh } from "../shapes/prepareMesh.ts";
import { carry, contentOf, pointsOf, type Shape } from "../shapes/shape.ts";
import { READY, UNTRUE_DECK, unitOf } from "../verdict/verdict.ts";
import { HOST_OPTIONS, type HostFitOptions } from "./options.ts";
import { type HostFitResult, type Judged, POOR_HOST_FIT } from "./result.ts";

/** Three landmarks fix a pose, but say nothing of the shape across their plane. */
const FEWEST_LANDMARKS = 4;
/** Landmarks thinner than this share of their length lie in a plane, for all that their placing can tell. */
const COPLANAR = 2e-3;
/** Landmarks can be placed to about this share of their extent, 1 mm on a femur, so a closer fit follows noise. */
const CLOSE_ENOUGH = 0.002;
/** No error in placing explains a gap of this share of their extent. */
const POOR_FIT = 0.02;
/** No part of the embedded mesh is squeezed to less than this share of its volume for the sake of a landmark. */
const LEAST_VOLUME = 0.15;
/** Points of the embedded mesh at which that is watched. The verdict looks at all of it. */
const PROBES = 600;
/** From nearly rigid to nearly free, by halves of a decade. */
const SMOOTHINGS = Array.from({ length: 11 }, (_, step) => 1 / Math.sqrt(power(10, step)));

function checkSpread(file: string, points: Float64Array, notes: string[]): void {
  const count = points.length / 3;
  if (count < FEWEST_LANDMARKS) {
    const problem = `Too few landmarks: ${counted(count, "name matches", "names match")} in both files, and a host needs ${FEWEST_LANDMARKS}.`;
    throw new InputError(file, [problem, ...notes].join(" "), "Add landmarks, with the same names in both.");
  }
  const { spread } = principalFrame(points);
  if (!(spread[2] > COPLANAR * spread[0]))
    throw new InputError(
      file,
      "Its landmarks are coplanar: they all lie in one plane.",
      "Add one well away from that plane.",
    );
}

/** Turns what a file lists inside out. */
export function prepareShape(shape: Shape): { shape: Shape; notes: string[] } {
  if (shape.kind === "hermite") {
    const { hermite, notes } = prepareHermite(shape.hermite);
    return { shape: { kind: "hermite", hermite }, notes };
  }
  if (shape.kind !== "mesh") return { shape, notes: [] };
  const { mesh, turned, turnedWords } = prepareMesh(shape.mesh);
  return { shape: { kind: "mesh", mesh }, notes: turned ? [`Wound inside out, and now turned: ${turnedWords}.`] : [] };
}

/** The verdict on an embedded mesh that `host` has carried from the `points` where it lay. */
export function judgeSlave(slave: Shape, host: Host, points: Float64Array, mirrored: boolean): Judged {
  if (slave.kind === "mesh" || slave.kind === "hermite") {
    const { ready, verdict, quality } = (slave.kind === "mesh" ? checkMesh(slave.mesh) : checkHermite(slave.hermite))
      .report;
    return { ready, verdict, quality };
  }
  const ready = lowestJacobian(host, points, mirrored) > 0;
  return {
    ready,
    verdict: ready ? "Moved without a fold." : "Do not use this as it is: the host folds it.",
  };
}

/** Embeds a shape in a tricubic host, and bends the host so that the landmarks `from` meet those in `to`. */
export function* hostFitJob(
  given: Shape,
  from: Landmarks,
  to: Landmarks,
  asked: HostFitOptions = {},
): Job<HostFitResult> {
  const started = performance.now();
  const { options, notes: optionNotes } = settleOptions(HOST_OPTIONS, asked);
  const pairs = pairLandmarks(from, to);
  checkSpread(from.name, pairs.from, pairs.notes);
  checkSpread(to.name, pairs.to, pairs.notes);
  const { shape, notes } = prepareShape(given);
  const points = pointsOf(shape);
  const both = new Float64Array(points.length + pairs.from.length);
  both.set(points);
  both.set(pairs.from, points.length);
  if (shape.kind !== "landmarks" && diagonalOf(both) > 2 * Math.max(diagonalOf(points), diagonalOf(pairs.from)))
    throw new InputError(
      from.name,
      "Its landmarks lie far from the mesh.",
      "Give the mesh's own landmarks first, in its frame.",
    );
  const rest = hostAround(both, options.counts);
  const pose = landmarkPose(pairs.from, pairs.to);
  const mirrored = isMirrored(pose);
  if (mirrored) notes.push("The landmarks are a mirror image, so the result was mirrored.");
  const posed = { ...rest, mesh: transformHermite(rest.mesh, pose) };
  const rmsOf = (host: Host): number => rmsBetween(movePoints(host, pairs.from), pairs.to);
  const probes = thinPoints(points, PROBES);
  const extent = diagonalOf(pairs.to);

  const ladder = options.sobolev ? [options.sobolev] : SMOOTHINGS.map((smoothing) => evenWeights(rest, smoothing));
  let host = posed;
  let sobolev = ladder[0];
  for (const [step, weights] of ladder.entries()) {
    const tried = fitHost(posed, pairs.from, pairs.to, weights);
    if (step > 0 && lowestJacobian(tried, probes, mirrored) < LEAST_VOLUME * Math.abs(determinant(pose))) {
      notes.push(
        "A closer fit would crush part of the embedded mesh. Look for landmarks that are misplaced or swapped.",
      );
      break;
    }
    host = tried;
    sobolev = weights;
    const snapshot = (): { positions: Float64Array; mirrored: boolean } => ({
      positions: movePoints(tried, points),
      mirrored,
    });
    yield { stage: "Fitting the host", fraction: (0.8 * (step + 1)) / ladder.length, snapshot };
    if (rmsOf(host) <= CLOSE_ENOUGH * extent) break;
  }

  let slave = carry(host, shape, mirrored);
  if (slave.kind === "mesh") slave = { kind: "mesh", mesh: withLoadsTurned(slave.mesh, options.turnLoads) };
  let judged = judgeSlave(slave, host, points, mirrored);
  if (!judged.ready && slave.kind === "mesh" && options.repair !== false) {
    const { mesh, report } = yield* within(repairJob(slave.mesh), 0.8, 1);
    slave = { kind: "mesh", mesh };
    judged = {
      ready: report.ready,
      verdict: report.verdict.replace(UNTRUE_DECK, READY),
      quality: report.quality,
      repair: report.repair,
    };
  }
  const moved = movePoints(host, pairs.from);
  const gaps = Array.from({ length: moved.length / 3 }, (_, i) => distanceBetween(moved, i, pairs.to, i));
  const rms = rmsOf(host);
  const firstRms = rmsOf(posed);
  const unit = unitOf(pairs.to);
  const isPoor = !(rms <= POOR_FIT * extent);
  const head = judged.ready && isPoor ? POOR_HOST_FIT : judged.verdict;
  const result: HostFitResult = {
    slave,
    host,
    report: {
      ok: judged.ready && !isPoor,
      ...judged,
      verdict: `${head} Landmark RMS ${withUnit(rms, unit)}, from ${withUnit(firstRms, unit)}.`,
      notes: joinNotes(
        (contentOf(given) as { notes?: string[] }).notes,
        from.notes,
        to.notes,
        optionNotes,
        pairs.notes,
        notes,
      ),
      rms,
      firstRms,
      maxGap: gaps.reduce((most, gap) => Math.max(most, gap)),
      poor: isPoor,
      landmarks: gaps.length,
      hostElements: host.mesh.elementIds.length,
      sobolev,
      mirrored,
      unit,
      seconds: (performance.now() - started) / 1000,
    },
  };
  if (slave.kind !== "mesh") return result;
  // A host says nothing of the space outside it, so the deck's points follow the elements near them.
  const { mesh, report } = withDeck({ mesh: slave.mesh, report: result.report });
  return { host, slave: { kind: "mesh", mesh }, report };
}
