import { InputError } from "../../base/errors.ts";
import { pointAt, type Vec3 } from "../../geometry/vec3.ts";
import { inSlots } from "../../mesh/cellShapes.ts";
import { type Mesh, type NamedSet, typeOf } from "../../mesh/mesh.ts";
import { spliceIncludes } from "../bytes/includes.ts";
import { inRows } from "../bytes/lists.ts";
import { fitNumber, fortranReal, Output } from "../bytes/text.ts";
import { highestOf, idsAt, nodeIdsOf, regionName, regionNumbers, withSafeNames } from "../volume/exporting.ts";
import { insertion, type MeshFormat, type WriteRequest } from "../volume/meshFormat.ts";
import { nastranInclude } from "./cards.ts";
import { Bulk, SET_COMMENT, SOLID_CARDS } from "./readBulk.ts";

/** In fields of 8, or of 16 if `name` ends in a star. */
function card(name: string, fields: (number | string)[]): string {
  const [width, mark] = name.endsWith("*") ? [16, "*"] : [8, "+"];
  const rows = Array.from(inRows(fields, 64 / width), (row) => row.map((field) => `${field}`.padStart(width)).join(""));
  return rows.map((row, i) => (i ? mark : name).padEnd(8) + row + (i + 1 < rows.length ? mark : "")).join("\n");
}

/** Large fields, since small ones keep only five or six digits; and in the basic system. */
const gridCard = (id: number, point: Vec3, tail: string[] = []): string =>
  card("GRID*", [id, 0, ...point.map((x) => fitNumber(x, 16, fortranReal)), ...tail]);

function setCards(kind: "GRID" | "ELEM", sets: NamedSet[], ids: Int32Array, first: number, notes: string[]): string {
  return withSafeNames(sets, { longest: 64, allowed: " .-" }, notes)
    .map(({ name, members }, i) =>
      members.length ? `${SET_COMMENT}${name}\n${card("SET3", [first + i, kind, ...idsAt(ids, members)])}\n` : "",
    )
    .join("");
}

function writeBdf(mesh: Mesh, { notes }: WriteRequest): Uint8Array[] {
  if (Math.max(highestOf(mesh.nodeIds), highestOf(mesh.elementIds)) >= 1e8) {
    throw new InputError(
      mesh.name,
      "Nastran's ids have at most eight digits, and this mesh has longer ones.",
      "Renumber it, or write another format.",
    );
  }
  const out = new Output();
  out.line("$ Written by atlasmorph", "BEGIN BULK");
  for (const [node, id] of mesh.nodeIds.entries()) out.line(gridCard(id, pointAt(mesh.positions, node)));
  const shapes = [...SOLID_CARDS].flatMap(([name, pair]) => pair.map((shape) => ({ name, shape })));
  const properties = regionNumbers(mesh, []);
  properties.forEach((property, e) => {
    const { name, shape } = shapes.find((row) => row.shape.solid === typeOf(mesh, e)) ?? shapes[0];
    out.line(card(name, [mesh.elementIds[e], property, ...inSlots(shape, nodeIdsOf(mesh, e))]));
  });
  const used = new Set(properties);
  for (const property of used) out.line(card("PSOLID", [property, property]));
  const named = mesh.elementSets.filter(({ name }) => ![...used].some((property) => name === regionName(property)));
  const sets =
    setCards("GRID", mesh.nodeSets, mesh.nodeIds, 1, notes) +
    setCards("ELEM", named, mesh.elementIds, mesh.nodeSets.length + 1, notes);
  out.line(`${sets}ENDDATA`);
  notes.push("Each PSOLID names a material of its own number, which the file does not define.");
  return [out.bytes()];
}

export const NASTRAN: MeshFormat = {
  id: "nastran",
  name: "Nastran",
  gather: (file, companions) => [spliceIncludes(file, companions, nastranInclude)],
  read([file], draft) {
    const bulk = new Bulk(file, draft);
    return {
      hasColumns: true,
      point: (point, node) => gridCard(draft.nodeIds.values[node], point, bulk.gridTails.get(node)),
      addNodeSets: (sets, mesh, notes) => [
        insertion(
          bulk.end,
          (file.bytes[bulk.end - 1] === 10 ? "" : "\n") +
            setCards("GRID", sets, mesh.nodeIds, bulk.highestSet + 1, notes),
        ),
      ],
      // PLOAD4 names a face by its nodes, so it stays where it is.
      renumberFaces({ notes }) {
        if (bulk.hasUnevenPressure)
          notes.push("Where a PLOAD4 varies over its face, its corner values now run the other way round: check them.");
        return [];
      },
    };
  },
  write: writeBdf,
};
