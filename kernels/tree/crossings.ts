// Where one part of a solid enters another, some faces meet squarely or head on. So patches that face a common way are
// not compared, which spares nearly all neighbours.

import { Floats, Indices, Ints, roomForInts, Singles } from "../arrays";
import { determinant } from "../numbers";
import { triangleNormal } from "../triangles";
import { CHILD, HIGH_X, isLeaf, LOW_X, leafEnd, leafStart, NODE_BYTES, PARENT, Tree } from "./tree";

/** Two normals that are both within 40° of a direction are at most 80° apart. */
const NEAR_COSINE: f32 = 0.766;
const EDGE: f32 = 0.70710677;
const CORNER: f32 = 0.57735026;
// biome-ignore format: one of each opposite pair among the 26 directions to a cube's faces, edges and corners, as rows of x, y and z
const DIRECTIONS: Singles = [
  1, 0, 0, EDGE, EDGE,  EDGE, EDGE,  0,    0,     CORNER, CORNER,  CORNER,  CORNER,  0, 0, 0,
  0, 1, 0, EDGE, -EDGE, 0,    0,     EDGE, EDGE,  CORNER, CORNER,  -CORNER, -CORNER, 0, 0, 0,
  0, 0, 1, 0,    0,     EDGE, -EDGE, EDGE, -EDGE, CORNER, -CORNER, CORNER,  -CORNER, 0, 0, 0,
];
/** In a node: the facing bits that all its triangles have. */
const COMMON: usize = PARENT + 4;

const normal: Floats = [0, 0, 0];
// The search in hand.
let facing: Ints = changetype<Ints>(0);
let excused: Floats = changetype<Floats>(0);
let leastDepth: f64 = 0;
let culprit = -1;

/** A bit for each direction that a triangle faces. */
function facingBits(tree: Tree, triangle: i32): i32 {
  triangleNormal(tree.positions, tree.triangles, triangle, normal, 0);
  const x = f32x4.splat(f32(normal[0]));
  const y = f32x4.splat(f32(normal[1]));
  const z = f32x4.splat(f32(normal[2]));
  let bits = 0;
  for (let at = changetype<usize>(DIRECTIONS), end = at + 64; at < end; at += 16) {
    const along = f32x4.add(
      f32x4.add(f32x4.mul(x, v128.load(at)), f32x4.mul(y, v128.load(at, 64))),
      f32x4.mul(z, v128.load(at, 128)),
    );
    const forwards = i32x4.bitmask(f32x4.gt(along, f32x4.splat(NEAR_COSINE)));
    bits = (bits << 8) | (forwards << 4) | i32x4.bitmask(f32x4.lt(along, f32x4.splat(-NEAR_COSINE)));
  }
  return bits;
}

/** An empty lane has them all. */
function commonBits(tree: Tree, child: u32): i32 {
  if (!isLeaf(child)) return child ? load<i32>(child + COMMON) : -1;
  let bits = -1;
  for (let i = leafStart(child); i < leafEnd(child); i++) bits &= facing[tree.order[i]];
  return bits;
}

/** Whether an edge of triangle `s` passes through triangle `t`. */
function pierces(x: Floats, triangles: Indices, s: i32, t: i32): bool {
  const a = triangles[3 * t];
  const b = triangles[3 * t + 1];
  const c = triangles[3 * t + 2];
  for (let k = 0; k < 3; k++) {
    const p = triangles[3 * s + k];
    const q = triangles[3 * s + ((k + 1) % 3)];
    if (determinant(x, a, b, c, p) * determinant(x, a, b, c, q) >= 0) continue;
    const side = determinant(x, p, q, a, b);
    if (side * determinant(x, p, q, b, c) > 0 && side * determinant(x, p, q, c, a) > 0) return true;
  }
  return false;
}

function cross(x: Floats, triangles: Indices, s: i32, t: i32): bool {
  for (let k = 0; k < 9; k++) if (triangles[3 * s + (k % 3)] === triangles[3 * t + k / 3]) return false;
  return pierces(x, triangles, s, t) || pierces(x, triangles, t, s);
}

/** How far triangle `s` would have to move, either way, to leave the plane of `t`. */
function reachPast(x: Floats, triangles: Indices, s: i32, t: i32): f64 {
  let highest: f64 = -Infinity;
  let lowest: f64 = Infinity;
  for (let k = 0; k < 3; k++) {
    const volume = determinant(x, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], triangles[3 * s + k]);
    highest = max(highest, volume);
    lowest = min(lowest, volume);
  }
  return min(highest, -lowest) / (2 * triangleNormal(x, triangles, t, normal, 0));
}

function compareLeaves(tree: Tree, a: u32, b: u32): void {
  const x = tree.positions;
  const triangles = tree.triangles;
  for (let i = leafStart(a); i < leafEnd(a); i++) {
    for (let j = a === b ? i + 1 : leafStart(b); j < leafEnd(b); j++) {
      const s = tree.order[i];
      const t = tree.order[j];
      if (facing[s] & facing[t] || !cross(x, triangles, s, t) || cross(excused, triangles, s, t)) continue;
      if (min(reachPast(x, triangles, s, t), reachPast(x, triangles, t, s)) > leastDepth) culprit = s;
    }
  }
}

/** Compares the triangles under two slots. */
function compare(tree: Tree, a: usize, b: usize): void {
  for (let row: usize = 0; row < HIGH_X; row += 16) {
    if (load<f32>(a + LOW_X + row) > load<f32>(b + HIGH_X + row)) return;
    if (load<f32>(b + LOW_X + row) > load<f32>(a + HIGH_X + row)) return;
  }
  const first = load<u32>(a + CHILD);
  const second = load<u32>(b + CHILD);
  if (culprit >= 0 || commonBits(tree, first) & commonBits(tree, second)) return;
  if (isLeaf(first) && isLeaf(second)) compareLeaves(tree, first, second);
  // Taking turns, so that the two boxes shrink together.
  else if (isLeaf(first)) for (let slot = second; slot < second + 16; slot += 4) compare(tree, a, slot);
  else for (let slot = first; slot < first + 16; slot += 4) compare(tree, b, slot);
}

function searchNode(tree: Tree, node: usize): void {
  let common = -1;
  for (let slot = node; slot < node + 16; slot += 4) common &= commonBits(tree, load<u32>(slot + CHILD));
  store<i32>(node + COMMON, common);
  for (let slot = node; !common && slot < node + 16; slot += 4) {
    const child = load<u32>(slot + CHILD);
    if (isLeaf(child)) compareLeaves(tree, child, child);
    for (let other = slot + 4; other < node + 16; other += 4) compare(tree, slot, other);
  }
}

/** A triangle that passes through another by more than `depth`, and does not with the vertices at `before`; or −1. */
export function findCrossing(tree: Tree, before: Floats, depth: f64): i32 {
  facing = roomForInts(tree.order.length);
  excused = before;
  leastDepth = depth;
  culprit = -1;
  for (let t = 0; t < facing.length; t++) facing[t] = facingBits(tree, t);
  for (let node = tree.end; node > tree.root && culprit < 0; node -= NODE_BYTES) searchNode(tree, node - NODE_BYTES);
  return culprit;
}
