import { addressOf, allocate, Floats, floats, Indices, Ints, make, release, roomForInts } from "../arrays";
import { sortByMortonCode } from "./morton";
import {
  CHILD,
  HIGH_X,
  HIGH_Y,
  HIGH_Z,
  isLeaf,
  LEAF_SIZE,
  LOW_X,
  LOW_Y,
  LOW_Z,
  leafAt,
  leafEnd,
  leafStart,
  NODE_BYTES,
  PARENT,
  Tree,
} from "./tree";

/** Covers the rounding of a box and of a point beside it to single precision, as a share of their coordinates. */
const ROUNDING: f32 = 3e-7;

function findCube(tree: Tree, positions: Floats): void {
  let lowXY = f64x2.splat(Infinity);
  let lowYZ = lowXY;
  let highXY = f64x2.splat(-Infinity);
  let highYZ = highXY;
  for (let at = addressOf(positions, 0), end = addressOf(positions, positions.length); at < end; at += 24) {
    lowXY = f64x2.pmin(lowXY, v128.load(at));
    lowYZ = f64x2.pmin(lowYZ, v128.load(at, 8));
    highXY = f64x2.pmax(highXY, v128.load(at));
    highYZ = f64x2.pmax(highYZ, v128.load(at, 8));
  }
  const sides = f64x2.pmax(f64x2.sub(highXY, lowXY), f64x2.sub(highYZ, lowYZ));
  const side = max(f64x2.extract_lane(sides, 0), f64x2.extract_lane(sides, 1));
  tree.originX = f64x2.extract_lane(lowXY, 0);
  tree.originY = f64x2.extract_lane(lowXY, 1);
  tree.originZ = f64x2.extract_lane(lowYZ, 1);
  tree.scale = 1023 / (side > 0 ? side : 1);
}

/** Where the highest differing bit of a run of sorted codes turns; its middle if they are all the same. */
function cutOf(codes: Ints, begin: i32, end: i32): i32 {
  const differing = codes[begin] ^ codes[end - 1];
  if (!differing) return (begin + end) >> 1;
  const bit = 1 << (31 - clz(differing));
  let low = begin;
  let cut = end - 1;
  while (low + 1 < cut) {
    const middle = (low + cut) >> 1;
    const isSet = (codes[middle] & bit) !== 0;
    cut = select(middle, cut, isSet);
    low = select(low, middle, isSet);
  }
  return cut;
}

/** Adds the node for a run of codes and all below it. The longest part of the run is cut until there are four. */
function addNode(tree: Tree, codes: Ints, begin: i32, end: i32, parent: usize): usize {
  const node = tree.end;
  tree.end += NODE_BYTES;
  store<u32>(node + PARENT, u32(parent));
  // Until there are boxes, two of their rows hold each lane's run.
  v128.store(node + LOW_X, i32x4.splat(begin));
  v128.store(node + HIGH_X, i32x4.replace_lane(i32x4.splat(begin), 0, end));
  for (let fresh = node + 4; fresh < node + 16; fresh += 4) {
    let longest = node;
    for (let slot = node + 4; slot < fresh; slot += 4) if (runLength(slot) > runLength(longest)) longest = slot;
    if (runLength(longest) < 2) break;
    const cut = cutOf(codes, load<i32>(longest + LOW_X), load<i32>(longest + HIGH_X));
    store<i32>(fresh + LOW_X, cut);
    store<i32>(fresh + HIGH_X, load<i32>(longest + HIGH_X));
    store<i32>(longest + HIGH_X, cut);
  }
  for (let slot = node; slot < node + 16; slot += 4) {
    const first = load<i32>(slot + LOW_X);
    const count = runLength(slot);
    if (count > LEAF_SIZE) store<u32>(slot + CHILD, u32(addNode(tree, codes, first, first + count, slot)));
    else {
      store<u32>(slot + CHILD, count ? leafAt(first, count) : 0);
      for (let i = first; i < first + count; i++) tree.slotOf[tree.order[i]] = i32(slot);
    }
  }
  return node;
}

function runLength(slot: usize): i32 {
  return load<i32>(slot + HIGH_X) - load<i32>(slot + LOW_X);
}

