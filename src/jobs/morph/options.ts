import type { Affine } from "../../geometry/affine.ts";
import type { Landmarks, Surface } from "../../mesh/surface.ts";
import type { RepairOptions } from "../repair/options.ts";

export type MorphMethod = "auto" | "mmrep" | "mesh-matching";

/** A part of the atlas that has a surface of its own to meet. */
export interface Label {
  /** A node set of the atlas, or an element set, whose boundary is meant. */
  set: string;
  surface: Surface;
}

export interface MorphOptions {
  method?: MorphMethod;
  /** Whether the patient's is the other side than the atlas's. Found from the shapes by default. */
  mirror?: "auto" | "yes" | "no";
  labels?: Label[];
  /** The patient covers only part of the atlas. Assumed for a surface that is marked partial. */
  partial?: boolean;
  /** Paired by name; they start and guide the warp. */
  atlasLandmarks?: Landmarks;
  patientLandmarks?: Landmarks;
  /** A similarity from atlas to patient to start from, in place of the search. It mirrors if its determinant is negative. */
  alignment?: Affine;
  /** Vertices of the patient to pay no heed to. */
  ignoredVertices?: Uint32Array;
  /** Where the result lies: on the patient, or at the patient's size in the atlas's pose and unit. */
  frame?: "patient" | "atlas";
  /** For "mmrep": which shape is deformed onto the other. The patient by default, and the warp is then inverted. */
  direction?: "patient-to-atlas" | "atlas-to-patient";
  /** `false` leaves spoiled elements as they are. */
  repair?: false | RepairOptions;
}
