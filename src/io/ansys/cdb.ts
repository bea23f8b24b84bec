import { pointAt, type Vec3 } from "../../geometry/vec3.ts";
import { asBrick } from "../../mesh/collapsedBricks.ts";
import { ELEMENT } from "../../mesh/elementTypes.ts";
import { type Mesh, type NamedSet, typeOf } from "../../mesh/mesh.ts";
import { inRows } from "../bytes/lists.ts";
import { columns, fitNumber, fortranReal, Output } from "../bytes/text.ts";
import { highestOf, idsAt, nodeIdsOf, regionNumbers, withSafeNames } from "../volume/exporting.ts";
import { type Edit, insertion, type MeshFormat, type Turning, type WriteRequest } from "../volume/meshFormat.ts";
import { Archive } from "./readCdb.ts";

/** Three fields of `width`, each with a space before it. */
export const coordinateColumns = (point: Vec3, width: number): string =>
  point.map((x) => fitNumber(x, width - 1, fortranReal).padStart(width)).join("");

/** The element table's face for each of ANSYS's faces of a brick. Those of a tet agree as they are. */
const BRICK_FACES = [0, 2, 3, 4, 5, 1];

function components(kind: "NODE" | "ELEM", sets: NamedSet[], ids: Int32Array): string {
  return sets
    .filter(({ members }) => members.length)
    .map(({ name, members }) => {
      const rows = Array.from(inRows(idsAt(ids, members), 8), (row) => `${columns(row, 10)}\n`);
      return `CMBLOCK,${name},${kind},${columns([members.length], 8)}\n(8i10)\n${rows.join("")}`;
    })
    .join("");
}

function renumberFaces(archive: Archive, { before, newFace, notes }: Turning): Edit[] {
  if (archive.hasUnevenPressure)
    notes.push("Where a surface load varies over its face, its corner values keep their order: check them.");
  return archive.faceNumbers.flatMap(({ elementId, number, start, end }) => {
    const cell = before.cellIndex.indexOf(elementId);
    const solid = before.draft.shapes[cell]?.solid;
    if (!solid) return [];
    const face =
      solid.cornerCount === 8 ? BRICK_FACES.indexOf(newFace(cell, BRICK_FACES[number - 1])) : newFace(cell, number - 1);
    return face < 0 || face + 1 === number ? [] : [{ start, end, text: columns([face + 1], end - start) }];
  });
}

function writeCdb(mesh: Mesh, { notes }: WriteRequest): Uint8Array[] {
  const nodeCount = mesh.nodeIds.length;
  const elementCount = mesh.types.length;
  const lastNode = highestOf(mesh.nodeIds);
  const lastElement = highestOf(mesh.elementIds);
  const width = Math.max(lastNode, lastElement) < 1e9 ? 9 : 10;
  // Types 1 to 3 are SOLID185, SOLID186 and SOLID187; the first two collapse to the other shapes.
  const typeNumbers = mesh.types.map((code, e) =>
    code === ELEMENT.tet10.code ? 3 : typeOf(mesh, e).nodeCount > 8 ? 2 : 1,
  );
  const out = new Output();
  out.line("/COM, Written by atlasmorph", "/PREP7");
  for (const type of [1, 2, 3]) if (typeNumbers.includes(type)) out.line(`ET,${type},${184 + type}`);
  out.line(`NBLOCK,6,SOLID,${lastNode},${nodeCount}`, `(3i${width},6e21.13e3)`);
  for (const [node, id] of mesh.nodeIds.entries())
    out.line(columns([id, 0, 0], width) + coordinateColumns(pointAt(mesh.positions, node), 21));
  out.line("N,R5.3,LOC,-1,", `EBLOCK,19,SOLID,${lastElement},${elementCount}`, `(19i${width})`);
  regionNumbers(mesh, []).forEach((material, e) => {
    const nodes = typeNumbers[e] === 3 ? nodeIdsOf(mesh, e) : asBrick(typeOf(mesh, e), nodeIdsOf(mesh, e));
    const fields = [material, typeNumbers[e], 1, 1, 0, 0, 0, 0, nodes.length, 0, mesh.elementIds[e], ...nodes];
    for (const row of inRows(fields, 19)) out.line(columns(row, width));
  });
  // Node and element components share one name space.
  const nodeSets = withSafeNames(mesh.nodeSets, { longest: 32 }, notes);
  const elementSets = withSafeNames(mesh.elementSets, { longest: 32, taken: nodeSets }, notes);
  out.line(
    columns([-1], width),
    `${components("NODE", nodeSets, mesh.nodeIds)}${components("ELEM", elementSets, mesh.elementIds)}FINISH`,
  );
  return [out.bytes()];
}

export const ANSYS_CDB: MeshFormat = {
  id: "ansys-cdb",
  name: "ANSYS archive",
  read([file], draft) {
    const archive = new Archive(file, draft);
    return {
      hasColumns: true,
      point(point, node) {
        const block = archive.nodeColumns[node];
        if (!block) return point.map((x) => `,${fitNumber(x, 24, fortranReal)}`).join("");
        return " ".repeat(block.missing) + coordinateColumns(point, block.width);
      },
      addNodeSets(sets, mesh, notes) {
        const taken = [...mesh.elementSets, ...mesh.nodeSets.filter(({ name }) => draft.nodeSets.find(name))];
        const text = components("NODE", withSafeNames(sets, { longest: 32, taken }, notes), mesh.nodeIds);
        return [insertion(archive.setsAt, file.bytes[archive.setsAt - 1] === 10 ? text : `\n${text}`)];
      },
      renumberFaces: (turning) => renumberFaces(archive, turning),
    };
  },
  write: writeCdb,
};
