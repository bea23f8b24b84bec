// Loads and constraints along an axis. Each card can name a coordinate system or a vector, so a turned one is given that.
import { AXES } from "../../geometry/vec3.ts";
import { fitNumber, fortranReal } from "../bytes/text.ts";
import { held, type Row } from "../space/row.ts";
import type { Statement } from "../space/statement.ts";
import { axisSigns } from "../space/turns.ts";
import { insertion } from "../volume/edits.ts";
import type { Entry, Rule } from "./entries.ts";

/** The id of a new definition with these directions, which is put before the keyword that first needs it. */
function define({ model, section }: Entry, statement: Statement, keyword: string, directions: number[]): string {
  const turned = held(directions);
  statement.vectors(turned);
  const numbers = turned
    .read()
    .map((value) => fitNumber(value, 10, fortranReal))
    .join();
  const key = `${keyword} ${numbers} ${section.scope.nodes}`;
  if (!model.added.has(key)) {
    model.added.set(key, ++model.highest);
    statement.carrier.edits.push(insertion(section.start, `*${keyword}\n${model.highest},${numbers}\n`));
  }
  statement.done();
  return `${model.added.get(key)}`;
}

function loadOf({ name, statement, model, section }: Entry, row: Row): Statement {
  const { nodeIndex } = statement.carrier.motion.before;
  const { shifts } = section.scope;
  const ids = /_SET$/.test(name)
    ? [...model.parts.members("NODE", row.number(0) + shifts.set)]
    : /_(NODES?|POINT)$/.test(name)
      ? [row.number(0) + shifts.node]
      : [];
  return statement.of({ isLoad: true, nodes: ids.map((id) => nodeIndex.indexOf(id)).filter((node) => node >= 0) });
}

/** Gives the card a system in `field` if it needs one. Returns the sign that each axis then has. */
function signsIn(entry: Entry, statement: Statement, row: Row, field: number): number[] {
  const kept = row.number(field) ? undefined : axisSigns(statement.turn);
  if (!kept && !row.number(field))
    row.set(field, define(entry, statement, "DEFINE_COORDINATE_VECTOR", [...AXES[0], ...AXES[1]]));
  return kept ?? [1, 1, statement.mirrored ? -1 : 1];
}

/** A blank factor is 1. */
function reverse(statement: Statement, row: Row, field: number): void {
  const factor = row.number(field) || (Number.isNaN(row.number(field)) ? Number.NaN : 1);
  statement.change({ read: () => [factor], write: ([value]) => row.set(field, value) }, "order", ([value]) => [-value]);
}

/** With `_ID`, a card of an id and a title may come before each. */
const cardsOf = ({ rows, statement }: Entry): Row[] =>
  statement.carrier.turnsLoads
    ? rows.filter((row) => row.length > 1 && Number.isFinite(row.number(1) + row.number(2)))
    : [];

/** Node, system, and a flag for each degree of freedom. */
export const heldNodes: Rule = (entry) => {
  for (const row of cardsOf(entry)) {
    const flags = row.numbers(2, 6).read();
    if ([0, 3].some((k) => flags[k] !== flags[k + 1] || flags[k] !== flags[k + 2]))
      signsIn(entry, loadOf(entry, row), row, 1);
  }
};

/** Node, direction, curve, factor and system. The directions 1 to 3 are forces and 5 to 7 moments; the others follow nodes. */
export const nodalForces: Rule = (entry) => {
  for (const row of cardsOf(entry)) {
    const statement = loadOf(entry, row);
    const axis = (row.number(1) - 1) % 4;
    const isMoment = row.number(1) > 4;
    const sign = axis === 3 ? (statement.mirrored ? -1 : 1) : signsIn(entry, statement, row, 4)[axis];
    if (sign < 0 !== (isMoment && statement.mirrored)) reverse(statement, row, 3);
  }
};

/** Node, direction, kind, curve, factor and vector. The directions 4 and 8 are along and about that vector. */
export const motions: Rule = (entry) => {
  for (const row of cardsOf(entry)) {
    const statement = loadOf(entry, row);
    const direction = Math.abs(row.number(1));
    const axis = (direction - 1) % 4;
    if (direction > 8 || direction < 1) {
      statement.leave("places");
      return;
    }
    const kept = axis === 3 ? [1, 1, 1, 1] : axisSigns(statement.turn);
    if (!kept) {
      row.set(5, define(entry, statement, "DEFINE_VECTOR", [0, 0, 0, ...AXES[axis]]));
      row.set(1, direction > 4 ? "8" : "4");
    }
    if ((kept?.[axis] ?? 1) < 0 !== (direction > 4 && statement.mirrored)) reverse(statement, row, 4);
  }
};

/** Curve, factor, another curve, a centre and a system. */
export const bodyLoad: Rule = (entry) => {
  const [row] = entry.statement.carrier.turnsLoads ? entry.rows : [];
  const statement = entry.statement.of({ isLoad: true });
  if (row && signsIn(entry, statement, row, 6)["XYZ".indexOf(entry.name.slice(-1))] < 0) reverse(statement, row, 1);
};
