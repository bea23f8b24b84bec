import { pointAt } from "../../geometry/vec3.ts";
import { type CellShape, OTHER, SOLID, shellShape } from "../../mesh/cellShapes.ts";
import type { ElementName } from "../../mesh/elementTypes.ts";
import type { Mesh, NamedSet } from "../../mesh/mesh.ts";
import { inRows } from "../bytes/lists.ts";
import { byteOf, Scanner, type SourceText } from "../bytes/scanner.ts";
import { Output } from "../bytes/text.ts";
import { childrenOf, escapeXml, nextTag, type Tag } from "../bytes/xml.ts";
import type { MeshDraft } from "../volume/draft.ts";
import { countsFromOne, elementsByType, idsAt, nodeIdsOf, smallestSets, withSafeNames } from "../volume/exporting.ts";
import type { IdSet } from "../volume/ids.ts";
import { insertion, type MeshFormat, type Rewriter, type WriteRequest } from "../volume/meshFormat.ts";

const [COMMA, COLON, OPEN] = [...",:<"].map(byteOf);

const SET_NAMES = { longest: 255, allowed: " .-" };

const febioName = (name: ElementName): string => name.replace("wedge", "penta").replace("pyramid", "pyra");

/** A type may go on with an integration rule, as in TET10G4. */
function shapeOf(scanner: Scanner, type: string): CellShape {
  const [, family, count] = /^([a-z]+)(\d+)/.exec(type.toLowerCase().replace(/^ut4/, "tet4")) ?? [];
  const solid = Object.values(SOLID).find((shape) => shape.solid && febioName(shape.solid.name) === family + count);
  if (solid) return solid;
  if (/^(tri|quad|q)$/.test(family)) return shellShape(Number(count));
  if (/^(line|truss|beam)$/.test(family)) return OTHER;
  return scanner.fail(
    `Elements of type "${type}" are not supported.`,
    "Use solids of 4, 5, 6, 8, 10, 13, 15 or 20 nodes.",
  );
}

function idOf(scanner: Scanner, { attributes }: Tag): number {
  const id = Number(attributes.id);
  return id === (id | 0) ? id : scanner.fail("The id is missing, or is not a whole number.");
}

/** Moves to the next entry of a list in an element's text; false at its end. */
function moreInList(scanner: Scanner): boolean {
  while (scanner.more() && scanner.take(COMMA));
  return scanner.peek() !== OPEN;
}

function readNodes(scanner: Scanner, nodes: Tag, draft: MeshDraft): void {
  const coordinate = (): number =>
    moreInList(scanner) ? scanner.number() : scanner.fail("A node has fewer than three coordinates.");
  const set = nodes.attributes.name ? draft.nodeSets.named(nodes.attributes.name) : undefined;
  for (const node of childrenOf(scanner, nodes)) {
    const id = idOf(scanner, node);
    const x = coordinate();
    const { start } = scanner;
    draft.addNode(id, x, coordinate(), coordinate(), start, scanner.at);
    set?.add(id);
    if (moreInList(scanner)) scanner.fail("A node has more than three coordinates.", "Write them with decimal points.");
  }
}

function readSlots(scanner: Scanner, draft: MeshDraft): void {
  while (moreInList(scanner)) draft.addSlot(scanner.integer(), scanner.start, scanner.at);
}

/** Version 4 lists ids and ranges as text; earlier ones have a child for each. */
function readSet(scanner: Scanner, tag: Tag, set: IdSet): void {
  const readList = (): void => {
    while (moreInList(scanner)) {
      const range: number[] = [];
      do range.push(scanner.tryNumber());
      while (scanner.take(COLON));
      if (!range.every((value) => value === (value | 0) && value > 0)) scanner.expected("an id");
      set.add(range[0], range[1], range[2]);
    }
  };
  if (!tag.closes) readList();
  for (const child of childrenOf(scanner, tag)) {
    if (child.attributes.id !== undefined) set.add(idOf(scanner, child));
    else if (child.name.endsWith("_list") && !child.closes) readList();
  }
}

/** Returns where the section's last child ends. */
function readGeometry(scanner: Scanner, geometry: Tag, draft: MeshDraft): number {
  for (const tag of childrenOf(scanner, geometry)) {
    const { name = "", type = "" } = tag.attributes;
    if (tag.name === "Nodes") readNodes(scanner, tag, draft);
    else if (tag.name === "NodeSet") readSet(scanner, tag, draft.nodeSets.named(name));
    else if (tag.name === "ElementSet") readSet(scanner, tag, draft.cellSets.named(name));
    else if (tag.name === "Elements") {
      const shape = shapeOf(scanner, type);
      const set = name ? draft.cellSets.named(name) : undefined;
      for (const element of childrenOf(scanner, tag)) {
        const id = idOf(scanner, element);
        readSlots(scanner, draft);
        draft.addCell(shape, id);
        set?.add(id);
      }
    } else if (tag.name === "Surface") {
      draft.extras.add("face-based surfaces");
      for (const facet of childrenOf(scanner, tag)) {
        readSlots(scanner, draft);
        draft.addCell(shapeOf(scanner, facet.name));
      }
    } else if (tag.name === "Part" || tag.name === "Instance") {
      scanner.fail("Meshes made of parts and instances are not supported.", "Export it from FEBio Studio as one mesh.");
    }
  }
  return scanner.start;
}

