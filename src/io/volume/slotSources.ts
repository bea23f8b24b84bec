import { flippedSlots, REPEAT } from "../../mesh/cellShapes.ts";
import { type Mesh, nodesOf } from "../../mesh/mesh.ts";
import { sameValues } from "../bytes/lists.ts";
import type { Assembled } from "./assemble.ts";

/** The slot that each of a cell's slots takes its node from; undefined if the cell stays as it is. */
export function slotSources(mesh: Mesh, before: Assembled, cell: number): number[] | undefined {
  const { draft, elementOfCell } = before;
  const ids = draft.slotsOf(cell);
  let listed = cell;
  while (draft.shapes[listed] === REPEAT) listed--;
  const element = elementOfCell[listed];
  const shape = draft.shapes[listed];
  const { solid, order = [], like } = shape;
  if (element < 0) {
    if (!mesh.mirrored) return undefined;
    if (like) return like.turnedOrder.slice(0, ids.length);
    return shape.corners === undefined ? undefined : flippedSlots(shape, ids.length);
  }
  const was = nodesOf(before.mesh, element);
  const is = nodesOf(mesh, element);
  if (sameValues(was, is)) return undefined;
  if (like && like !== solid) return like.turnedOrder.slice(0, ids.length);
  const idOf = (node: number): number => before.mesh.nodeIds[node];
  // A collapsed brick keeps its form, since a node is replaced alike wherever it stands.
  const placeOf = (slot: number): number =>
    solid?.nodeCount === was.length && idOf(was[order.indexOf(slot)]) === ids[slot]
      ? order.indexOf(slot)
      : was.findIndex((node) => idOf(node) === ids[slot]);
  return Array.from(ids, (_, slot) => ids.indexOf(idOf(is[placeOf(slot)])));
}

/** The number, from 0 and by the element table, that a solid's face or a shell's edge has once it is written back. */
export function newFaceOf(mesh: Mesh, before: Assembled, cell: number, face: number): number {
  const { solid, like, corners, order } = before.draft.shapes[cell];
  const sources = slotSources(mesh, before, cell);
  if (!sources) return face;
  if (corners) return face < corners ? (corners - face) % corners : face;
  const faces = (solid ?? like)?.faces;
  if (!faces?.[face]) return face;
  const ids = before.draft.slotsOf(cell);
  const slotOf = (k: number): number => order?.[k] ?? k;
  const key = (nodes: number[]): string => [...new Set(nodes)].sort().join();
  const wanted = key(faces[face].map((k) => ids[slotOf(k)]));
  const found = faces.findIndex((listed) => key(listed.map((k) => ids[sources[slotOf(k)]])) === wanted);
  return found < 0 ? face : found;
}
