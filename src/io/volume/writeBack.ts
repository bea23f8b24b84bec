// A mesh returns to its own format by editing the file it came from: every byte that need not change stays.
import { InputError } from "../../base/errors.ts";
import { invertAffine, transformPoints } from "../../geometry/affine.ts";
import { pointAt } from "../../geometry/vec3.ts";
import type { Mesh, NamedSet } from "../../mesh/mesh.ts";
import { sameValues } from "../bytes/lists.ts";
import type { Carrier } from "../space/carrier.ts";
import type { Assembled } from "./assemble.ts";
import { type Edit, Edits } from "./edits.ts";
import { noteDroppedSets } from "./exporting.ts";
import type { Rewriter } from "./meshFormat.ts";
import { slotSources } from "./slotSources.ts";

const SPACE = 32;

function* nodeEdits({ motion, placements }: Carrier, rewriter: Rewriter): Generator<Edit> {
  const { draft } = motion.before;
  const local = motion.to.slice();
  const isReplaced = (node: number): boolean => placements.some(({ from, to }) => node >= from && node < to);
  const kept = draft.placements.filter(
    ({ from, to }) => !placements.some((other) => other.from === from && other.to === to),
  );
  for (const { from, to, toWorld } of [...kept, ...placements].toReversed()) {
    const placed = local.subarray(3 * from, 3 * to);
    transformPoints(invertAffine(toWorld), placed, placed);
  }
  const spans = draft.spans?.nodes.view() ?? [];
  for (let node = 0; 3 * node < local.length; node++) {
    if (sameValues(pointAt(motion.to, node), pointAt(motion.from, node)) && !isReplaced(node)) continue;
    const text = rewriter.point?.(pointAt(local, node), node);
    if (text) yield { start: spans[2 * node], end: spans[2 * node + 1], text };
  }
}

function addCellEdits(edits: Edits, mesh: Mesh, before: Assembled, rewriter: Rewriter, bytes: Uint8Array): void {
  const { shapes, cellStarts, spans, slots } = before.draft;
  if (!spans || (!mesh.mirrored && sameValues(mesh.connectivity, before.mesh.connectivity))) return;
  const places = spans.slots.values;
  for (let cell = 0; cell < shapes.length; cell++) {
    const sources = slotSources(mesh, before, cell) ?? [];
    const first = cellStarts.values[cell];
    for (let slot = 0; slot < sources.length; slot++) {
      if (sources[slot] === slot) continue;
      const source = first + sources[slot];
      if (source >= cellStarts.values[cell + 1]) {
        const problem = `Element ${before.cellIndex.ids[cell]} lists too few of its mid-side nodes to be turned.`;
        throw new InputError(mesh.name, problem, "Restore the dropped mid-side nodes with EMID,ADD.");
      }
      const start = places[2 * (first + slot)];
      const end = places[2 * (first + slot) + 1];
      if (rewriter.hasColumns) {
        const id = slots.values[source];
        const pad = bytes[end - 1] === SPACE || bytes[start] !== SPACE ? "padEnd" : "padStart";
        edits.addText(start, end, `${rewriter.listedId?.(id, cell) ?? id}`[pad](end - start));
      } else edits.addMoved(start, end, bytes, places[2 * source], places[2 * source + 1]);
    }
  }
}

/** The node sets that `mesh` has gained, or changed, since it was read. */
export function addedNodeSets(mesh: Mesh, original: Mesh): NamedSet[] {
  const known = new Map(original.nodeSets.map(({ name, members }) => [name, members]));
  return mesh.nodeSets.filter(({ name, members }) => !sameValues(members, known.get(name) ?? [-1]));
}

/** `files` are those that the carrier's mesh was read from, with spans. */
export function writeBack(carrier: Carrier, rewriter: Rewriter, files: Uint8Array[], notes: string[]): Uint8Array[] {
  const { mesh, before } = carrier.motion;
  const edits = files.map(() => new Edits());
  const last = files.length - 1;
  edits[0].add(carrier.edits).add(nodeEdits(carrier, rewriter));
  addCellEdits(edits[last], mesh, before, rewriter, files[last]);
  const sets = addedNodeSets(mesh, before.mesh);
  if (sets.length && rewriter.addNodeSets) edits[0].add(rewriter.addNodeSets(sets, mesh, notes));
  else noteDroppedSets(sets, notes);
  if (mesh.mirrored && !mesh.turnsLoads && before.draft.extras.has("loads and constraints")) {
    notes.push("The mesh is mirrored, but the directions of loads and constraints are as they were: check them.");
  }
  return files.map((bytes, file) => edits[file].applyTo(bytes));
}
