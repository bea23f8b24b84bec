import { shareFaces } from "./adjacency.ts";
import { ELEMENT_TYPES, linearTypeOf } from "./elementTypes.ts";
import { indicesWhere, type Mesh, nodeCountOf, typeOf } from "./mesh.ts";

const LINEAR_CODES: number[] = ELEMENT_TYPES.map((type) => linearTypeOf(type).code);

/** The same nodes, with each element cut down to its corners. A linear mesh is returned as it is. */
export function linearMesh(mesh: Mesh): Mesh {
  if (!ELEMENT_TYPES.some(({ code }) => LINEAR_CODES[code] !== code && mesh.types.includes(code))) return mesh;
  const offsets = new Uint32Array(mesh.offsets.length);
  for (let e = 0; e < mesh.types.length; e++) offsets[e + 1] = offsets[e] + typeOf(mesh, e).cornerCount;
  const connectivity = new Uint32Array(offsets[mesh.types.length]);
  for (let e = 0; e < mesh.types.length; e++) {
    for (let i = offsets[e]; i < offsets[e + 1]; i++)
      connectivity[i] = mesh.connectivity[mesh.offsets[e] + i - offsets[e]];
  }
  const linear = { ...mesh, types: mesh.types.map((code) => LINEAR_CODES[code]), offsets, connectivity };
  shareFaces(mesh, linear);
  return linear;
}

/** Gives each mid-side node of `positions` the offset from its edge's middle that it has in `model`. */
export function placeMidNodes(mesh: Mesh, model: Float64Array, positions: Float64Array): void {
  const { connectivity, offsets } = mesh;
  for (let e = 0; e < mesh.types.length; e++) {
    const { cornerCount, nodeCount, edges } = typeOf(mesh, e);
    for (let edge = 0; edge < nodeCount - cornerCount; edge++) {
      const a = 3 * connectivity[offsets[e] + edges[edge][0]];
      const b = 3 * connectivity[offsets[e] + edges[edge][1]];
      const mid = 3 * connectivity[offsets[e] + cornerCount + edge];
      for (let k = 0; k < 3; k++) {
        positions[mid + k] = model[mid + k] + (positions[a + k] - model[a + k] + positions[b + k] - model[b + k]) / 2;
      }
    }
  }
}

/** The nodes that are no element's mid-side node. */
export function allButMidNodes(mesh: Mesh): Uint32Array {
  const { connectivity, offsets } = mesh;
  const kept = new Uint8Array(nodeCountOf(mesh)).fill(1);
  for (let e = 0; e < mesh.types.length; e++)
    for (let i = offsets[e] + typeOf(mesh, e).cornerCount; i < offsets[e + 1]; i++) kept[connectivity[i]] = 0;
  for (let e = 0; e < mesh.types.length; e++)
    for (let i = offsets[e], end = i + typeOf(mesh, e).cornerCount; i < end; i++) kept[connectivity[i]] = 1;
  return indicesWhere(kept);
}
