import { symmetricEigen } from "../geometry/dense.ts";
import { pointAt, subtract } from "../geometry/vec3.ts";
import { addToBlock } from "../geometry/vectors.ts";
import { elementsOfNodes, listAt } from "../mesh/adjacency.ts";
import { type Mesh, nodesOf, typeOf } from "../mesh/mesh.ts";

/** In a direction in which the elements are thinner than this share of the mean edge, a move counts for more. */
const THIN = 1 / 3;
/** Anything thinner counts as this share of the mean edge, or a collapsed element could never open. */
const THINNEST = 0.002;

/** The mean of 3 e eᵀ over the edges e of the node's elements: h² I for cubes of side h. 9 values. */
function edgeSpread(mesh: Mesh, node: number): Float64Array {
  const spread = new Float64Array(9);
  let count = 0;
  for (const element of listAt(elementsOfNodes(mesh), node)) {
    const nodes = nodesOf(mesh, element);
    for (const [a, b] of typeOf(mesh, element).edges) {
      const edge = subtract(pointAt(mesh.positions, nodes[a]), pointAt(mesh.positions, nodes[b]));
      for (let k = 0; k < 9; k++) spread[k] += 3 * edge[k % 3] * edge[(k / 3) | 0];
      count++;
    }
  }
  return spread.map((sum) => sum / count);
}

/**
 * Per node, a symmetric block M (6 values) by which a move d is as long as √(dᵀ M d). It is I among elements of about
 * the mean edge. In a thin layer, a needle or a finely meshed spot, a short move can cross several elements.
 */
export function moveMetric(mesh: Mesh, meanEdge: number): (node: number) => Float64Array {
  const known = new Map<number, Float64Array>();
  const measure = (node: number): Float64Array => {
    const block = Float64Array.of(1, 0, 0, 1, 0, 1);
    const { values, vectors } = symmetricEigen(edgeSpread(mesh, node), 3);
    values.forEach((squared, k) => {
      const dearness = (THIN * THIN) / Math.max(squared / (meanEdge * meanEdge), THINNEST * THINNEST);
      if (dearness > 1) addToBlock(block, 0, Float64Array.from(vectors[k]), 0, dearness - 1, 0);
    });
    known.set(node, block);
    return block;
  };
  return (node) => known.get(node) ?? measure(node);
}
