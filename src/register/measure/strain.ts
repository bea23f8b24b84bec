import { distanceBetween } from "../../geometry/points.ts";
import { edgesAt } from "../../mesh/adjacency.ts";
import { flagsAt, type Mesh, nodeCountOf } from "../../mesh/mesh.ts";

export interface Strain {
  /** Root mean square of the edges' log stretch, less its mean: a change of size alone is no strain. */
  rms: number;
  /** A node of the most strained edge. */
  worstNode: number;
}

/**
 * How much the atlas's outer shape was distorted to put its nodes at `positions`. Inner edges are left out,
 * since a thin layer between two labels may rightly be several times thicker in a patient.
 */
export function measureStrain(atlas: Mesh, outerNodes: Uint32Array, positions: Float64Array): Strain {
  const outer = flagsAt(outerNodes, nodeCountOf(atlas));
  const edges = edgesAt(atlas, outer);
  const [stretches, nodes]: number[][] = [[], []];
  for (let i = 0; i < edges.length; i += 2) {
    const a = edges[i];
    const b = edges[i + 1];
    if (!outer[a] || !outer[b]) continue;
    const stretch = Math.log(
      distanceBetween(positions, a, positions, b) / distanceBetween(atlas.positions, a, atlas.positions, b),
    );
    if (!Number.isFinite(stretch)) continue;
    stretches.push(stretch);
    nodes.push(a);
  }
  const mean = stretches.reduce((sum, stretch) => sum + stretch, 0) / stretches.length;
  let squares = 0;
  let worst = 0;
  for (let i = 0; i < stretches.length; i++) {
    squares += (stretches[i] - mean) ** 2;
    if (Math.abs(stretches[i] - mean) > Math.abs(stretches[worst] - mean)) worst = i;
  }
  return { rms: Math.sqrt(squares / stretches.length), worstNode: nodes[worst] };
}
