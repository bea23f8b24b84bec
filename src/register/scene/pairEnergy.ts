import { addToBlock } from "../../geometry/vectors.ts";
import { NODE_SLIP, PAIR_NODES, type Pairs } from "./pairs.ts";

/** Adds to `gradient`. The pairs' nodes are slots of `x`. */
export function pairEnergy(
  { count, nodes, shares, goals, normals, weights }: Pairs,
  x: Float64Array,
  gradient: Float64Array,
): number {
  let energy = 0;
  for (let s = 0; s < count; s++) {
    const first = PAIR_NODES * s;
    const end = shares[first] === 1 ? first + 1 : first + PAIR_NODES;
    let rx = -goals[3 * s];
    let ry = -goals[3 * s + 1];
    let rz = -goals[3 * s + 2];
    for (let k = first; k < end; k++) {
      rx += shares[k] * x[3 * nodes[k]];
      ry += shares[k] * x[3 * nodes[k] + 1];
      rz += shares[k] * x[3 * nodes[k] + 2];
    }
    const along = rx * normals[3 * s] + ry * normals[3 * s + 1] + rz * normals[3 * s + 2];
    const fx = 2 * weights[s] * (along * normals[3 * s] + NODE_SLIP * rx);
    const fy = 2 * weights[s] * (along * normals[3 * s + 1] + NODE_SLIP * ry);
    const fz = 2 * weights[s] * (along * normals[3 * s + 2] + NODE_SLIP * rz);
    energy += (fx * rx + fy * ry + fz * rz) / 2;
    for (let k = first; k < end; k++) {
      gradient[3 * nodes[k]] += shares[k] * fx;
      gradient[3 * nodes[k] + 1] += shares[k] * fy;
      gradient[3 * nodes[k] + 2] += shares[k] * fz;
    }
  }
  return energy;
}

/** Adds the pairs' share of each node's 3 × 3 block of the Hessian (6 per node). */
export function addPairBlocks({ count, nodes, shares, normals, weights }: Pairs, blocks: Float64Array): void {
  for (let k = 0; k < PAIR_NODES * count; k++) {
    const s = (k / PAIR_NODES) | 0;
    const weight = 2 * weights[s] * shares[k];
    if (weight > 0) addToBlock(blocks, nodes[k], normals, 3 * s, weight, NODE_SLIP * weight);
  }
}
