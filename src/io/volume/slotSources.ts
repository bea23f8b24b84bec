import { type CellShape, flippedSlots, REPEAT } from "../../mesh/cellShapes.ts";
import type { ElementType } from "../../mesh/elementTypes.ts";
import { type Mesh, nodesOf } from "../../mesh/mesh.ts";
import { sameValues } from "../bytes/lists.ts";
import type { Assembled } from "./assemble.ts";

/** Whether `is` lists the nodes of `was`, all different, in the type's turned order. */
function isPlainTurn({ turnedOrder }: ElementType, was: Uint32Array, is: Uint32Array): boolean {
  for (let k = 0; k < was.length; k++) {
    if (is[k] !== was[turnedOrder[k]]) return false;
    for (let j = 0; j < k; j++) if (was[j] === was[k]) return false;
  }
  return true;
}

const knownTurns = new WeakMap<CellShape, number[]>();

/** The sources of a solid that is plainly turned, which are the same for every cell of its shape. */
function turnedSlots(shape: CellShape): number[] {
  const { solid, order = [] } = shape;
  const sources =
    knownTurns.get(shape) ?? order.map((_, slot) => order[solid?.turnedOrder[order.indexOf(slot)] ?? slot]);
  knownTurns.set(shape, sources);
  return sources;
}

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
  if (
    solid?.nodeCount === was.length &&
    ids.length === was.length &&
    !draft.reflected.length &&
    isPlainTurn(solid, was, is)
  )
    return turnedSlots(shape);
  const idOf = (node: number): number => before.mesh.nodeIds[node];
  // A collapsed brick keeps its form, since a node is replaced alike wherever it stands.
  const placeOf = (slot: number): number =>
    solid?.nodeCount === was.length && idOf(was[order.indexOf(slot)]) === ids[slot]
      ? order.indexOf(slot)
      : was.findIndex((node) => idOf(node) === ids[slot]);
  const sources: number[] = [];
  for (let slot = 0; slot < ids.length; slot++) sources.push(ids.indexOf(idOf(is[placeOf(slot)])));
  return sources;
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
