import { nodeCountOf } from "../../mesh/mesh.ts";
import { skinOf, skinPositions } from "../../mesh/skin.ts";
import { measureStretch } from "../../register/measure/stretch.ts";
import type { MorphResult } from "../morph/result.ts";

/** Per node, the log stretch of the surface round it from the atlas to the result, by area. NaN for inner nodes. */
export function nodeStretch({ mesh, aligned }: Pick<MorphResult, "mesh" | "aligned">): Float64Array {
  const skin = skinOf(mesh);
  const { nodes, triangles } = skin;
  const { values, areas } = measureStretch(
    skinPositions(skin, aligned),
    skinPositions(skin, mesh.positions),
    triangles,
  );
  const sums = new Float64Array(nodeCountOf(mesh));
  const weights = new Float64Array(nodeCountOf(mesh));
  for (let i = 0; i < triangles.length; i++) {
    // The vertices past the nodes are the middles of faces.
    if (triangles[i] >= nodes.length) continue;
    const triangle = Math.floor(i / 3);
    sums[nodes[triangles[i]]] += areas[triangle] * values[triangle];
    weights[nodes[triangles[i]]] += areas[triangle];
  }
  return sums.map((sum, node) => sum / weights[node]);
}
