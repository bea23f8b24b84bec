import { centroidOf, distanceBetween, gatherPoints } from "../geometry/points.ts";
import { flagsAt, nodeCountOf, nodesOf } from "../mesh/mesh.ts";
import type { MeshQuality } from "../quality/meshQuality.ts";
import { type Cluster, clustersAround } from "./clusters.ts";
import type { RepairTask } from "./repairTask.ts";
import type { RepairRegion } from "./repairTypes.ts";

/** Per node, 1 if the repair has moved it. */
export function movedNodes({ mesh, original }: Pick<RepairTask, "mesh" | "original">): Uint8Array {
  const moved = new Uint8Array(mesh.positions.length / 3);
  for (let at = 0; at < mesh.positions.length; at++)
    if (mesh.positions[at] !== original.positions[at]) moved[(at / 3) | 0] = 1;
  return moved;
}

/** Lengths count from before any repair. */
export function measureMoves(
  { mesh, original, constraints }: Pick<RepairTask, "mesh" | "original" | "constraints">,
  nodes: Iterable<number>,
): { movedNodes: number; maxMove: number; maxDrift: number } {
  const moves = { movedNodes: 0, maxMove: 0, maxDrift: 0 };
  for (const node of nodes) {
    moves.movedNodes++;
    moves.maxMove = Math.max(moves.maxMove, distanceBetween(mesh.positions, node, original.positions, node));
    moves.maxDrift = Math.max(moves.maxDrift, constraints.drift(node, mesh.positions));
  }
  return moves;
}

/** What was done for `task.elements`, in regions that share no moved node; worst first. `among` limits which nodes count as moved. */
export function describeRegions(
  task: Pick<RepairTask, "mesh" | "original" | "before" | "constraints" | "elements">,
  after: MeshQuality,
  isBad: (element: number) => boolean,
  among?: number[],
): RepairRegion[] {
  const { mesh } = task;
  const moved = among ? flagsAt(among, nodeCountOf(mesh)) : movedNodes(task);
  const linking = moved.slice();
  for (const e of task.elements) for (const node of nodesOf(mesh, e)) linking[node] = 1;
  const wanted = new Set(task.elements);
  const parts = clustersAround(mesh, task.elements, linking).map(({ elements, nodes }) => ({
    elements: elements.filter((e) => wanted.has(e)),
    nodes: nodes.filter((node) => moved[node]),
  }));
  return regionsOf(parts, task, after, isBad);
}

/** Measures and numbers regions, each given by its elements and its moved nodes. */
export function regionsOf(
  parts: Cluster[],
  task: Pick<RepairTask, "mesh" | "original" | "before" | "constraints">,
  after: MeshQuality,
  isBad: (element: number) => boolean,
): RepairRegion[] {
  const { mesh, before } = task;
  const lowest = (values: Float64Array, at: number[]): number =>
    at.reduce((low, i) => Math.min(low, values[i]), Infinity);
  const regions = parts.map((part) => {
    const elements = part.elements.toSorted((a, b) => a - b);
    const nodes = part.nodes.toSorted((a, b) => a - b);
    const { maxMove, maxDrift } = measureMoves(task, nodes);
    return {
      elements,
      elementIds: elements.map((e) => mesh.elementIds[e]),
      movedNodes: nodes,
      centre: centroidOf(
        gatherPoints(
          mesh.positions,
          elements.flatMap((e) => [...nodesOf(mesh, e)]),
        ),
      ),
      minJRBefore: lowest(before.jr, elements),
      minJRAfter: lowest(after.jr, elements),
      maxMove,
      maxDrift,
      mended: !elements.some(isBad),
    };
  });
  return regions
    .sort((a, b) => Number(a.mended) - Number(b.mended) || a.minJRBefore - b.minJRBefore || b.maxMove - a.maxMove)
    .map((region, i) => ({ number: i + 1, ...region }));
}
