import { InputError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { cubed, power } from "../geometry/portable.ts";
import { collapseOf } from "../mesh/collapsedBricks.ts";
import { ELEMENT } from "../mesh/elementTypes.ts";
import { indicesWhere, type Mesh, type NamedSet, uniformMesh } from "../mesh/mesh.ts";
import { skinOf } from "../mesh/skin.ts";
import { bitOf, slotOf } from "./basis.ts";
import { divisionsFor } from "./faces.ts";
import { coefficientsOf, evaluate, type HermiteMesh } from "./hermiteMesh.ts";
import { weldPoints } from "./weld.ts";

export interface Subdivision {
  /** Cells along each edge of an unrefined element: 4 by default, or 2 for hex20. */
  divisions?: number;
  element?: "hex8" | "hex20";
}

export function checkDivisions(divisions: number): void {
  if (!Number.isInteger(divisions) || divisions < 1 || divisions > 32)
    throw new InputError("", `An element cannot be divided ${divisions} times.`, "Give a whole number from 1 to 32.");
}

/** A new node joins a set if all the Hermite nodes that it lies between are in it. */
function nodeSetOf(mesh: HermiteMesh, { name, members }: NamedSet, places: number[][], nodeOf: Uint32Array): NamedSet {
  const within = new Set(members);
  const holds = (element: number, corner: number): boolean => {
    const c = 64 * element + slotOf(corner, 0);
    return mesh.termParameter
      .subarray(mesh.termStart[c], mesh.termStart[c + 1])
      .every((p) => within.has(mesh.parameterNode[p]));
  };
  const found = nodeOf.filter((_, point) => {
    const [element, ...xi] = places[point];
    const isOut = (corner: number): boolean => xi.some((value, axis) => value === 1 - bitOf(corner, axis));
    return [0, 1, 2, 3, 4, 5, 6, 7].every((corner) => isOut(corner) || holds(element, corner));
  });
  return { name, members: Uint32Array.from(new Set(found)).sort() };
}

/** A conforming mesh of bricks with its nodes on the Hermite mesh. Along a collapsed edge they are wedges. */
export function subdivideHermite(mesh: HermiteMesh, { element = "hex8", divisions }: Subdivision = {}): Mesh {
  if (mesh.dimension === 2)
    throw new InputError(
      mesh.name,
      "It is a surface, and has no volume to divide.",
      "Write it as .exf, .stl, .ply or .obj.",
    );
  const brick = ELEMENT[element];
  const order = element === "hex8" ? 1 : 2;
  checkDivisions(divisions ?? 1);
  const finest = divisionsFor(mesh, divisions ?? 4 / order);
  checkLimit(
    mesh.name,
    mesh.depths.reduce((sum, depth) => sum + cubed(finest >> depth), 0),
    "element",
  );
  const coefficients = coefficientsOf(mesh);
  // Per point: its element, then its ξ.
  const places: number[][] = [];
  const bricks: { parent: number; points: number[] }[] = [];
  mesh.depths.forEach((depth, parent) => {
    const n = finest >> depth;
    const known = new Map<number, number>();
    for (let cell = 0; cell < cubed(n); cell++) {
      const points = brick.reference.map((at) => {
        const [i, j, k] = at.map((share, axis) => order * ((Math.floor(cell / power(n, axis)) % n) + share));
        const key = i + (order * n + 1) * (j + (order * n + 1) * k);
        if (!known.has(key)) known.set(key, places.push([parent, ...[i, j, k].map((step) => step / (order * n))]) - 1);
        return known.get(key) as number;
      });
      bricks.push({ parent, points });
    }
  });
  const { positions, nodeOf } = weldPoints(
    Float64Array.from(places.flatMap(([parent, ...xi]) => evaluate(coefficients, parent, xi))),
  );

  const [types, offsets, connectivity]: number[][] = [[], [0], []];
  for (const { parent, points } of bricks) {
    const nodes = Uint32Array.from(points, (point) => nodeOf[point]);
    const shape = new Set(nodes).size === nodes.length ? { solid: brick, order: [...nodes.keys()] } : collapseOf(nodes);
    if (!shape?.solid || !shape.order) {
      const problem = `Element ${mesh.elementIds[parent]} is collapsed in a way that gives no ${element}, wedge or pyramid.`;
      throw new InputError(mesh.name, problem, "Write it as .exf.");
    }
    types.push(shape.solid.code);
    offsets.push(connectivity.push(...shape.order.map((slot) => nodes[slot])));
  }
  const divided: Mesh = {
    ...uniformMesh(mesh.name, brick, positions, new Uint32Array()),
    types: Uint8Array.from(types),
    offsets: Uint32Array.from(offsets),
    connectivity: Uint32Array.from(connectivity),
    elementIds: Int32Array.from(types, (_, e) => e + 1),
    elementSets: mesh.elementSets.map(({ name, members }) => ({
      name,
      members: indicesWhere(bricks.map(({ parent }) => Number(members.includes(parent)))),
    })),
  };
  const nodeSets = mesh.nodeSets.map((set) => nodeSetOf(mesh, set, places, nodeOf));
  if (!nodeSets.some(({ name }) => name.toUpperCase() === "SURFACE"))
    nodeSets.push({ name: "SURFACE", members: skinOf(divided).nodes.sort() });
  return { ...divided, nodeSets: nodeSets.filter(({ members }) => members.length) };
}