function setLines(tag: "NodeSet" | "ElementSet", sets: NamedSet[], ids: Int32Array, version: number): string[] {
  // FEBio stops at an empty element set.
  return sets
    .filter(({ members }) => members.length || tag === "NodeSet")
    .map(({ name, members }) => {
      const listed = idsAt(ids, members);
      const body =
        version >= 4
          ? Array.from(inRows(listed, 16), (row) => row.join(", ")).join(",\n\t\t\t")
          : listed.map((id) => `<node id="${id}"/>`).join("\n\t\t\t");
      return `\t\t<${tag} name="${escapeXml(name)}">\n\t\t\t${body}\n\t\t</${tag}>`;
    });
}

function readFebio([file]: SourceText[], draft: MeshDraft): Rewriter {
  const scanner = new Scanner(file);
  const root = nextTag(scanner);
  const version = Number(root.attributes.version);
  if (!(version >= 2.5))
    scanner.fail(`FEBio format ${root.attributes.version} is not supported.`, "Save it as 2.5, 3.0 or 4.0.");
  let setsAt = 0;
  let elsewhere = "";
  for (const section of childrenOf(scanner, root)) {
    if (section.name === "Geometry" || section.name === "Mesh") setsAt = readGeometry(scanner, section, draft);
    if (section.name === "Include" || section.attributes.from) elsewhere = section.name;
    if (section.closes) continue;
    if (section.name === "Material") draft.extras.add("materials");
    if (section.name === "MeshData") draft.extras.add("data arrays");
    if (/^(Boundary|Loads|Rigid|Step)$/.test(section.name)) draft.extras.add("loads and constraints");
  }
  if (elsewhere && !draft.shapes.length)
    scanner.fail(`Its mesh is in another file, which <${elsewhere}> names.`, "Open that file.");
  return {
    point: (point) => point.join(","),
    addNodeSets(sets, mesh, notes) {
      // FEBio stops at a second set of one name.
      const taken = mesh.nodeSets.filter(({ name }) => draft.nodeSets.find(name));
      const named = withSafeNames(sets, { ...SET_NAMES, taken }, notes);
      return [insertion(setsAt, `${setLines("NodeSet", named, mesh.nodeIds, version).join("\n").slice(1)}\n\t`)];
    },
  };
}

/** FEBio 3 and 4.0 take a node's id for its place in the file, so a gap would give elements the wrong nodes. */
function withNodesFromOne(mesh: Mesh, notes: string[]): Mesh {
  if (countsFromOne(mesh.nodeIds)) return mesh;
  notes.push("Nodes are numbered anew from 1, since FEBio may take a node's id for its place in the file.");
  return { ...mesh, nodeIds: mesh.nodeIds.map((_, node) => node + 1) };
}

/** FEBio gives materials to blocks, so there is one for each type within each smallest set. */
function writeFebio(given: Mesh, { notes }: WriteRequest): Uint8Array[] {
  const mesh = withNodesFromOne(given, notes);
  const out = new Output();
  out.line(
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<febio_spec version="4.0">',
    '\t<Module type="solid"/>',
    "\t<Mesh>",
    "\t\t<Nodes>",
  );
  for (const [node, id] of mesh.nodeIds.entries())
    out.line(`\t\t\t<node id="${id}">${pointAt(mesh.positions, node).join(",")}</node>`);
  out.line("\t\t</Nodes>");
  const owners = smallestSets(mesh);
  const remaining = new Set(mesh.elementSets);
  const names = new Set(mesh.elementSets.map(({ name }) => name));
  const domains: string[] = [];
  for (const { type, elements } of elementsByType(mesh)) {
    for (const owner of new Set(Array.from(elements, (element) => owners[element]))) {
      const block = elements.filter((element) => owners[element] === owner);
      const set: NamedSet | undefined = mesh.elementSets[owner];
      const isWholeSet = set?.members.length === block.length && remaining.delete(set);
      let name = isWholeSet ? set.name : `${set?.name ?? "Part"}_${febioName(type.name)}`;
      while (!isWholeSet && names.has(name)) name += "_";
      names.add(name);
      domains.push(`\t\t<SolidDomain name="${escapeXml(name)}" mat="${escapeXml(set?.name ?? "Part")}"/>`);
      out.line(`\t\t<Elements type="${febioName(type.name)}" name="${escapeXml(name)}">`);
      for (const e of block) out.line(`\t\t\t<elem id="${mesh.elementIds[e]}">${nodeIdsOf(mesh, e).join(",")}</elem>`);
      out.line("\t\t</Elements>");
    }
  }
  out.line(
    ...setLines("NodeSet", mesh.nodeSets, mesh.nodeIds, 4),
    ...setLines("ElementSet", [...remaining], mesh.elementIds, 4),
  );
  out.line("\t</Mesh>", "\t<MeshDomains>", ...domains, "\t</MeshDomains>", "</febio_spec>");
  notes.push("Each domain names a material after its set, which the file does not define.");
  return [out.bytes()];
}

export const FEBIO: MeshFormat = { id: "febio", name: "FEBio", read: readFebio, write: writeFebio };
