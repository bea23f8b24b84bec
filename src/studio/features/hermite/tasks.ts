import { drain } from "../../../base/job.ts";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { faceCoefficients, outerFaces } from "../../../hermite/faces.ts";
import { project, rmsBetween, thinPoints } from "../../../hermite/fit/projection.ts";
import { coefficientsOf, type HermiteMesh } from "../../../hermite/hermiteMesh.ts";
import type { Host } from "../../../hermite/host/host.ts";
import type { Subdivision } from "../../../hermite/subdivide.ts";
import { measureHermite } from "../../../hermite/validity.ts";
import type { Written } from "../../../io/contents.ts";
import { hermiteFitJob, refineWorst } from "../../../jobs/hermite/hermiteFit.ts";
import type { HermiteFitResult } from "../../../jobs/hermite/result.ts";
import { hostFitJob, judgeSlave, prepareShape } from "../../../jobs/host/hostFit.ts";
import type { HostFitResult } from "../../../jobs/host/result.ts";
import { repairJob } from "../../../jobs/repair/repair.ts";
import type { RepairResult } from "../../../jobs/repair/result.ts";
import { pointsOf, type Shape } from "../../../jobs/shapes/shape.ts";
import { subdivideReady, writeShape } from "../../../jobs/shapes/shapeFiles.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Landmarks, Surface } from "../../../mesh/surface.ts";
import type { HermiteWork } from "../../../project/hermiteWork.ts";
import { maquet } from "../../../samples/maquet.ts";
import { muscleSlices } from "../../../samples/muscleSlices.ts";
import { type FitFrame, gridOf } from "../../work/fitFrame.ts";

export { maquet, prepareShape, refineWorst, subdivideReady };

/** More error vectors than this would hide the mesh. */
const MOST_VECTORS = 700;

function frameOf(mesh: HermiteMesh, points: Float64Array, stage: string, fraction: number): FitFrame {
  const patches = faceCoefficients(outerFaces(mesh), coefficientsOf(mesh));
  const goals = thinPoints(points, MOST_VECTORS);
  const { jr, defect } = measureHermite(mesh);
  const { positions, failing } = gridOf(mesh, defect);
  return {
    stage,
    fraction,
    positions: Float32Array.from([...positions, ...project(patches, goals).foot]),
    jr: new Float32Array(jr),
    mirrored: false,
    failing,
    goals,
    rms: rmsBetween(points, project(patches, points).foot),
  };
}

function film({ start, data, options }: HermiteWork, send: (frame: FitFrame) => void): HermiteFitResult {
  const job = hermiteFitJob(start, data, options);
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    const { state, points, stage, fraction } = step.value;
    send(frameOf(state.mesh, points, stage, fraction));
  }
}

/** The first mesh on the data, or the result. */
export function hermiteStill({ start, data, options, result }: HermiteWork): FitFrame {
  const first = hermiteFitJob(
    result ? { hermite: result.hermite } : start,
    data,
    result ? { align: false } : options,
  ).next();
  if (first.done) throw new Error("the fit has no first mesh");
  return frameOf(first.value.state.mesh, first.value.points, "Start", 0);
}

/** Posts a frame for each round, and then null. */
export function fitHermite(work: HermiteWork, port: MessagePort): HermiteFitResult {
  try {
    const result = film(work, (frame) => port.postMessage(frame));
    port.postMessage(null);
    return result;
  } finally {
    port.close();
  }
}

export interface MuscleFilm {
  data: Surface;
  frames: FitFrame[];
  stops: number[];
}

/** The default fit round by round, and then the ends of one that is far too stiff and of one that is hardly held. */
export function muscleFilm(): MuscleFilm {
  const data = muscleSlices();
  const [usual, stiff, loose] = [undefined, 10, 1e-7].map((weight) => {
    const frames: FitFrame[] = [];
    const options = { sobolev: weight === undefined ? undefined : new Array(5).fill(weight) };
    film({ data, start: { design: { name: "cylinder", along: 7, around: 6 } }, options }, (frame) =>
      frames.push(frame),
    );
    return frames;
  });
  const fitted = usual.length - 1;
  return {
    data,
    frames: [...usual, ...stiff.slice(-1), ...loose.slice(-1)],
    stops: [0, 0, 0, fitted, fitted + 1, fitted + 2],
  };
}

/** Where the file's mesh is not ready though the shape was, a note says so. */
export function writeAnyShape(shape: Shape, name: string, subdivision?: Subdivision): Written {
  const { files, notes, converted } = writeShape(shape, name, subdivision);
  return { files, notes: converted?.ready === false ? [...notes, converted.verdict] : converted ? [] : notes };
}

/** It leaves the repair to the user, who can then see what the host did. */
export const fitHostTo = (slave: Shape, from: Landmarks, to: Landmarks, counts: Vec3): HostFitResult =>
  drain(hostFitJob(slave, from, to, { counts, repair: false }));

export const judgeCarried = (
  slave: Shape,
  carried: Shape,
  host: Host,
  mirrored: boolean,
): ReturnType<typeof judgeSlave> => judgeSlave(carried, host, pointsOf(slave), mirrored);

export const repairUnseen = (mesh: Mesh): RepairResult => drain(repairJob(mesh));
