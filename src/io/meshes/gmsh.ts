import { boundingBox } from "../../geometry/points.ts";
import { pointAt } from "../../geometry/vec3.ts";
import { inSlots } from "../../mesh/cellShapes.ts";
import { type Mesh, type NamedSet, typeOf } from "../../mesh/mesh.ts";
import { Output } from "../bytes/text.ts";
import { highestOf, nodeIdsOf, withSafeNames } from "../volume/exporting.ts";
import type { MeshFormat, WriteRequest } from "../volume/meshFormat.ts";
import { GMSH_POINT, GMSH_TYPES } from "./gmshTypes.ts";
import { GMSH_NAMES, GmshFile } from "./readGmsh.ts";

/** Cells of one type that are in the same physical groups. */
interface Entity {
  dimension: 0 | 3;
  tag: number;
  type: number;
  groups: number[];
  /** Each is an id, then node ids. */
  cells: number[][];
}

/** Per item, the numbers of the sets that it is in, counted from `first`. */
function groupsOf(sets: NamedSet[], count: number, first: number): number[][] {
  const groups = Array.from({ length: count }, (): number[] => []);
  for (const [i, { members }] of sets.entries()) for (const member of members) groups[member].push(first + i);
  return groups;
}

/** Solids, then a point element for each node that is in a set: Gmsh's only way to name nodes. */
function entitiesOf(mesh: Mesh): Entity[] {
  const entities = new Map<string, Entity>();
  const add = (dimension: 0 | 3, type: number, groups: number[], cell: number[]): void => {
    const key = `${type} ${groups}`;
    if (!entities.has(key)) entities.set(key, { dimension, tag: entities.size + 1, type, groups, cells: [] });
    entities.get(key)?.cells.push(cell);
  };
  const types = [...GMSH_TYPES];
  groupsOf(mesh.elementSets, mesh.types.length, 1).forEach((groups, e) => {
    const [type, { shape }] = types.find(([, row]) => row.shape.solid === typeOf(mesh, e)) ?? types[0];
    add(3, type, groups, [mesh.elementIds[e], ...inSlots(shape, nodeIdsOf(mesh, e))]);
  });
  let id = highestOf(mesh.elementIds);
  groupsOf(mesh.nodeSets, mesh.nodeIds.length, mesh.elementSets.length + 1).forEach((groups, node) => {
    if (groups.length) add(0, GMSH_POINT, groups, [++id, mesh.nodeIds[node]]);
  });
  return [...entities.values()];
}

function writeVersion4(out: Output, mesh: Mesh, entities: Entity[]): void {
  const { min, max } = boundingBox(mesh.positions);
  const [points, volumes] = [0, 3].map((dimension) => entities.filter((entity) => entity.dimension === dimension));
  out.line("$Entities", `${points.length} 0 0 ${volumes.length}`);
  for (const { tag, groups, cells } of points) {
    out.line([tag, ...pointAt(mesh.positions, mesh.nodeIds.indexOf(cells[0][1])), groups.length, ...groups].join(" "));
  }
  for (const { tag, groups } of volumes) out.line([tag, ...min, ...max, groups.length, ...groups, 0].join(" "));
  const range = (ids: Int32Array): string => `${ids.length} ${ids.reduce((a, b) => Math.min(a, b))} ${highestOf(ids)}`;
  // One block, so that the nodes keep their order.
  out.line(
    "$EndEntities",
    "$Nodes",
    `1 ${range(mesh.nodeIds)}`,
    `3 1 0 ${mesh.nodeIds.length}`,
    mesh.nodeIds.join("\n"),
  );
  for (let node = 0; node < mesh.nodeIds.length; node++) out.line(pointAt(mesh.positions, node).join(" "));
  const ids = Int32Array.from(entities.flatMap(({ cells }) => cells.map(([id]) => id)));
  out.line("$EndNodes", "$Elements", `${entities.length} ${range(ids)}`);
  for (const { dimension, tag, type, cells } of entities) {
    out.line(`${dimension} ${tag} ${type} ${cells.length}`);
    for (const cell of cells) out.line(cell.join(" "));
  }
  out.line("$EndElements");
}

function writeVersion2(out: Output, mesh: Mesh, entities: Entity[], notes: string[]): void {
  out.line("$Nodes", `${mesh.nodeIds.length}`);
  for (const [node, id] of mesh.nodeIds.entries()) out.line(`${id} ${pointAt(mesh.positions, node).join(" ")}`);
  // A solid listed twice would count twice in most solvers, so it keeps only its smallest set. A point may repeat.
  const sizeOf = (group: number): number => mesh.elementSets[group - 1].members.length;
  const kept = entities.map(({ dimension, groups }) =>
    dimension ? [groups.toSorted((a, b) => sizeOf(a) - sizeOf(b))[0] ?? 0] : groups,
  );
  if (entities.some(({ dimension, groups }) => dimension && groups.length > 1)) {
    notes.push("MSH 2.2 gives an element one physical group, so each is only in the smallest of its sets.");
  }
  out.line(
    "$EndNodes",
    "$Elements",
    `${entities.reduce((sum, { cells }, i) => sum + cells.length * kept[i].length, 0)}`,
  );
  let pointId = highestOf(mesh.elementIds);
  entities.forEach(({ dimension, tag, type, cells }, i) => {
    for (const group of kept[i]) {
      for (const [id, ...nodes] of cells)
        out.line([dimension ? id : ++pointId, type, 2, group, tag, ...nodes].join(" "));
    }
  });
  out.line("$EndElements");
}

function writeGmsh(original: Mesh, { notes, extension }: WriteRequest): Uint8Array[] {
  // Some readers insist that either every element has a group or none has.
  const isInSet = new Uint8Array(original.types.length);
  for (const { members } of original.elementSets) for (const element of members) isInSet[element] = 1;
  const others = Uint32Array.from(isInSet.keys()).filter((element) => !isInSet[element]);
  const needsRest = others.length > 0 && original.elementSets.length + original.nodeSets.length > 0;
  const mesh = {
    ...original,
    elementSets: [...original.elementSets, ...(needsRest ? [{ name: "UNGROUPED", members: others }] : [])],
  };
  const sets = withSafeNames([...mesh.elementSets, ...mesh.nodeSets], GMSH_NAMES, notes);
  const out = new Output();
  out.line("$MeshFormat", `${extension === ".msh2" ? 2.2 : 4.1} 0 8`, "$EndMeshFormat");
  if (sets.length) {
    const names = sets.map(({ name }, i) => `${i < mesh.elementSets.length ? 3 : 0} ${i + 1} "${name}"`);
    out.line("$PhysicalNames", `${sets.length}`, names.join("\n"), "$EndPhysicalNames");
  }
  if (extension === ".msh2") writeVersion2(out, mesh, entitiesOf(mesh), notes);
  else writeVersion4(out, mesh, entitiesOf(mesh));
  return [out.bytes()];
}

export const GMSH: MeshFormat = {
  id: "gmsh",
  name: "Gmsh",
  read: ([file], draft) => new GmshFile(file, draft),
  write: writeGmsh,
};
