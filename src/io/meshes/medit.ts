import { checkLimit } from "../../base/limits.ts";
import { pointAt } from "../../geometry/vec3.ts";
import { type CellShape, OTHER, QUAD, SOLID, TRIANGLE } from "../../mesh/cellShapes.ts";
import { type Mesh, nodesOf } from "../../mesh/mesh.ts";
import { Scanner, type SourceText } from "../bytes/scanner.ts";
import { Output } from "../bytes/text.ts";
import type { MeshDraft } from "../volume/draft.ts";
import {
  cannotHold,
  elementsByType,
  noteDroppedSets,
  noteRenumbering,
  regionName,
  regionNumbers,
} from "../volume/exporting.ts";
import type { MeshFormat, Rewriter, WriteRequest } from "../volume/meshFormat.ts";

type Section = [keyword: string, shape: CellShape, nodeCount: number];

const SECTIONS: Section[] = [
  ["Edges", OTHER, 2],
  ["EdgesP2", OTHER, 3],
  ["Triangles", TRIANGLE, 3],
  ["TrianglesP2", TRIANGLE, 6],
  ["Quadrilaterals", QUAD, 4],
  ["Tetrahedra", SOLID.tet4, 4],
  ["TetrahedraP2", SOLID.tet10, 10],
  ["Pyramids", SOLID.pyramid5, 5],
  ["Prisms", SOLID.wedge6, 6],
  ["Pentahedra", SOLID.wedge6, 6],
  ["Hexahedra", SOLID.hex8, 8],
];

const sectionNamed = (keyword: string): Section | undefined =>
  SECTIONS.find(([name]) => name.toLowerCase() === keyword);

function readCells(scanner: Scanner, keyword: string, linear: Section, draft: MeshDraft): void {
  const count = scanner.claim(scanner.integer(), keyword, 2 * linear[2]);
  checkLimit(draft.file, count, linear[1].solid ? "element" : "triangle");
  // Gmsh 4.8 lists second-order cells under the linear keyword: only the length of a line tells.
  scanner.more();
  const firstLine = new Scanner(scanner.file, { from: scanner.at }).line().trim().split(/\s+/);
  const quadratic = sectionNamed(`${keyword}p2`);
  const [, shape, nodeCount] = quadratic?.[2] === firstLine.length - 1 ? quadratic : linear;
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < nodeCount; k++) draft.addSlot(scanner.integer(), scanner.start, scanner.at);
    draft.cellSets.named(regionName(scanner.integer())).add(draft.addCell(shape));
  }
  if (scanner.more() && !Number.isNaN(scanner.tryNumber())) {
    scanner.fail(
      `"${keyword}" has more numbers than its count of ${count} allows.`,
      "Use linear elements or quadratic tetrahedra.",
    );
  }
}

function readMedit([file]: SourceText[], draft: MeshDraft): Rewriter {
  const scanner = new Scanner(file, { comment: "#" });
  let dimension = 3;
  // The numbers of sections that are not needed pass as unknown words.
  for (let keyword = scanner.word(); keyword && keyword !== "end"; keyword = scanner.word()) {
    const section = sectionNamed(keyword);
    if (section) readCells(scanner, keyword, section, draft);
    else if (keyword === "dimension") dimension = scanner.integer();
    else if (keyword === "vertices") {
      for (let left = scanner.claim(scanner.integer(), "vertices", 6); left > 0; left--) {
        const x = scanner.number();
        const { start } = scanner;
        draft.addNode(
          draft.nodeIds.length + 1,
          x,
          scanner.number(),
          dimension === 3 ? scanner.number() : 0,
          start,
          scanner.at,
        );
        scanner.integer();
      }
    } else if (/^(tetrahedra|pyramids|prisms|hexahedra)[pq]\d$/.test(keyword)) {
      scanner.fail(`The elements of "${keyword}" are not supported.`, "Use linear elements or quadratic tetrahedra.");
    }
  }
  return { point: (point) => point.join(" ") };
}

function writeMedit(mesh: Mesh, { notes }: WriteRequest): Uint8Array[] {
  const out = new Output();
  out.line("MeshVersionFormatted 2", "Dimension 3", "Vertices", `${mesh.nodeIds.length}`);
  for (let node = 0; node < mesh.nodeIds.length; node++) out.line(`${pointAt(mesh.positions, node).join(" ")} 0`);
  const regions = regionNumbers(mesh, notes);
  for (const { type, elements } of elementsByType(mesh)) {
    const [keyword] = SECTIONS.find(([, { solid }]) => solid === type) ?? cannotHold(mesh, "Medit", type);
    out.line(keyword, `${elements.length}`);
    for (const element of elements)
      out.line(
        `${nodesOf(mesh, element)
          .map((node) => node + 1)
          .join(" ")} ${regions[element]}`,
      );
  }
  out.line("End");
  noteRenumbering(mesh, notes);
  noteDroppedSets(mesh.nodeSets, notes);
  return [out.bytes()];
}

export const MEDIT: MeshFormat = { id: "medit", name: "Medit", read: readMedit, write: writeMedit };
