import type { Vec3 } from "../geometry/vec3.ts";
import { flagsAt, indicesWhere, type Mesh, nodeCountOf, nodesOf, uniformMesh } from "../mesh/mesh.ts";
import { HEX, type Structure } from "./structure.ts";

export const elementsIn = (divisions: Vec3[]): number => divisions.reduce((sum, [x, y, z]) => sum + x * y * z, 0);

/**
 * Cuts each block into a grid, by trilinear interpolation. The structure's vertices keep their numbers. An element
 * joins its block's sets, and a node those sets that hold every vertex it lies between.
 */
export function subdivide(structure: Structure, divisions: Vec3[]): Mesh {
  const positions = Array.from(structure.positions);
  const connectivity = new Uint32Array(8 * elementsIn(divisions));
  const blockOf = new Uint32Array(connectivity.length / 8);
  const nodeSets = structure.nodeSets.map(({ name, members }) => ({
    name,
    within: flagsAt(members, nodeCountOf(structure)),
    members: [...members],
  }));
  const shared = new Map<string, number>();

  /** A node on a block's side is known by its whole-number weights on the vertices, whichever block asks. */
  const nodeAt = (vertices: Uint32Array, counts: Vec3, at: Vec3): number => {
    const share = (high: number, axis: number): number =>
      at[axis] % counts[axis] === 0
        ? Number(high === at[axis] / counts[axis])
        : high
          ? at[axis]
          : counts[axis] - at[axis];
    const parents = HEX.reference
      .map(([x, y, z], corner) => [vertices[corner], share(x, 0) * share(y, 1) * share(z, 2)])
      .filter(([, weight]) => weight > 0);
    if (parents.length === 1) return parents[0][0];
    const key = parents.length < 8 ? parents.sort((a, b) => a[0] - b[0]).join() : "";
    const known = shared.get(key);
    if (known !== undefined) return known;
    const node = positions.length / 3;
    const total = parents.reduce((sum, [, weight]) => sum + weight, 0);
    for (let k = 0; k < 3; k++)
      positions.push(parents.reduce((sum, [v, weight]) => sum + weight * positions[3 * v + k], 0) / total);
    for (const set of nodeSets) if (parents.every(([v]) => set.within[v])) set.members.push(node);
    if (key) shared.set(key, node);
    return node;
  };

  let element = 0;
  divisions.forEach((counts, block) => {
    const [nx, ny, nz] = counts;
    const row = nx + 1;
    const slab = (nx + 1) * (ny + 1);
    const vertices = nodesOf(structure, block);
    const grid = new Uint32Array(slab * (nz + 1)).map((_, i) =>
      nodeAt(vertices, counts, [i % row, Math.floor((i % slab) / row), Math.floor(i / slab)]),
    );
    const steps = HEX.reference.map(([x, y, z]) => x + y * row + z * slab);
    for (let cell = 0; cell < nx * ny * nz; cell++) {
      const first = (cell % nx) + (Math.floor(cell / nx) % ny) * row + Math.floor(cell / nx / ny) * slab;
      for (let corner = 0; corner < 8; corner++) connectivity[8 * element + corner] = grid[first + steps[corner]];
      blockOf[element++] = block;
    }
  });
  return {
    ...uniformMesh(structure.name, HEX, Float64Array.from(positions), connectivity),
    nodeSets: nodeSets.map(({ name, members }) => ({ name, members: Uint32Array.from(members) })),
    elementSets: structure.elementSets.map(({ name, members }) => {
      const within = flagsAt(members, divisions.length);
      return { name, members: indicesWhere(blockOf.map((block) => within[block])) };
    }),
  };
}
