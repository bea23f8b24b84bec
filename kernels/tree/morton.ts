import { clear, Ints, ints, release, roomForInts, stackTop } from "../arrays";
import { Tree } from "./tree";

/** Ten bits of a coordinate from 0 to 1023, spread so that two zeros follow each. */
function spreadBits(coordinate: f64): i32 {
  const value = i32(coordinate) & 1023;
  let bits = (value | (value << 16)) & 0x030000ff;
  bits = (bits | (bits << 8)) & 0x0300f00f;
  bits = (bits | (bits << 4)) & 0x030c30c3;
  return (bits | (bits << 2)) & 0x09249249;
}

/** 30 bits of the place of a triangle's centre along a Z-order curve through the bounding cube. */
function mortonCode(tree: Tree, triangle: i32): i32 {
  const positions = tree.positions;
  const a = 3 * tree.triangles[3 * triangle];
  const b = 3 * tree.triangles[3 * triangle + 1];
  const c = 3 * tree.triangles[3 * triangle + 2];
  const x = ((positions[a] + positions[b] + positions[c]) / 3 - tree.originX) * tree.scale;
  const y = ((positions[a + 1] + positions[b + 1] + positions[c + 1]) / 3 - tree.originY) * tree.scale;
  const z = ((positions[a + 2] + positions[b + 2] + positions[c + 2]) / 3 - tree.originZ) * tree.scale;
  return spreadBits(x) | (spreadBits(y) << 1) | (spreadBits(z) << 2);
}

/** Sorts by ten bits from `shift`. Each code takes its triangle along. */
function radixPass(shift: i32, codes: Ints, order: Ints, toCodes: Ints, toOrder: Ints, next: Ints): void {
  const count = order.length;
  clear(next);
  for (let i = 0; i < count; i++) next[((codes[i] >> shift) & 1023) + 1]++;
  for (let digit = 0; digit < 1024; digit++) next[digit + 1] += next[digit];
  for (let i = 0; i < count; i++) {
    const digit = (codes[i] >> shift) & 1023;
    const to = next[digit];
    next[digit] = to + 1;
    toCodes[to] = codes[i];
    toOrder[to] = order[i];
  }
}

/** Fills the tree's `order`, and `codes` with the triangles' codes in that order. */
export function sortByMortonCode(tree: Tree, codes: Ints): void {
  const mark = stackTop();
  const count = tree.order.length;
  const otherCodes = roomForInts(count);
  const otherOrder = roomForInts(count);
  const next = ints(1025);
  for (let t = 0; t < count; t++) {
    otherCodes[t] = mortonCode(tree, t);
    otherOrder[t] = t;
  }
  radixPass(0, otherCodes, otherOrder, codes, tree.order, next);
  radixPass(10, codes, tree.order, otherCodes, otherOrder, next);
  radixPass(20, otherCodes, otherOrder, codes, tree.order, next);
  release(mark);
}
