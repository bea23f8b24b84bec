import { Floats, Indices, Ints, Shared } from "../arrays";

/**
 * A tree of boxes over triangles, four to a node, so that one SIMD instruction tests them all. The boxes are in single
 * precision and rounded outwards: they only rule triangles out, and every answer is worked out in double precision.
 */
@unmanaged
export class Tree {
  positions: Floats;
  triangles: Indices;
  /** Triangles, leaf by leaf. */
  order: Ints;
  /** Per triangle, the slot of its leaf. */
  slotOf: Ints;
  /** The nodes lie one after the other, each after its parent. */
  root: usize;
  end: usize;
  /** Boxes hold (x − origin) × scale, which runs from 0 to 1023 for the triangles as they were at first. */
  originX: f64;
  originY: f64;
  originZ: f64;
  scale: f64;
  /** The last answer: the point's x, y and z, its weights on the second and third vertex, its squared distance. */
  found: Floats;
  foundTriangle: i32;
  /** Per place in `order`, the area up to and with that triangle. It is worked out when samples are first asked for. */
  covered: Floats;
  isMeasured: bool;
}

// A node is eight rows of four lanes, four bytes each. A slot is the address of a lane in the first row.
export const LOW_X: usize = 0;
export const LOW_Y: usize = 16;
export const LOW_Z: usize = 32;
export const HIGH_X: usize = 48;
export const HIGH_Y: usize = 64;
export const HIGH_Z: usize = 80;
/** A node's address, a leaf, or 0 for an empty lane, whose box is inside out. */
export const CHILD: usize = 96;
/** In the first lane: the slot that holds this node, or 0 for the root. */
export const PARENT: usize = 112;
export const NODE_BYTES: usize = 128;

export const LEAF_SIZE = 2;

export function nodeOf(slot: usize): usize {
  return slot & ~15;
}

/** A leaf is a run of places in `order`. Its lowest bit tells it from an address. */
export function leafAt(first: i32, count: i32): u32 {
  return (first << 3) | ((count - 1) << 1) | 1;
}

export function isLeaf(child: u32): bool {
  return (child & 1) !== 0;
}

export function leafStart(leaf: u32): i32 {
  return leaf >> 3;
}

export function leafEnd(leaf: u32): i32 {
  return (leaf >> 3) + ((leaf >> 1) & 3) + 1;
}

/** For one walk at a time. A path has at most 30 cuts by Morton bits and 31 by halves, and each leaves at most 24 bytes here. */
export const STACK: usize = memory.data(2048, 16);

export function positionsOf(tree: Tree): Shared<Floats> {
  return tree.positions;
}

export function orderOf(tree: Tree): Shared<Ints> {
  return tree.order;
}

export function foundOf(tree: Tree): Shared<Floats> {
  return tree.found;
}