/** Needs at least one triangle. src/geometry/triangleTree.ts knows how much room this takes. */
export function buildTree(positions: Floats, triangles: Indices): Tree {
  const count = triangles.length / 3;
  const tree = make<Tree>();
  tree.positions = positions;
  tree.triangles = triangles;
  tree.found = floats(6);
  tree.order = roomForInts(count);
  tree.slotOf = roomForInts(count);
  tree.covered = changetype<Floats>(allocate(usize(count) << 3));
  // The codes lie where the areas will.
  const sorted = changetype<Ints>(tree.covered);
  findCube(tree, positions);
  sortByMortonCode(tree, sorted);
  // A node has more triangles than a leaf, and four children unless they are all leaves.
  tree.root = allocate(NODE_BYTES * usize(count / 2 + 1));
  tree.end = tree.root;
  addNode(tree, sorted, 0, count, 0);
  release(tree.end);
  refit(tree);
  return tree;
}

function setBox(slot: usize, low: v128, high: v128): void {
  v128.store32_lane(slot + LOW_X, low, 0);
  v128.store32_lane(slot + LOW_Y, low, 1);
  v128.store32_lane(slot + LOW_Z, low, 2);
  v128.store32_lane(slot + HIGH_X, high, 0);
  v128.store32_lane(slot + HIGH_Y, high, 1);
  v128.store32_lane(slot + HIGH_Z, high, 2);
}

/** From x and y in one pair and y and z in another, to x, y and z as boxes have them. */
function inBoxUnits(tree: Tree, xy: v128, yz: v128): v128 {
  const origin = changetype<usize>(tree) + offsetof<Tree>("originX");
  const scale = f64x2.splat(tree.scale);
  const first = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.sub(xy, v128.load(origin)), scale));
  const second = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.sub(yz, v128.load(origin, 8)), scale));
  return f32x4.shuffle(first, second, 0, 1, 5, 6);
}

/** Fits the boxes of a node's leaves, and then its own box in its parent. Nodes below it are done already. */
function fitNode(tree: Tree, node: usize): void {
  const positions = tree.positions;
  const triangles = tree.triangles;
  let nodeLow = f32x4.splat(Infinity);
  let nodeHigh = f32x4.splat(-Infinity);
  for (let slot = node; slot < node + 16; slot += 4) {
    const child = load<u32>(slot + CHILD);
    let low = f32x4.splat(Infinity);
    let high = f32x4.splat(-Infinity);
    if (isLeaf(child)) {
      let lowXY = f64x2.splat(Infinity);
      let lowYZ = lowXY;
      let highXY = f64x2.splat(-Infinity);
      let highYZ = highXY;
      for (let i = leafStart(child), end = leafEnd(child); i < end; i++) {
        const first = 3 * tree.order[i];
        const a = addressOf(positions, 3 * triangles[first]);
        const b = addressOf(positions, 3 * triangles[first + 1]);
        const c = addressOf(positions, 3 * triangles[first + 2]);
        lowXY = f64x2.pmin(f64x2.pmin(lowXY, v128.load(a)), f64x2.pmin(v128.load(b), v128.load(c)));
        lowYZ = f64x2.pmin(f64x2.pmin(lowYZ, v128.load(a, 8)), f64x2.pmin(v128.load(b, 8), v128.load(c, 8)));
        highXY = f64x2.pmax(f64x2.pmax(highXY, v128.load(a)), f64x2.pmax(v128.load(b), v128.load(c)));
        highYZ = f64x2.pmax(f64x2.pmax(highYZ, v128.load(a, 8)), f64x2.pmax(v128.load(b, 8), v128.load(c, 8)));
      }
      low = inBoxUnits(tree, lowXY, lowYZ);
      high = inBoxUnits(tree, highXY, highYZ);
      low = f32x4.sub(low, f32x4.mul(f32x4.abs(low), f32x4.splat(ROUNDING)));
      high = f32x4.add(high, f32x4.mul(f32x4.abs(high), f32x4.splat(ROUNDING)));
    } else if (child) {
      low = f32x4(load<f32>(slot + LOW_X), load<f32>(slot + LOW_Y), load<f32>(slot + LOW_Z), 0);
      high = f32x4(load<f32>(slot + HIGH_X), load<f32>(slot + HIGH_Y), load<f32>(slot + HIGH_Z), 0);
    }
    setBox(slot, low, high);
    nodeLow = f32x4.pmin(nodeLow, low);
    nodeHigh = f32x4.pmax(nodeHigh, high);
  }
  if (node !== tree.root) setBox(load<u32>(node + PARENT), nodeLow, nodeHigh);
}

/** Fits the boxes to where the vertices are now. */
export function refit(tree: Tree): void {
  for (let node = tree.end; node > tree.root; node -= NODE_BYTES) fitNode(tree, node - NODE_BYTES);
  tree.isMeasured = false;
}
