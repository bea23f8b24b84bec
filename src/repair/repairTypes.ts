import type { Vec3 } from "../geometry/vec3.ts";

export type RepairMethod = "auto" | "ascent";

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
