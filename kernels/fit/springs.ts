// The quadratic part of the node fit, in the free nodes' movements from where the warp put them.

import {
  addressOf,
  clear,
  Fields,
  Floats,
  Indices,
  Ints,
  make,
  roomForInts,
  Singles,
  shortened,
  singles,
  Written,
} from "../arrays";
import { lesser, squaredDistance } from "../numbers";
import { accumulate, addToPoint, dot, innerProduct, pointOf, setPoint, total, vectorOf } from "./vectors";

/** Some of the `Pairs` of src/register/scene/pairs.ts. */
@unmanaged
export class Pairs {
  nodes: Indices;
  shares: Floats;
  goals: Floats;
  normals: Floats;
  weights: Floats;
}

@unmanaged
export class Springs {
  /** Per node of the mesh, its slot among the free ones or −1; and 3 per slot, where the warp put it. */
  slotOf: Ints;
  warped: Floats;
  /** Edges between free nodes, 2 slots each, and their weights. */
  ends: Ints;
  weights: Singles;
  /** Per slot, the weight of its edges to nodes that stay, and of all its edges. */
  anchoring: Singles;
  degree: Singles;
  /** Four SIMD values per pair: its slots, their shares, its gap before any movement, and its normal. The gap's fourth lane is the weight. */
  pairs: Singles;
  pairCount: i32;
  slip: f32;
  /** Three SIMD values per slot: the columns of the inverse of its block of the Hessian. */
  inverses: Singles;
}

/** Short edges are stiffer. `edges` has 2 nodes per edge, and `rest` 3 per node. */
export function edgeWeights(edges: Indices, rest: Floats, meanEdge: f64): Singles {
  const weights = singles(edges.length / 2);
  for (let edge = 0; edge < weights.length; edge++)
    weights[edge] = f32(lesser(10, meanEdge / sqrt(squaredDistance(rest, edges[2 * edge], edges[2 * edge + 1]))));
  return weights;
}

/** Every edge has a free end. */
export function makeSprings(slotOf: Ints, warped: Floats, edges: Indices, weights: Singles, mostPairs: i32): Springs {
  const springs = make<Springs>();
  const slots = warped.length / 3;
  springs.slotOf = slotOf;
  springs.warped = warped;
  springs.anchoring = singles(slots);
  springs.degree = singles(slots);
  springs.inverses = singles(12 * slots);
  springs.pairs = changetype<Singles>(roomForInts(16 * mostPairs));
  let count = 0;
  for (let edge = 0; edge < weights.length; edge++) {
    const a = max(slotOf[edges[2 * edge]], slotOf[edges[2 * edge + 1]]);
    const b = min(slotOf[edges[2 * edge]], slotOf[edges[2 * edge + 1]]);
    springs.degree[a] += weights[edge];
    if (b < 0) springs.anchoring[a] += weights[edge];
    else {
      springs.degree[b] += weights[edge];
      edges[2 * count] = a;
      edges[2 * count + 1] = b;
      weights[count++] = weights[edge];
    }
  }
  springs.ends = edges;
  springs.weights = shortened(weights, count);
  return springs;
}

/** Adds `along` × n nᵀ + `everywhere` × I to a slot's block. */
function addToBlock(blocks: Singles, slot: i32, normal: v128, along: f32, everywhere: f32): void {
  const scaled = f32x4.mul(normal, f32x4.splat(along));
  addToPoint(
    blocks,
    3 * slot,
    f32x4.add(f32x4.mul(scaled, f32x4.shuffle(normal, normal, 0, 0, 0, 0)), f32x4(everywhere, 0, 0, 0)),
  );
  addToPoint(
    blocks,
    3 * slot + 1,
    f32x4.add(f32x4.mul(scaled, f32x4.shuffle(normal, normal, 1, 1, 1, 1)), f32x4(0, everywhere, 0, 0)),
  );
  addToPoint(
    blocks,
    3 * slot + 2,
    f32x4.add(f32x4.mul(scaled, f32x4.shuffle(normal, normal, 2, 2, 2, 2)), f32x4(0, 0, everywhere, 0)),
  );
}

function addPair(springs: Springs, pairs: Pairs, s: i32): void {
  const record = 4 * springs.pairCount++;
  const normal = vectorOf(pairs.normals[3 * s], pairs.normals[3 * s + 1], pairs.normals[3 * s + 2]);
  const weight = f32(2 * pairs.weights[s]);
  let x = -pairs.goals[3 * s];
  let y = -pairs.goals[3 * s + 1];
  let z = -pairs.goals[3 * s + 2];
  for (let k = 0; k < 4; k++) {
    const slot = springs.slotOf[pairs.nodes[4 * s + k]];
    const share = pairs.shares[4 * s + k];
    x += share * springs.warped[3 * slot];
    y += share * springs.warped[3 * slot + 1];
    z += share * springs.warped[3 * slot + 2];
    store<i32>(addressOf(springs.pairs, 4 * record + k), slot);
    springs.pairs[4 * record + 4 + k] = f32(share);
    if (share > 0) addToBlock(springs.inverses, slot, normal, weight * f32(share), springs.slip * weight * f32(share));
  }
  setPoint(springs.pairs, record + 2, f32x4(f32(x), f32(y), f32(z), weight));
  setPoint(springs.pairs, record + 3, normal);
}

