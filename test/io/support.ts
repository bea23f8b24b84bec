import { expect } from "vitest";
import { seededRandom } from "../../src/geometry/random.ts";
import { type Contents, type NamedBytes, readDropped } from "../../src/io/read.ts";
import { writeMesh } from "../../src/io/write.ts";
import { ELEMENT_TYPES, type ElementName } from "../../src/mesh/elementTypes.ts";
import { type Mesh, nodesOf } from "../../src/mesh/mesh.ts";
import { mirroredMesh } from "../../src/mesh/winding.ts";
import { gridMesh } from "../support/gridMesh.ts";

export const file = (name: string, text: string): NamedBytes => ({ name, bytes: new TextEncoder().encode(text) });
export const textOf = ({ bytes }: NamedBytes) => new TextDecoder().decode(bytes);

/** The one thing that `files` hold. */
export function readOne<Kind extends Contents["kind"]>(kind: Kind, ...files: NamedBytes[]) {
  const entries = readDropped(files);
  expect(entries.map(({ contents, error }) => error ?? contents.kind)).toEqual([kind]);
  return entries[0].contents as Extract<Contents, { kind: Kind }>;
}

export const meshIn = (...files: NamedBytes[]) => readOne("mesh", ...files).mesh;
export const errorFor = (...files: NamedBytes[]) => readDropped(files)[0].error;
export const writtenText = (mesh: Mesh, name: string) => textOf(writeMesh(mesh, name).files[0]);

export const mirrored = (mesh: Mesh) =>
  mirroredMesh(
    mesh,
    mesh.positions.map((x, i) => (i % 3 ? x : 0 - x)),
  );

export const ALL_TYPES = ELEMENT_TYPES.map(({ name }) => name);

/** What each format that we write holds. */
export const FORMATS: { extension: string; types: ElementName[]; ids: boolean; sets: boolean }[] = [
  ...[".inp", ".vtu", ".vtk", ".msh", ".msh2", ".bdf", ".cdb"].map((extension) => ({
    extension,
    types: ALL_TYPES,
    ids: true,
    sets: true,
  })),
  { extension: ".k", types: ["tet4", "pyramid5", "wedge6", "hex8", "tet10", "hex20"], ids: true, sets: true },
  { extension: ".feb", types: ALL_TYPES, ids: false, sets: true },
  { extension: ".node", types: ALL_TYPES, ids: true, sets: false },
  { extension: ".mesh", types: ["tet4", "pyramid5", "wedge6", "hex8", "tet10"], ids: false, sets: false },
  { extension: ".ele", types: ["tet4", "tet10"], ids: false, sets: false },
];

/** A jittered block of any size, with gaps in its ids and a set of each kind. */
export function sampleMesh(type: ElementName, seed = 1, size = 1): Mesh {
  const random = seededRandom(seed);
  const grid = gridMesh(type, 2);
  const some = (count: number) =>
    Uint32Array.from({ length: count }, (_, i) => i).filter((i) => i === 0 || (i > 1 && random() < 0.4));
  return {
    ...grid,
    positions: grid.positions.map((x) => size * (x - 1 + 0.05 * random())),
    nodeIds: grid.nodeIds.map((id) => 100 + 3 * id),
    elementIds: grid.elementIds.map((id) => 7 + 2 * id),
    nodeSets: [{ name: "Fixed", members: some(grid.nodeIds.length) }],
    elementSets: [{ name: "Core", members: some(grid.types.length) }],
  };
}

/** Each element as text, in an order that no format's grouping changes. */
export const elementsOf = (mesh: Mesh, withIds = true) =>
  Array.from(mesh.types, (type, e) => `${withIds ? mesh.elementIds[e] : ""} ${type}: ${nodesOf(mesh, e)}`).sort();

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  expect(Array.from(actual).reduce((most, x, i) => Math.max(most, Math.abs(x - expected[i])), 0)).toBeLessThanOrEqual(
    tolerance,
  );
}

export const setsOf = (sets: Mesh["nodeSets"], ids: Int32Array) =>
  Object.fromEntries(
    sets.map(({ name, members }) => [name, Array.from(members, (at) => ids[at]).sort((a, b) => a - b)]),
  );
