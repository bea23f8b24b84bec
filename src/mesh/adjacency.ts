import { kernels } from "../base/kernels.ts";
import { cellsOf } from "./cells.ts";
import { type Mesh, nodeCountOf } from "./mesh.ts";

/** Row r holds `items[start[r]]` up to `items[start[r + 1]]`. */
export interface Lists {
  start: Uint32Array;
  items: Uint32Array;
}

export const listAt = ({ start, items }: Lists, row: number): Uint32Array => items.subarray(start[row], start[row + 1]);

/** For each key from 0 to `keyCount`, the indices at which it stands in `keys`. Negative keys are left out. */
export function groupByKey(keys: Int32Array | Uint32Array, keyCount: number): Lists {
  const start = new Uint32Array(keyCount + 1);
  return { start, items: kernels.groupByKey(keys, start) };
}

/** Topology outlives positions, so it is kept for as long as the connectivity is. */
export function perConnectivity<Value>(
  compute: (mesh: Mesh) => Value,
  known: WeakMap<Uint32Array, Value> = new WeakMap(),
): (mesh: Mesh) => Value {
  return (mesh: Mesh): Value => {
    const value = known.get(mesh.connectivity) ?? compute(mesh);
    known.set(mesh.connectivity, value);
    return value;
  };
}

/** For each node, the elements that use it. */
export const elementsOfNodes: (mesh: Mesh) => Lists = perConnectivity((mesh) => {
  const lists = groupByKey(mesh.connectivity, nodeCountOf(mesh));
  const owner = new Uint32Array(mesh.connectivity.length);
  for (let e = 0; e < mesh.types.length; e++) {
    for (let i = mesh.offsets[e]; i < mesh.offsets[e + 1]; i++) owner[i] = e;
  }
  for (let i = 0; i < lists.items.length; i++) lists.items[i] = owner[lists.items[i]];
  return lists;
});

/** In `oppositeFaces`: a face on the boundary, or one that the element does not have. */
export const NO_FACE = -1;

const knownFaces = new WeakMap<Uint32Array, Int32Array>();

/** Says that `other` has the faces of `mesh` in the same slots, so that they need not be paired twice. */
export function shareFaces(mesh: Mesh, other: Mesh): void {
  const opposite = knownFaces.get(mesh.connectivity);
  if (opposite) knownFaces.set(other.connectivity, opposite);
}

/** Per face slot (`MOST_FACES × element + face`), the slot of the same face in the neighbour, or `NO_FACE`. */
export const oppositeFaces: (mesh: Mesh) => Int32Array = perConnectivity(
  (mesh) => kernels.oppositeFaces(cellsOf(mesh), nodeCountOf(mesh)),
  knownFaces,
);

/** The edges that end at a node that `flags` marks, corner to corner, each once: 2 nodes per edge. */
export const edgesAt = (mesh: Mesh, flags: Uint8Array): Uint32Array => kernels.edgesAt(cellsOf(mesh), flags);

export const edgesOf: (mesh: Mesh) => Uint32Array = perConnectivity((mesh) =>
  edgesAt(mesh, new Uint8Array(nodeCountOf(mesh)).fill(1)),
);

/** `elements` and all that share a node with them, in ascending order. */
export function withNeighbours(mesh: Mesh, elements: Iterable<number>): Uint32Array {
  const { start, items } = elementsOfNodes(mesh);
  const found = new Set<number>();
  for (const e of elements) {
    for (let i = mesh.offsets[e]; i < mesh.offsets[e + 1]; i++) {
      const node = mesh.connectivity[i];
      for (let k = start[node]; k < start[node + 1]; k++) found.add(items[k]);
    }
  }
  return Uint32Array.from(found).sort();
}
