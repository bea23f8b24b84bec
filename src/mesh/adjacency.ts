import { ELEMENT_TYPES, MOST_FACES } from "./elementTypes.ts";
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
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) start[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) start[key + 1] += start[key];
  const items = new Uint32Array(start[keyCount]);
  const next = start.slice();
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[next[keys[i]]++] = i;
  return { start, items };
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
export const oppositeFaces: (mesh: Mesh) => Int32Array = perConnectivity((mesh) => {
  const { lowest, second, highest } = faceKeys(mesh);
  const { start, items } = groupByKey(lowest, nodeCountOf(mesh));
  const opposite = new Int32Array(lowest.length).fill(NO_FACE);
  for (let i = 0; i < items.length; i++) {
    const slot = items[i];
    if (opposite[slot] !== NO_FACE) continue;
    for (let j = i + 1, end = start[lowest[slot] + 1]; j < end; j++) {
      const other = items[j];
      if (second[other] !== second[slot] || highest[other] !== highest[slot] || opposite[other] !== NO_FACE) continue;
      opposite[slot] = other;
      opposite[other] = slot;
      break;
    }
  }
  return opposite;
}, knownFaces);

/** Three corners name a face. `highest` is negated for a triangle, so that it never matches a quadrilateral. */
function faceKeys({ types, offsets, connectivity }: Mesh): Record<"lowest" | "second" | "highest", Int32Array> {
  const lowest = new Int32Array(MOST_FACES * types.length).fill(-1);
  const second = new Int32Array(lowest.length);
  const highest = new Int32Array(lowest.length);
  for (let e = 0; e < types.length; e++) {
    const { faces } = ELEMENT_TYPES[types[e]];
    for (let f = 0; f < faces.length; f++) {
      const face = faces[f];
      let low = 0x3fffffff;
      let next = low;
      let high = 0;
      for (let k = 0; k < face.length; k++) {
        const node = connectivity[offsets[e] + face[k]];
        if (node < next) next = Math.max(node, low);
        if (node < low) low = node;
        if (node > high) high = node;
      }
      lowest[MOST_FACES * e + f] = low;
      second[MOST_FACES * e + f] = next;
      highest[MOST_FACES * e + f] = face.length === 3 ? -high : high;
    }
  }
  return { lowest, second, highest };
}

/** The mesh's edges, corner to corner, each once: 2 nodes per edge. */
export const edgesOf: (mesh: Mesh) => Uint32Array = perConnectivity((mesh) => {
  const { types, offsets, connectivity } = mesh;
  const most = ELEMENT_TYPES.reduce((n, { code, edges }) => (types.includes(code) ? Math.max(n, edges.length) : n), 0);
  const low = new Int32Array(most * types.length).fill(-1);
  const high = new Int32Array(low.length);
  for (let e = 0; e < types.length; e++) {
    const { edges } = ELEMENT_TYPES[types[e]];
    for (let k = 0; k < edges.length; k++) {
      const a = connectivity[offsets[e] + edges[k][0]];
      const b = connectivity[offsets[e] + edges[k][1]];
      if (a !== b) low[most * e + k] = Math.min(a, b);
      high[most * e + k] = Math.max(a, b);
    }
  }
  const { items } = groupByKey(low, nodeCountOf(mesh));
  const lastSeenFrom = new Int32Array(nodeCountOf(mesh)).fill(-1);
  let count = 0;
  for (let i = 0; i < items.length; i++) {
    if (lastSeenFrom[high[items[i]]] === low[items[i]]) continue;
    lastSeenFrom[high[items[i]]] = low[items[i]];
    items[count++] = items[i];
  }
  const pairs = new Uint32Array(2 * count);
  for (let i = 0; i < count; i++) {
    pairs[2 * i] = low[items[i]];
    pairs[2 * i + 1] = high[items[i]];
  }
  return pairs;
});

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
