import type { Job } from "../base/job.ts";
import { distanceBetween } from "../geometry/points.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { MeshQuality } from "../quality/meshQuality.ts";
import type { Constraints } from "./constraints.ts";

/** What a repair method is given. */
export interface RepairTask {
  /** The method moves its positions in place. */
  mesh: Mesh;
  /** The same mesh before any repair, and its quality. */
  original: Mesh;
  before: MeshQuality;
  /** Indices of the elements to mend. */
  elements: number[];
  /** Per node, 1 if it must stay. */
  frozen: Uint8Array;
  constraints: Constraints;
  minJR: number;
  /** −Infinity if none was asked for. */
  minScaledJacobian: number;
  /** Infinity if there is no cap. */
  maxMove: number;
  /** How far from its surface a node may go for a target that is out of reach. */
  maxDrift: number;
  meanEdge: number;
}

/** Does what it can. The caller measures the outcome and takes back what did harm. */
export type Mender = (task: RepairTask) => Job<void>;

/** Draws a node back to within `maxMove` of where it was. */
export function capMovement({ mesh, original }: RepairTask, node: number, maxMove: number): void {
  const now = mesh.positions;
  const then = original.positions;
  const at = 3 * node;
  const moved = distanceBetween(now, node, then, node);
  if (moved <= maxMove) return;
  // A hair under, so that rounding in a written file does not put it over.
  const share = (0.9999 * maxMove) / moved;
  for (let k = at; k < at + 3; k++) now[k] = then[k] + share * (now[k] - then[k]);
}
