import { kernels } from "../../base/kernels.ts";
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
  const [rms, worstNode] = kernels.measureStrain(edgesAt(atlas, outer), outer, atlas.positions, positions);
  return { rms, worstNode };
}
