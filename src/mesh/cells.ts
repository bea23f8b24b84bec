import { ELEMENT_TYPES } from "./elementTypes.ts";

const ROW = 128;

/** `ELEMENT_TYPES` for the kernels, laid out as kernels/mesh/cells.ts reads it. */
export const TYPE_TABLE: Int32Array = new Int32Array(ROW * ELEMENT_TYPES.length).fill(-1);
for (const { code, nodeCount, cornerCount, frames, edges, faces, faceMidNodes } of ELEMENT_TYPES) {
  const row = TYPE_TABLE.subarray(ROW * code);
  row.set([nodeCount, cornerCount, frames.length, edges.length, faces.length]);
  row.set(frames.flat(), 8);
  row.set(edges.flat(), 40);
  for (const [f, face] of faces.entries()) {
    row.set(face, 64 + 4 * f);
    row.set(faceMidNodes[f], 88 + 4 * f);
  }
}

interface Elements {
  types: Uint8Array;
  offsets: Uint32Array;
  connectivity: Uint32Array;
}

/** A mesh's elements as the kernels take them. */
export function cellsOf({ types, offsets, connectivity }: Elements): Elements & { table: Int32Array } {
  return { table: TYPE_TABLE, types, offsets, connectivity };
}
