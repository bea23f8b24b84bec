// The .node and .elem files of NWRITE and EWRITE, and the printouts of NLIST and ELIST.
import { cubed } from "../../geometry/portable.ts";
import { cross, dot, length, pointAt, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { OTHER, QUAD, SOLID, solidWithNodes, TRIANGLE } from "../../mesh/cellShapes.ts";
import { asBrick } from "../../mesh/collapsedBricks.ts";
import { type Mesh, typeOf } from "../../mesh/mesh.ts";
import { Scanner, type SourceText } from "../bytes/scanner.ts";
import { columns, decodeText, Output } from "../bytes/text.ts";
import type { MeshDraft } from "../volume/draft.ts";
import { highestOf, nodeIdsOf, noteDroppedSets, regionName, regionNumbers } from "../volume/exporting.ts";
import { gatherPair } from "../volume/filePairs.ts";
import { IdIndex } from "../volume/ids.ts";
import type { MeshFormat, WriteRequest } from "../volume/meshFormat.ts";
import { coordinateColumns } from "./readCdb.ts";

/** Fields of 20, as NWRITE has. */
const coordinates = (point: Vec3): string => coordinateColumns(point, 20);

interface Row {
  values: number[];
  /** Value k runs from `edges[k]`, with the blanks before it, to `edges[k + 1]`. */
  edges: number[];
}

/** The lines that begin with a number. Numbers may touch. */
function* rowsOf(scanner: Scanner): Generator<Row> {
  for (; !scanner.done; scanner.nextLine()) {
    const row: Row = { values: [], edges: [scanner.at] };
    while (!scanner.atLineEnd()) {
      const value = scanner.tryNumber();
      if (Number.isNaN(value) && !row.values.length) break;
      if (!Number.isFinite(value)) scanner.expected("a number");
      row.values.push(value);
      row.edges.push(scanner.at);
      scanner.take(44);
    }
    if (row.values.length) yield row;
  }
}

/** EWRITE's fields of 6 or 8 digits touch once an id fills them. */
function splitTouching(scanner: Scanner, row: Row, width: number): Row {
  const start = row.edges[0];
  const end = row.edges[row.values.length];
  if (row.values.every((value) => value < 10 ** width) || (end - start) % width) return row;
  const edges = Array.from({ length: (end - start) / width + 1 }, (_, k) => start + k * width);
  return { edges, values: edges.slice(1).map((stop) => scanner.field(stop - width, stop)) };
}

function readElements(file: SourceText, draft: MeshDraft): void {
  const scanner = new Scanner(file, { comment: "!" });
  const isPrintout = /ELEM\s+MAT\s+TYP/i.test(decodeText(file.bytes.subarray(0, 4096)));
  let open: { id: number; material: number } | undefined;
  let width = 0;
  const close = (): void => {
    if (!open) return;
    const count = draft.openSlots;
    const shape = count < 3 ? OTHER : count === 3 ? TRIANGLE : solidWithNodes(count);
    draft.addCell(
      shape ?? scanner.fail(`Element ${open.id} has ${count} nodes, which no supported solid has.`),
      open.id,
    );
    draft.cellSets.named(regionName(open.material)).add(open.id);
  };
  for (const found of rowsOf(scanner)) {
    width ||= found.edges[found.values.length] - found.edges[0] === 14 * 8 ? 8 : 6;
    const { values, edges } = isPrintout ? found : splitTouching(scanner, found, width);
    let from = 0;
    let to = values.length;
    // Nodes past the eighth stand on further lines, which are shorter.
    if (values.length > (isPrintout ? 8 : 12)) {
      close();
      open = isPrintout
        ? { id: values[0], material: values[1] }
        : { id: values[13] ?? draft.shapes.length + 1, material: values[8] };
      [from, to] = isPrintout ? [6, to] : [0, 8];
    } else if (!open || draft.openSlots < 8 || (!isPrintout && to !== 2 && to !== 12)) {
      scanner.fail("Expected 8 nodes, 5 attributes and the element's number: the file is cut off or damaged.");
    }
    // Blanks move with a number, which keeps the columns; but a line's first number may have none.
    const padded = file.bytes[edges[0]] === 32 || values !== found.values;
    for (let k = from; k < to; k++) {
      const start = padded ? edges[k] : edges[k + 1] - `${values[k]}`.length;
      if (values[k] !== 0) draft.addSlot(values[k], start, edges[k + 1]);
    }
  }
  close();
}

function writeListing(mesh: Mesh, { notes }: WriteRequest): Uint8Array[] {
  const nodes = new Output();
  const elements = new Output();
  mesh.nodeIds.forEach((id, node) => {
    nodes.line(columns([id], 8) + coordinates(pointAt(mesh.positions, node)));
  });
  const materials = regionNumbers(mesh, notes);
  const highest = Math.max(...[mesh.nodeIds, mesh.elementIds, materials].map(highestOf));
  const width = highest < 1e5 ? 6 : Math.max(8, `${highest}`.length + 1);
  mesh.elementIds.forEach((id, element) => {
    const type = typeOf(mesh, element);
    const ids = nodeIdsOf(mesh, element);
    const listed =
      type === SOLID.tet10.solid ? ids : type === SOLID.tet4.solid ? [...ids, 0, 0, 0, 0] : asBrick(type, ids);
    elements.line(columns([...listed.slice(0, 8), materials[element], 1, 1, 1, 0, id], width));
    if (listed.length > 8) elements.line(columns(listed.slice(8), width));
  });
  noteDroppedSets(mesh.nodeSets, notes);
  return [nodes.bytes(), elements.bytes()];
}

/** A tet whose volume is under this share of its longest side's cube is flat enough to be a warped quadrilateral. */
const FLAT = 0.02;

/**
 * A listing has no element types, so four nodes may be a tet or a shell. They are shells if no two of them share three
 * nodes, as the tets of a mesh do, and most of them are flat.
 */
function tellShellsFromTets(draft: MeshDraft): void {
  const cells = [...draft.shapes.keys()].filter((cell) => draft.shapes[cell] === SOLID.tet4);
  const faces = new Set<string>();
  for (const cell of cells) {
    const ids = [...new Set(draft.slotsOf(cell))].sort();
    for (const left of ids.length === 4 ? ids : []) {
      const face = ids.filter((id) => id !== left).join();
      if (faces.has(face)) return;
      faces.add(face);
    }
  }
  const index = new IdIndex(draft.nodeIds.view());
  const isFlat = (cell: number): boolean => {
    const [a, ...others] = Array.from(draft.slotsOf(cell), (id) => pointAt(draft.positions.values, index.indexOf(id)));
    const [u, v, w] = others.map((point) => subtract(point, a));
    return Math.abs(dot(u, cross(v, w))) < 6 * FLAT * cubed(Math.max(...[u, v, w].map(length)));
  };
  if (2 * cells.filter(isFlat).length > cells.length) for (const cell of cells) draft.shapes[cell] = QUAD;
}

export const ANSYS_LISTING: MeshFormat = {
  id: "ansys-listing",
  name: "ANSYS listing",
  gather: (file, companions) => gatherPair(file, companions, [".elem", ".ele"]),
  read([nodes, elements], draft) {
    // Coordinates of zero are left off the end of a line.
    for (const { values, edges } of rowsOf(new Scanner(nodes, { comment: "!" }))) {
      const [id, x = 0, y = 0, z = 0] = values;
      draft.addNode(id, x, y, z, edges[1], edges[Math.min(4, values.length)]);
    }
    readElements(elements, draft);
    tellShellsFromTets(draft);
    draft.endsInElements = true;
    return { point: coordinates };
  },
  write: writeListing,
};
