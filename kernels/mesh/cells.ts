import { addressOf, Bytes, Indices, Ints } from "../arrays";

/** A mesh's elements, as `Mesh` has them, and the table of their types from src/mesh/cells.ts. */
@unmanaged
export class Cells {
  table: Ints;
  types: Bytes;
  offsets: Indices;
  connectivity: Indices;
}

export const MOST_FACES = 6;
const ROW = 128;

/** One row of the table. Its lists follow these fields, at fixed places. */
@unmanaged
export class CellType {
  nodeCount: i32;
  cornerCount: i32;
  frameCount: i32;
  edgeCount: i32;
  faceCount: i32;

  private entry(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(index) << 2));
  }

  /** A corner for k = 0, and then its three neighbours. */
  frameNode(frame: i32, k: i32): i32 {
    return this.entry(8 + 4 * frame + k);
  }

  edgeEnd(edge: i32, k: i32): i32 {
    return this.entry(40 + 2 * edge + k);
  }

  /** A triangle's fourth is −1. */
  faceCorner(face: i32, k: i32): i32 {
    return this.entry(64 + 4 * face + k);
  }

  faceMidNode(face: i32, k: i32): i32 {
    return this.entry(88 + 4 * face + k);
  }

  faceSize(face: i32): i32 {
    return this.faceCorner(face, 3) < 0 ? 3 : 4;
  }
}

export function typeAt(table: Ints, code: i32): CellType {
  return changetype<CellType>(addressOf(table, ROW * code));
}

export function typeOf(cells: Cells, element: i32): CellType {
  return typeAt(cells.table, cells.types[element]);
}

/** An element's nodes. The list does not know its length. */
export function nodesOf(cells: Cells, element: i32): Indices {
  return changetype<Indices>(addressOf(cells.connectivity, cells.offsets[element]));
}
