// A mesh returns to its own format by editing the file it came from: every byte that need not change stays.
import { invertAffine, transformPoints } from "../../geometry/affine.ts";
import { pointAt } from "../../geometry/vec3.ts";
import { flippedSlots, REPEAT } from "../../mesh/cellShapes.ts";
import { type Mesh, type NamedSet, nodesOf } from "../../mesh/mesh.ts";
import { sameValues } from "../bytes/lists.ts";
import type { Assembled } from "./assemble.ts";
import { Edits } from "./edits.ts";
import { noteDroppedSets } from "./exporting.ts";
import type { Edit, Rewriter } from "./meshFormat.ts";

const SPACE = 32;

/** The slot that each of a cell's slots takes its node from; undefined if the cell stays as it is. */
export function slotSources(mesh: Mesh, before: Assembled, cell: number): number[] | undefined {
  const { draft, elementOfCell } = before;
  const ids = draft.slotsOf(cell);
  let listed = cell;
  while (draft.shapes[listed] === REPEAT) listed--;
  const element = elementOfCell[listed];
  if (element < 0) {
    const shape = draft.shapes[listed];
    return mesh.mirrored && shape.corners !== undefined ? flippedSlots(shape, ids.length) : undefined;
  }
  const was = nodesOf(before.mesh, element);
  const is = nodesOf(mesh, element);
  if (sameValues(was, is)) return undefined;
  const { solid, order = [] } = draft.shapes[listed];
  const idOf = (node: number): number => before.mesh.nodeIds[node];
  // A collapsed brick keeps its form, since a node is replaced alike wherever it stands.
  const placeOf = (slot: number): number =>
    solid?.nodeCount === was.length ? order.indexOf(slot) : was.findIndex((node) => idOf(node) === ids[slot]);
  return Array.from(ids, (_, slot) => ids.indexOf(idOf(is[placeOf(slot)])));
}

function newFaceOf(mesh: Mesh, before: Assembled, cell: number, face: number): number {
  const { solid, order = [] } = before.draft.shapes[cell];
  const sources = slotSources(mesh, before, cell);
  if (!sources || !solid?.faces[face]) return face;
  const ids = before.draft.slotsOf(cell);
  const key = (nodes: number[]): string => [...new Set(nodes)].sort().join();
  const wanted = key(solid.faces[face].map((k) => ids[order[k]]));
  const found = solid.faces.findIndex((corners) => key(corners.map((k) => ids[sources[order[k]]])) === wanted);
  return found < 0 ? face : found;
}

function* nodeEdits(mesh: Mesh, { draft, mesh: original }: Assembled, rewriter: Rewriter): Generator<Edit> {
  const local = mesh.positions.slice();
  for (const { from, to, toWorld } of draft.placements.toReversed()) {
    const placed = local.subarray(3 * from, 3 * to);
    transformPoints(invertAffine(toWorld), placed, placed);
  }
  const spans = draft.spans?.nodes.view() ?? [];
  for (let node = 0; node < mesh.nodeIds.length; node++) {
    if (sameValues(pointAt(mesh.positions, node), pointAt(original.positions, node))) continue;
    yield { start: spans[2 * node], end: spans[2 * node + 1], text: rewriter.point(pointAt(local, node), node) };
  }
}

function* cellEdits(mesh: Mesh, before: Assembled, { hasColumns }: Rewriter, bytes: Uint8Array): Generator<Edit> {
  const { shapes, cellStarts, spans } = before.draft;
  for (let cell = 0; cell < shapes.length; cell++) {
    const sources = slotSources(mesh, before, cell);
    if (!sources?.length || !spans) continue;
    const at = spans.slots.values.subarray(2 * cellStarts.values[cell], 2 * cellStarts.values[cell + 1]);
    const ids = before.draft.slotsOf(cell);
    for (const [slot, source] of sources.entries()) {
      if (source === slot) continue;
      const start = at[2 * slot];
      const end = at[2 * slot + 1];
      const pad = bytes[end - 1] === SPACE || bytes[start] !== SPACE ? "padEnd" : "padStart";
      const text = hasColumns ? `${ids[source]}`[pad](end - start) : bytes.subarray(at[2 * source], at[2 * source + 1]);
      yield { start, end, text };
    }
  }
}

/** The node sets that `mesh` has gained, or changed, since it was read. */
export function addedNodeSets(mesh: Mesh, original: Mesh): NamedSet[] {
  const known = new Map(original.nodeSets.map(({ name, members }) => [name, members]));
  return mesh.nodeSets.filter(({ name, members }) => !sameValues(members, known.get(name) ?? [-1]));
}

/** `files` are those that `before` was read from, with spans. */
export function writeBack(
  mesh: Mesh,
  before: Assembled,
  rewriter: Rewriter,
  files: Uint8Array[],
  notes: string[],
): Uint8Array[] {
  const edits = files.map(() => new Edits());
  const last = files.length - 1;
  edits[last].add(cellEdits(mesh, before, rewriter, files[last]));
  if (edits[last].count) {
    const newFace = (cell: number, face: number): number => newFaceOf(mesh, before, cell, face);
    edits[last].add(rewriter.renumberFaces?.({ before, notes, newFace }));
  }
  edits[0].add(nodeEdits(mesh, before, rewriter));
  const sets = addedNodeSets(mesh, before.mesh);
  if (sets.length && rewriter.addNodeSets) edits[0].add(rewriter.addNodeSets(sets, mesh, notes));
  else noteDroppedSets(sets, notes);
  if (mesh.mirrored && before.draft.extras.has("loads and constraints")) {
    notes.push(
      "The mesh is mirrored, but the directions of loads, constraints and material axes are as they were: check them.",
    );
  }
  return files.map((bytes, file) => edits[file].applyTo(bytes));
}
