import type { Vec3 } from "../geometry/vec3.ts";
import { JR_LIMIT } from "../quality/meshQuality.ts";

export type RepairMethod = "auto" | "ascent";

/** A repair's options, once they have been checked and have their defaults. */
export interface RepairLimits {
  method: RepairMethod;
  minJR: number;
  minScaledJacobian?: number;
  maxMove?: number;
  fixedSets?: string[];
}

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
