import { gatherPoints } from "../geometry/points.ts";
import { power, squared } from "../geometry/portable.ts";
import type { Surface } from "../mesh/surface.ts";
import { evenPlaces } from "./basis.ts";
import { collapsesOf, isCollapsedFace } from "./collapse.ts";
import { coefficientsOf, evaluate, type HermiteMesh, packRows, type Row, rowsOf } from "./hermiteMesh.ts";
import { firstCoincident, weldPoints } from "./weld.ts";

/** Bicubic patches of a mesh: 16 per patch, each the number of a coefficient. Their normals point outwards. */
export type Faces = Uint32Array;

function sideOf(element: number, axis: number, side: number): number[] {
  const [u, v] = side ? [(axis + 1) % 3, (axis + 2) % 3] : [(axis + 2) % 3, (axis + 1) % 3];
  return Array.from(
    { length: 16 },
    (_, slot) => 64 * element + 2 * side * power(4, axis) + (slot & 3) * power(4, u) + (slot >> 2) * power(4, v),
  );
}

/** 3 per coefficient of the patches, which `evaluate` takes as surface elements. */
export const faceCoefficients = (faces: Faces, coefficients: Float64Array): Float64Array =>
  gatherPoints(coefficients, faces);

/** The faces that have an area and no neighbour; of a surface, its elements. */
export function outerFaces(mesh: HermiteMesh): Faces {
  if (mesh.dimension === 2) return new Uint32Array(16 * mesh.elementIds.length).map((_, i) => i);
  const coefficients = coefficientsOf(mesh);
  const deepest = Math.max(...mesh.depths);
  const sides: { slots: number[]; probe: number }[] = [];
  const probes: number[] = [];
  mesh.depths.forEach((depth, element) => {
    const collapses = collapsesOf(coefficients.subarray(192 * element, 192 * (element + 1)));
    // Faces are matched by place, not by nodes: a refined neighbour meets a face at the centres of its quarters.
    const cells = power(2, deepest - depth);
    for (let side = 0; side < 6; side++) {
      if (isCollapsedFace(collapses, side >> 1, side & 1)) continue;
      sides.push({ slots: sideOf(element, side >> 1, side & 1), probe: probes.length / 3 });
      for (let cell = 0; cell < cells * cells; cell++) {
        const xi = [((cell % cells) + 0.5) / cells, (Math.floor(cell / cells) + 0.5) / cells];
        probes.push(...evaluate(coefficients, element, xi.toSpliced(side >> 1, 0, side & 1)));
      }
    }
  });
  const first = firstCoincident(Float64Array.from(probes));
  const meeting = new Uint32Array(first.length);
  for (const probe of first) meeting[probe]++;
  return Uint32Array.from(sides.flatMap(({ slots, probe }) => (meeting[first[probe]] === 1 ? slots : [])));
}

/** The outside of a volume as a bicubic surface, with the parameters that it needs. */
export function surfaceMeshOf(mesh: HermiteMesh): HermiteMesh {
  const faces = outerFaces(mesh);
  const all = Array.from(mesh.elementIds, (_, e) => rowsOf(mesh, e)).flat();
  const kept = [...new Set(Array.from(faces, (c) => all[c].map(([p]) => p)).flat())].sort((a, b) => a - b);
  const nodes = [...new Set(kept.map((p) => mesh.parameterNode[p]))].sort((a, b) => a - b);
  const indexOf = new Map(kept.map((p, i) => [p, i]));
  const parameterDerivative = new Uint8Array(kept.length);
  const elements = Array.from({ length: faces.length / 16 }, (_, face) =>
    Array.from(faces.subarray(16 * face, 16 * face + 16), (c, slot): Row => {
      const row = all[c].map(([p, weight]): Row[number] => [indexOf.get(p) as number, weight]);
      if (row.length === 1) parameterDerivative[row[0][0]] = (slot & 1) | ((slot >> 1) & 2);
      return row;
    }),
  );
  return {
    ...mesh,
    dimension: 2,
    cubic: 0b11,
    nodeIds: Int32Array.from(nodes, (node) => mesh.nodeIds[node]),
    values: gatherPoints(mesh.values, kept),
    parameterNode: Uint32Array.from(kept, (p) => nodes.indexOf(mesh.parameterNode[p])),
    parameterDerivative,
    elementIds: Int32Array.from(elements, (_, e) => e + 1),
    depths: Uint8Array.from(elements, (_, face) => mesh.depths[faces[16 * face] >> 6]),
    ...packRows(elements, 0b11),
    nodeSets: [],
    elementSets: [],
  };
}

/** Two triangles a cell, for `count` grids of (`cells` + 1)² points. */
export function gridTriangles(count: number, cells: number): Uint32Array {
  const row = cells + 1;
  const steps = [0, 1, row + 1, 0, row + 1, row];
  return new Uint32Array(6 * count * cells * cells).map((_, at) => {
    const cell = Math.floor(at / 6);
    const line = Math.floor(cell / cells);
    return (line + Math.floor(line / cells)) * row + (cell % cells) + steps[at % 6];
  });
}

/** Each patch as a grid of (`cells` + 1)² points of its own, ξ₁ fastest. */
export function tessellate(patches: Float64Array, cells: number): Omit<Surface, "name"> {
  const count = patches.length / 48;
  const places = evenPlaces(cells + 1);
  const positions = new Float64Array(3 * count * squared(places.length));
  for (let face = 0, point = 0; face < count; face++)
    for (const v of places) for (const u of places) positions.set(evaluate(patches, face, [u, v]), 3 * point++);
  return { positions, triangles: gridTriangles(count, cells) };
}

/** The outside as one welded triangle surface, with `cells` × `cells` to an unrefined face. */
export function triangulate(mesh: HermiteMesh, cells: number): Surface {
  const faces = outerFaces(mesh);
  const patches = faceCoefficients(faces, coefficientsOf(mesh));
  const finest = divisionsFor(mesh, cells);
  const [points, corners]: number[][] = [[], []];
  for (let face = 0; 16 * face < faces.length; face++) {
    const depth = mesh.depths[Math.floor(faces[16 * face] / power(4, mesh.dimension))];
    const part = tessellate(patches.subarray(48 * face, 48 * face + 48), finest >> depth);
    for (const corner of part.triangles) corners.push(corner + points.length / 3);
    for (const value of part.positions) points.push(value);
  }
  const { positions, nodeOf } = weldPoints(Float64Array.from(points));
  const triangles: number[] = [];
  for (let at = 0; at < corners.length; at += 3) {
    const triangle = corners.slice(at, at + 3).map((corner) => nodeOf[corner]);
    if (new Set(triangle).size === 3) triangles.push(...triangle);
  }
  return { name: mesh.name, positions, triangles: Uint32Array.from(triangles) };
}

/** `wanted` divisions of an unrefined element, rounded up so that each refined one has a whole number and all conform. */
export function divisionsFor({ depths }: HermiteMesh, wanted: number): number {
  const step = power(2, Math.max(...depths));
  return step * Math.ceil(wanted / step);
}
