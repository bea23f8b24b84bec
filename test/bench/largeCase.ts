import { subdivide } from "../../src/blocks/subdivide.ts";
import { centroidOf, gatherPoints } from "../../src/geometry/points.ts";
import { ELEMENT } from "../../src/mesh/elementTypes.ts";
import { type Mesh, nodesOf, uniformMesh } from "../../src/mesh/mesh.ts";
import type { Surface } from "../../src/mesh/surface.ts";

export const refinedMesh = (mesh: Mesh, cuts: number) =>
  subdivide(
    mesh,
    Array.from(mesh.types, () => [cuts, cuts, cuts]),
  );

/** Each triangle as cuts² of them, unwelded where they meet, as an STL has them. */
export function refinedSurface({ name, positions, triangles }: Surface, cuts: number): Surface {
  const corners: number[][] = [];
  for (let i = 0; i < cuts; i++) {
    for (let j = 0; i + j < cuts; j++) {
      corners.push([i, j], [i + 1, j], [i, j + 1]);
      if (i + j + 1 < cuts) corners.push([i + 1, j], [i + 1, j + 1], [i, j + 1]);
    }
  }
  const refined = new Float64Array(triangles.length * corners.length).map((_, at) => {
    const [first, [u, v]] = [3 * Math.floor(at / 3 / corners.length), corners[Math.floor(at / 3) % corners.length]];
    const [a, b, c] = [0, 1, 2].map((k) => positions[3 * triangles[first + k] + (at % 3)]);
    return ((cuts - u - v) * a + u * b + v * c) / cuts;
  });
  return { name, positions: refined, triangles: new Uint32Array(refined.length / 3).map((_, i) => i) };
}

/** Each hexahedron as 24 tets, round its own centre and its faces'. */
export function splitIntoTets(mesh: Mesh): Mesh {
  const positions = [...mesh.positions];
  const centres = new Map<string, number>();
  const centreOf = (nodes: number[]) => {
    const key = nodes.toSorted().join();
    if (!centres.has(key)) centres.set(key, positions.push(...centroidOf(gatherPoints(mesh.positions, nodes))) / 3 - 1);
    return centres.get(key) as number;
  };
  const tets = [...mesh.types.keys()].flatMap((e) => {
    const nodes = [...nodesOf(mesh, e)];
    return ELEMENT.hex8.faces.flatMap((face) => {
      const corners = face.map((k) => nodes[k]);
      return corners.flatMap((node, k) => [corners[(k + 1) % 4], node, centreOf(corners), centreOf(nodes)]);
    });
  });
  return uniformMesh("tets", ELEMENT.tet4, Float64Array.from(positions), Uint32Array.from(tets));
}
