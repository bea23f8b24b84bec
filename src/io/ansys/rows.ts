// An archive's commands as the tables of what they say about space see them.
import { type Affine, chain, rotation } from "../../geometry/affine.ts";
import { AXES, type Vec3 } from "../../geometry/vec3.ts";
import { decodeText, fitNumber, fortranReal } from "../bytes/text.ts";
import type { Carrier } from "../space/carrier.ts";
import { parseReal, Row } from "../space/row.ts";
import { Statement } from "../space/statement.ts";
import { angleOf, axesOf, DEGREE } from "../space/turns.ts";
import type { Archive, Listed } from "./readCdb.ts";

export const real = (value: number): string => fitNumber(value, 20, fortranReal);

/** THXY, THYZ and THZX turn about z, then the new x, then the new y. */
export const fromAngles = ([xy, yz, zx]: number[]): Affine =>
  chain(rotation(AXES[1], zx * DEGREE), rotation(AXES[0], yz * DEGREE), rotation(AXES[2], xy * DEGREE));

export function anglesOf(turn: Affine): Vec3 {
  const [x, y, z] = axesOf(turn);
  const level = Math.sqrt(y[0] * y[0] + y[1] * y[1]);
  if (level < 1e-9) return [angleOf(x[0], x[1]), 90 * Math.sign(y[2]), 0];
  return [angleOf(y[1], -y[0]), angleOf(level, y[2]), angleOf(z[2], -x[2])];
}

/** A row of fixed columns, of which field k runs from `edges[k]` to `edges[k + 1]`. */
export function columnRow({ file }: Archive, carrier: Carrier, edges: number[]): Row {
  const fields = edges.slice(1).map((end, k) => decodeText(file.bytes, edges[k], end));
  return new Row(carrier.edits, edges[0], edges[fields.length], fields, {
    parse: parseReal,
    real: (value) => fitNumber(value, 15, fortranReal),
    join: (all) => all.map((field, k) => field.padStart(edges[k + 1] - edges[k])).join(""),
  });
}

export interface Line {
  listed: Listed;
  name: string;
  /** Its fields after the name. */
  row: Row;
  statement: Statement;
  /** The field in capitals. */
  word(index: number): string;
}

export function lineOf(carrier: Carrier, listed: Listed): Line {
  const { name, fields, at, values } = listed;
  const texts = fields.map(({ text }) => text);
  const row = new Row(carrier.edits, fields[0]?.start ?? at, fields.at(-1)?.end ?? at, texts, {
    // A parameter has the value that it had at this command.
    parse: (text) => values[fields.findIndex((field) => field.text === text)] ?? parseReal(text),
    real,
    join: (all) => all.join(","),
  });
  const keyword = name.includes("=") ? "A parameter" : name;
  return {
    listed,
    name,
    row,
    statement: new Statement(carrier, keyword, at),
    word: (index) => row.text(index).toUpperCase(),
  };
}
