import { drain, type Job, type Snapshot } from "../../../base/job.ts";
import { scaling, transformPoints } from "../../../geometry/affine.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { jacobianRatios } from "../../../quality/meshQuality.ts";

/** A job at one moment, in single precision since it is only drawn. */
export interface Frame {
  stage: string;
  fraction: number;
  /** 3 per node. */
  positions: Float32Array;
  /** The Jacobian ratio of each element. */
  jr: Float32Array;
  mirrored: boolean;
  lattice?: Snapshot["lattice"];
  part?: Snapshot["part"];
}

/** "Warping", or in a joint "Warping FEMUR". */
export const stageWords = ({ stage, part }: Frame): string => (part ? `${stage} ${part}` : stage);

export type Film = (stage: string, fraction: number, snapshot: Snapshot) => Frame;

/** Makes the frames of jobs on `mesh`. */
export function filmOf(mesh: Mesh): Film {
  return (stage: string, fraction: number, { positions, mirrored = false, ...rest }: Snapshot): Frame => {
    // A mirror image is measured as it is in a second mirror, where the mesh's own winding is right again.
    const jr = jacobianRatios({
      ...mesh,
      positions: mirrored ? transformPoints(scaling(-1, 1, 1), positions) : positions,
    });
    return { stage, fraction, positions: new Float32Array(positions), jr: new Float32Array(jr), mirrored, ...rest };
  };
}

const MOST_FRAMES = 60;
/** A recording of a large mesh has fewer frames, so that it stays within about this size. */
const RECORDING_BYTES = 60e6;

/** The same job, which also gives `send` a frame for each new stage and each fair step forward. */
export function* filmed<Result>(job: Job<Result>, mesh: Mesh, send: (frame: Frame) => void): Job<Result> {
  const film = filmOf(mesh);
  const leastStep = Math.max(1 / MOST_FRAMES, (4 * (mesh.positions.length + mesh.types.length)) / RECORDING_BYTES);
  let last = { stage: "", fraction: 0 };
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    const { stage, fraction, snapshot } = step.value;
    // Nothing moves while a mesh is measured.
    if (snapshot && stage !== "Measuring" && (stage !== last.stage || fraction >= last.fraction + leastStep)) {
      last = { stage, fraction };
      send(film(stage, fraction, snapshot()));
    }
    yield step.value;
  }
}

export const record = <Result>(job: Job<Result>, mesh: Mesh, send: (frame: Frame) => void): Result =>
  drain(filmed(job, mesh, send));

/** A worker posts this once its job can end early with a result. The page may then post anything back, to ask for that. */
export const CAN_FINISH = "can finish";
