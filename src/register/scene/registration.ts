import type { Job, Snapshot } from "../../base/job.ts";
import { type Affine, isMirrored, transformPoints } from "../../geometry/affine.ts";
import type { Warp } from "../warp/warp.ts";
import type { Scene } from "./scene.ts";

/** The atlas deformed onto the patient, still in its own frame. */
export interface Registration {
  warp: Warp;
  /** 3 per node: where corner nodes end, which is off the warp if the method also moves them one by one. */
  positions: Float64Array;
}

export interface RegistrationOptions {
  direction?: "patient-to-atlas" | "atlas-to-patient";
  /** The nodes whose places are wanted, if not all. A method may leave the others where they are. */
  wanted?: Uint32Array;
}

/** `scene` is placed by `alignment`. Snapshots are in the atlas's frame. */
export type RegistrationMethod = (scene: Scene, alignment: Affine, options: RegistrationOptions) => Job<Registration>;

/** A snapshot from the atlas's frame in the patient's. */
export function placeSnapshot(alignment: Affine, { positions, lattice }: Snapshot): Snapshot {
  return {
    positions: transformPoints(alignment, positions),
    mirrored: isMirrored(alignment),
    lattice: lattice && { ...lattice, points: transformPoints(alignment, lattice.points) },
  };
}
