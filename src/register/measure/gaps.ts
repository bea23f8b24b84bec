import { TriangleTree } from "../../geometry/triangleTree.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { type Skin, skinOf, skinPositions } from "../../mesh/skin.ts";
import { borderVertices, twinHalfEdges } from "../../mesh/surfaceTopology.ts";
import type { Coverage } from "../scene/match.ts";
import { foundOnBorder, sampleTarget, type Target } from "../scene/target.ts";

/** Not a count that any fit uses, so that the figures come from points it never saw. */
const SAMPLES = 4999;

/** Faces of a mesh, searchable where they stand. */
export interface PlacedSkin {
  skin: Skin;
  tree: TriangleTree;
  /** Per skin vertex, 1 on an open border; undefined if there is none. */
  border: Uint8Array | undefined;
  /** Per skin node, a triangle of the target near it. */
  hints?: Int32Array;
}

export function placeSkin(mesh: Mesh, faces?: Uint32Array): PlacedSkin {
  const skin = skinOf(mesh, faces);
  const points = skinPositions(skin, mesh.positions);
  const border = borderVertices(skin.triangles, twinHalfEdges(skin.triangles, points.length / 3), points.length / 3);
  return { skin, tree: new TriangleTree(points, skin.triangles), border };
}

/** Distances both ways, since nodes can all lie on a patient and still leave a trochanter uncovered. */
export interface Gaps {
  /** The skin's nodes, and each one's distance to the patient: NaN where the data does not show the patient. */
  nodes: Uint32Array;
  nodeGaps: Float64Array;
  /** Points on the patient (3 each), and each one's distance to the skin: NaN for strays and what lies past the atlas. */
  samples: Float64Array;
  sampleGaps: Float64Array;
  /** The skin has an open border, as a label may. */
  isSheet: boolean;
}

/** `tolerance` is the gap beyond which, with partial data, a point has no counterpart at all. */
export function measureGaps(
  { skin, tree, border, hints }: PlacedSkin,
  target: Target,
  coverage: Coverage,
  tolerance: number,
): Gaps {
  const nodeGaps = new Float64Array(skin.nodes.length);
  for (let v = 0; v < nodeGaps.length; v++) {
    const triangle =
      hints && hints[v] >= 0
        ? target.tree.closest(tree.positions, v, hints[v])
        : target.tree.closest(tree.positions, v);
    const gap = Math.sqrt(target.tree.found[5]);
    const pastEdge = foundOnBorder(target.tree, triangle, target.border) && (coverage.unseen || !border?.[v]);
    nodeGaps[v] = pastEdge || (coverage.unseen && gap > tolerance) ? Number.NaN : gap;
  }
  const samples = sampleTarget(target, SAMPLES).points;
  const sampleGaps = new Float64Array(samples.length / 3);
  for (let i = 0; i < sampleGaps.length; i++) {
    const triangle = tree.closest(samples, i);
    const gap = Math.sqrt(tree.found[5]);
    const pastEdge = coverage.unseen && gap > tolerance / 10 && foundOnBorder(tree, triangle, border);
    sampleGaps[i] =
      pastEdge || ((coverage.beyond || (coverage.unseen && target.cloud)) && gap > tolerance) ? Number.NaN : gap;
  }
  return { nodes: skin.nodes, nodeGaps, samples, sampleGaps, isSheet: border !== undefined };
}

/** Puts skin nodes on the target, in place, where it shows the patient within `tolerance` of them. */
export function snapToTarget(
  nodes: Uint32Array,
  target: Target,
  tolerance: number,
  positions: Float64Array,
  hints?: Int32Array,
): void {
  const { tree } = target;
  for (let v = 0; !target.cloud && v < nodes.length; v++) {
    const node = nodes[v];
    const triangle = hints && hints[v] >= 0 ? tree.closest(positions, node, hints[v]) : tree.closest(positions, node);
    if (tree.found[5] > tolerance * tolerance || foundOnBorder(tree, triangle, target.border)) continue;
    for (let k = 0; k < 3; k++) positions[3 * node + k] = tree.found[k];
  }
}
