import type { Vec3 } from "../geometry/vec3.ts";
import { JR_LIMIT } from "../quality/meshQuality.ts";
import type { PresetName } from "../quality/presets.ts";

export type RepairMethod = "auto" | "ascent";

/** A repair's options, once they have been checked and have their defaults. */
export interface RepairLimits {
  method: RepairMethod;
  minJR: number;
  minScaledJacobian?: number;
  maxMove?: number;
  fixedSets?: string[];
  improve?: boolean;
  maxDrift?: number;
  preset?: PresetName | "none";
}

/** How far raising a mesh's quality may take a node from its surface, in mean edges. */
export const USUAL_DRIFT = 0.15;

export const USUAL_LIMITS: RepairLimits = { method: "auto", minJR: JR_LIMIT };

/** Elements that were mended together, and what that took. Lengths are in the mesh's unit. */
export interface RepairRegion {
  /** From 1, worst first. */
  number: number;
  /** Indices of the elements that were not ready. */
  elements: number[];
  /** Their ids in the file. */
  elementIds: number[];
  /** Indices of the nodes that moved. */
  movedNodes: number[];
  centre: Vec3;
  minJRBefore: number;
  minJRAfter: number;
  maxMove: number;
  /** How far a node left the surface it was to keep to. */
  maxDrift: number;
  mended: boolean;
}

export interface Unmended {
  elementId: number;
  /** "inverted: all its nodes are fixed". */
  reason: string;
}

/** What raising the quality of the whole mesh did. Lengths are in the mesh's unit, and count from before any repair. */
export interface Improvement {
  /** Scaled Jacobians of the ready mesh that it began with. */
  lowestBefore: number;
  meanBefore: number;
  movedNodes: number;
  maxMove: number;
  maxDrift: number;
  /** The drift that was allowed. Only making the mesh ready can have gone past it. */
  driftLimit: number;
  /** It was asked to stop, and this is the best mesh that it had. */
  stopped: boolean;
}

/** How many ready elements were past a solver's limits on shape, and how many still are. */
export interface PresetOutcome {
  name: PresetName;
  before: number;
  after: number;
}