function invertBlock(blocks: Singles, slot: i32): void {
  const xx: f64 = blocks[12 * slot];
  const xy: f64 = blocks[12 * slot + 1];
  const xz: f64 = blocks[12 * slot + 2];
  const yy: f64 = blocks[12 * slot + 5];
  const yz: f64 = blocks[12 * slot + 6];
  const zz: f64 = blocks[12 * slot + 10];
  const det = xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy);
  const over = f32x4.splat(det > 0 ? f32(1 / det) : 0);
  setPoint(blocks, 3 * slot, f32x4.mul(over, vectorOf(yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy)));
  setPoint(blocks, 3 * slot + 1, f32x4.mul(over, vectorOf(xz * yz - xy * zz, xx * zz - xz * xz, xy * xz - xx * yz)));
  setPoint(blocks, 3 * slot + 2, f32x4.mul(over, vectorOf(xy * yz - xz * yy, xy * xz - xx * yz, xx * yy - xy * xy)));
}

/** Drops the pairs. `addPairs` and then `finishBlocks` follow. */
export function clearPairs(springs: Springs, slip: f32): void {
  springs.pairCount = 0;
  springs.slip = slip;
  clear(springs.inverses);
}

export function addPairs(springs: Springs, pairs: Fields<Pairs>): void {
  for (let s = 0; s < pairs.weights.length; s++) addPair(springs, pairs, s);
}

/**
 * Completes and inverts each node's own 3 × 3 block of the Hessian: pairs are a thousand times stiffer along the normal
 * than across. `curvature` is what other energies add, per slot.
 */
export function finishBlocks(springs: Springs, stiffness: f32, curvature: Singles): void {
  for (let slot = 0; slot < curvature.length; slot++) {
    addToBlock(springs.inverses, slot, f32x4.splat(0), 0, 2 * stiffness * springs.degree[slot] + curvature[slot]);
    invertBlock(springs.inverses, slot);
  }
}

export function precondition(springs: Springs, field: Singles, out: Written<Singles>): void {
  const inverses = springs.inverses;
  for (let slot = 0, count = springs.degree.length; slot < count; slot++) {
    const at = addressOf(field, 4 * slot);
    const x = f32x4.mul(pointOf(inverses, 3 * slot), v128.load32_splat(at));
    const y = f32x4.mul(pointOf(inverses, 3 * slot + 1), v128.load32_splat(at, 4));
    const z = f32x4.mul(pointOf(inverses, 3 * slot + 2), v128.load32_splat(at, 8));
    setPoint(out, slot, f32x4.add(f32x4.add(x, y), z));
  }
}

/** Twice the energy of the edges. Overwrites `gradient`. */
function edgeEnergy(springs: Springs, stiffness: f32, moves: Singles, gradient: Singles): f64 {
  const anchoring = springs.anchoring;
  const ends = springs.ends;
  const weights = springs.weights;
  for (let slot = 0, count = anchoring.length; slot < count; slot++)
    setPoint(gradient, slot, f32x4.mul(f32x4.splat(2 * stiffness * anchoring[slot]), pointOf(moves, slot)));
  let sums = f64x2.splat(innerProduct(gradient, moves) / 2);
  for (let edge = 0, count = weights.length; edge < count; edge++) {
    const a = ends[2 * edge];
    const b = ends[2 * edge + 1];
    const change = f32x4.sub(pointOf(moves, a), pointOf(moves, b));
    const force = f32x4.mul(f32x4.splat(2 * stiffness * weights[edge]), change);
    sums = accumulate(sums, f32x4.mul(force, change));
    addToPoint(gradient, a, force);
    addToPoint(gradient, b, f32x4.neg(force));
  }
  return total(sums);
}

/** Twice the energy of the pairs. Adds to `gradient`. */
function pairEnergy(springs: Springs, moves: Singles, gradient: Singles): f64 {
  const slip = f32x4.splat(springs.slip);
  let sums = f64x2.splat(0);
  for (let at = addressOf(springs.pairs, 0), end = at + 64 * usize(springs.pairCount); at < end; at += 64) {
    const last = load<f32>(at, 16) === 1 ? at : at + 12;
    let gap = v128.and(v128.load(at, 32), i32x4(-1, -1, -1, 0));
    for (let k = at; k <= last; k += 4)
      gap = f32x4.add(gap, f32x4.mul(v128.load32_splat(k, 16), pointOf(moves, load<i32>(k))));
    const normal = v128.load(at, 48);
    const force = f32x4.mul(
      v128.load32_splat(at, 44),
      f32x4.add(f32x4.mul(dot(gap, normal), normal), f32x4.mul(slip, gap)),
    );
    sums = accumulate(sums, f32x4.mul(force, gap));
    for (let k = at; k <= last; k += 4) addToPoint(gradient, load<i32>(k), f32x4.mul(v128.load32_splat(k, 16), force));
  }
  return total(sums);
}

/** Σ pairs + stiffness × Σ |change of edge|². */
export function springEnergy(springs: Springs, stiffness: f32, moves: Singles, gradient: Written<Singles>): f64 {
  return (edgeEnergy(springs, stiffness, moves, gradient) + pairEnergy(springs, moves, gradient)) / 2;
}
