// What hangs on the order of an element's nodes: the numbers of faces and edges, and rebar.
import type { Row } from "../space/row.ts";
import { newFaceOf } from "../volume/slotSources.ts";
import type { Block } from "./blocks.ts";
import { PLANES } from "./keywords.ts";

/** New values, by field. */
type Changes = Record<number, number | string>;

/** A label such as S3, P3NU, F4FCNU1 or EDNOR2, around its number. */
const FACE_LABEL = /^(S|P|F|R|Q|E|HP|VP|SP|TRVEC|TRSHR|PORMECH|ED(?:NOR|SHR|TRA|MOM|LD))([1-6])([A-Z]\w*)?$/i;

/** Gives each of the cells a line of its own where they no longer agree on the `changes` to theirs. */
function rewrite(block: Block, row: Row, cells: number[], changesOf: (cell: number) => Changes): void {
  const changes = cells.map(changesOf);
  const lines = changes.map((each) => row.with(each));
  if (lines.every((line) => line === row.with({}))) return;
  block.statement.done();
  if (lines.every((line) => line === lines[0]))
    for (const [k, value] of Object.entries(changes[0])) row.set(Number(k), value);
  else row.replace(cells.map((cell, i) => row.with({ ...changes[i], 0: block.nameOf("element", cell) })).join("\n"));
}

export function renumberFaces(block: Block): void {
  const { mesh, before, isReordered } = block.carrier.motion;
  for (const row of isReordered ? block.rows : []) {
    const [, label, digit, suffix = ""] = FACE_LABEL.exec(row.text(1)) ?? [];
    if (!label) continue;
    rewrite(block, row, block.cells(row.text(0)), (cell): Changes => {
      const shape = before.draft.shapes[cell];
      // CalculiX gives the numbers 1 and 2 to a shell's two sides, and those from 3 on to its edges.
      const first = shape.corners && !PLANES.includes(shape) && !/^E/i.test(label) ? 3 : 1;
      const face = Number(digit) < first ? digit : newFaceOf(mesh, before, cell, Number(digit) - first) + first;
      const runsBack = /^EDSHR/i.test(label) && mesh.mirrored && Number.isFinite(row.number(2));
      const changes: Changes = { 1: label + face + suffix };
      if (runsBack) changes[2] = 0 - row.number(2);
      return changes;
    });
  }
}

/**
 * A turned brick is reversed along its edge 1-2. By isoparametric direction: the two edges that change places, and the
 * edges from which a layer's angle is then measured the other way round.
 */
const REBAR_DIRECTIONS: Record<number, { swapped: number[]; reversed: number[] }> = {
  1: { swapped: [], reversed: [1, 2, 3, 4] },
  2: { swapped: [1, 3], reversed: [2, 4] },
  3: { swapped: [2, 4], reversed: [1, 3] },
};

export function mirrorRebar(block: Block): void {
  const { statement } = block;
  const isSkew = block.option("GEOMETRY") === "SKEW";
  if (block.option("ELEMENT") !== "CONTINUUM") {
    if (isSkew) statement.leave(block.has("ORIENTATION") ? "order" : "directions");
    else if (block.option("ELEMENT") === "BEAM") statement.leave("order");
    return;
  }
  if (isSkew) statement.leave("order");
  for (const row of isSkew ? [] : block.rows) {
    const isSingle = block.has("SINGLE");
    const direction = REBAR_DIRECTIONS[row.number(isSingle ? 4 : 6)];
    const hasEdge = isSingle || [1, 2, 3, 4].includes(row.number(5));
    if (!direction || !hasEdge || Number.isNaN(row.number(2) + row.number(3))) statement.leave("order");
    else
      rewrite(block, row, block.cells(row.text(0)), (cell): Changes => {
        const { swapped, reversed } = direction;
        if (!statement.orderOf(cell)) return {};
        // A single bar lies at a fraction from edge 1 and one from edge 2.
        if (isSingle)
          return swapped.length ? { [swapped[0] + 1]: Number((1 - row.number(swapped[0] + 1)).toFixed(12)) } : {};
        const edge = row.number(5);
        if (reversed.includes(edge)) return { 3: 0 - row.number(3) };
        return { 5: `${swapped.find((other) => other !== edge)}` };
      });
  }
}

/** User elements are turned like the solids that they have the nodes of. Without such a twin that is a guess. */
export function checkElementOrder(block: Block): void {
  const { motion } = block.carrier;
  const { shapes } = motion.before.draft;
  const { cells = [0, 0] } = block.listed;
  if (!motion.mirrored || cells[0] === cells[1]) return;
  const keyOf = (cell: number): string => motion.before.draft.slotsOf(cell).join();
  const twin = keyOf(cells[0]);
  if (!shapes[cells[0]].like || !shapes.some(({ solid }, cell) => solid && keyOf(cell) === twin))
    block.statement.leave("order");
}
