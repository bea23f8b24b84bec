import { checkLimit } from "../../base/limits.ts";
import { pointAt } from "../../geometry/vec3.ts";
import { inSlots, SOLID, solidByEdges } from "../../mesh/cellShapes.ts";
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
import { gatherPair } from "../volume/filePairs.ts";
import type { MeshFormat, Rewriter, WriteRequest } from "../volume/meshFormat.ts";

/** By node count. The mid-side nodes are in the order of `tetgen -o2`, version 1.5. */
const SHAPES = new Map([
  [4, SOLID.tet4],
  [10, solidByEdges("tet10", "23 03 01 12 13 02")],
]);

function readTetgen([nodeFile, elementFile]: SourceText[], draft: MeshDraft): Rewriter {
  const nodes = new Scanner(nodeFile, { comment: "#" });
  for (let left = nodes.claim(nodes.integer(), "nodes", 8); left > 0; left--) {
    nodes.nextLine();
    const id = nodes.integer();
    const x = nodes.numberOnLine();
    const { start } = nodes;
    draft.addNode(id, x, nodes.numberOnLine(), nodes.numberOnLine(), start, nodes.at);
  }
  const tets = new Scanner(elementFile, { comment: "#" });
  const count = tets.claim(tets.integer(), "tetrahedra", 10);
  const nodeCount = tets.integer();
  checkLimit(elementFile.name, count, "element");
  const shape = SHAPES.get(nodeCount) ?? tets.expected("4 or 10 nodes to a tetrahedron");
  const hasRegions = !tets.atLineEnd() && tets.integer() > 0;
  for (let i = 0; i < count; i++) {
    tets.nextLine();
    const id = tets.integer();
    for (let k = 0; k < nodeCount; k++) draft.addSlot(tets.integer(), tets.start, tets.at);
    draft.addCell(shape, id);
    if (hasRegions) draft.cellSets.named(regionName(tets.numberOnLine())).add(id);
  }
  return { point: (point) => point.join(" ") };
}

function writeTetgen(mesh: Mesh, { notes }: WriteRequest): Uint8Array[] {
  const [{ type }, other] = elementsByType(mesh);
  const shape = (type.cornerCount === 4 && SHAPES.get(type.nodeCount)) || cannotHold(mesh, "TetGen", type);
  if (other) cannotHold(mesh, "a TetGen file of linear tetrahedra", other.type);
  const nodes = new Output();
  const tets = new Output();
  nodes.line(`${mesh.nodeIds.length} 3 0 0`);
  for (let node = 0; node < mesh.nodeIds.length; node++)
    nodes.line(`${node + 1} ${pointAt(mesh.positions, node).join(" ")}`);
  tets.line(`${mesh.types.length} ${type.nodeCount} 1`);
  regionNumbers(mesh, notes).forEach((region, e) => {
    tets.line([e + 1, ...inSlots(shape, nodesOf(mesh, e)).map((node) => node + 1), region].join(" "));
  });
  noteRenumbering(mesh, notes);
  noteDroppedSets(mesh.nodeSets, notes);
  return [nodes.bytes(), tets.bytes()];
}

export const TETGEN: MeshFormat = {
  id: "tetgen",
  name: "TetGen",
  gather: (file, companions) => gatherPair(file, companions, [".ele"]),
  read: readTetgen,
  write: writeTetgen,
};
