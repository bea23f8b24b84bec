import { withNeighbours } from "../../mesh/adjacency.ts";
import { nodesOf } from "../../mesh/mesh.ts";
import type { MeshQuality } from "../../quality/meshQuality.ts";
import { movedNodes } from "../regions.ts";
import type { RepairTask } from "../repairTask.ts";
import { Relaxer } from "./relaxer.ts";
import type { Level } from "./shapeEnergy.ts";

/** A scaled Jacobian under this stiffens a solver's matrix, whatever the JR. */
export const SLIVER = 0.04;
const LEVEL: Level = { aim: 0.1, band: 0.1, meanWeight: 0 };
/** A small move and a small drift, in mean edges, the repair's own included. */
const SMALL = { move: 0.15, drift: 0.04 };
const ROUNDS = 5;

/** Of the corners that are `held` but could move, the one whose move lifts the element fastest. */
function strongestNode(relaxer: Relaxer, element: number, held: Uint8Array): number | undefined {
  const pulls = relaxer.pullsOn(element, LEVEL);
  const nodes = nodesOf(relaxer.mesh, element);
  const open = [...pulls.keys()].filter((k) => held[nodes[k]] && !relaxer.frozen[nodes[k]]);
  return nodes[open.sort((a, b) => pulls[b] - pulls[a])[0]];
}

/** Lifts the slivers beside what was mended, if a small move will do it. `after` is kept up to date. */
export function liftNeighbours(task: RepairTask, after: MeshQuality): void {
  const { mesh, meanEdge } = task;
  const isSliver = (e: number): boolean => !after.defect[e] && after.scaledJacobian[e] < SLIVER;
  const slivers = Array.from(withNeighbours(mesh, task.elements)).filter(isSliver);
  if (slivers.length === 0) return;
  const bounds = { drift: SMALL.drift * meanEdge, move: Math.min(SMALL.move * meanEdge, task.maxMove), lenient: true };
  const relaxer = new Relaxer(task, after, bounds);
  const scaled = after.scaledJacobian.slice();
  const keep = Math.max(SLIVER, task.minScaledJacobian);
  const harmed = (e: number): boolean => after.scaledJacobian[e] < Math.min(keep, scaled[e]);
  // Few nodes should move: first only those that already have, and then one more for each sliver that is left.
  const held = movedNodes(task).map((moved) => 1 - moved);
  for (let round = 0; round < ROUNDS; round++) {
    const left = slivers.filter(isSliver);
    for (const e of round > 0 ? left : []) {
      const node = strongestNode(relaxer, e, held);
      if (node !== undefined) held[node] = 0;
    }
    relaxer.relax(left, { ...LEVEL, hold: 1, steps: 15, harmed, held });
  }
}
