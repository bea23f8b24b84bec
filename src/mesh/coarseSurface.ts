import { boundingBox } from "../geometry/points.ts";
import type { Surface } from "./surface.ts";

/**
 * A stand-in to draw from afar: the vertices in each cube of side `cell` become their mean (Rossignac and Borrel 1993).
 * The surface must be under 1,024 cells long.
 */
export function coarseSurface({ name, positions, triangles }: Surface, cell: number): Surface {
  const [x0, y0, z0] = boundingBox(positions).min;
  const clusterOfCell = new Map<number, number>();
  const clusterOf = new Uint32Array(positions.length / 3);
  // 4 per cluster: the sums of x, y and z, and their number.
  const sums: number[] = [];
  for (let at = 0; at < positions.length; at += 3) {
    const key =
      ((positions[at] - x0) / cell) |
      (((positions[at + 1] - y0) / cell) << 10) |
      (((positions[at + 2] - z0) / cell) << 20);
    let cluster = clusterOfCell.get(key);
    if (cluster === undefined) {
      cluster = sums.push(0, 0, 0, 0) / 4 - 1;
      clusterOfCell.set(key, cluster);
    }
    for (let k = 0; k < 3; k++) sums[4 * cluster + k] += positions[at + k];
    sums[4 * cluster + 3]++;
    clusterOf[at / 3] = cluster;
  }
  const kept: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = clusterOf[triangles[at]];
    const b = clusterOf[triangles[at + 1]];
    const c = clusterOf[triangles[at + 2]];
    if (a !== b && b !== c && c !== a) kept.push(a, b, c);
  }
  const means = new Float64Array(3 * clusterOfCell.size).map((_, at) => {
    const first = 4 * Math.floor(at / 3);
    return sums[first + (at % 3)] / sums[first + 3];
  });
  return { name, positions: means, triangles: new Uint32Array(kept) };
}
