// Tables whose points run across: a row for each axis, or one row with three columns for each point.
import { InputError } from "../../base/errors.ts";
import type { Landmarks } from "../../mesh/surface.ts";
import { groupBy } from "../bytes/lists.ts";
import { type PickedPoint, placedLandmarks } from "./placed.ts";

type Parse = (cell?: string) => number;

const pointOf = (name: string, cells: (string | undefined)[], parse: Parse): PickedPoint => ({
  name,
  position: cells.map((cell) => parse(cell)),
  placed: cells.some(Boolean),
});

const axisIn = (cell: string = ""): string => cell.toLowerCase().replace(/\s*[([].*/, "");
const isUnit = (cell: string): boolean => /^([([]?([mc]?m|-)[)\]]?)?$/i.test(cell);

function fromRowsOfAxes(rows: string[][], parse: Parse): PickedPoint[] | undefined {
  const first = rows.findIndex((row) => row.some((cell) => axisIn(cell) === "x"));
  const axes = rows.slice(first, first + 3);
  const column = axes[0]?.findIndex((cell) => axisIn(cell) === "x");
  if (first < 0 || axes.map((row) => axisIn(row[column])).join() !== "x,y,z") return undefined;
  const hasNumber = (cells: string[]): boolean => cells.some((cell) => Number.isFinite(parse(cell)));
  const names = rows
    .slice(0, first)
    .findLast((row) => row.length === axes[0].length && !row.filter((_, at) => at !== column).every(isUnit));
  // Three numbers under no names, or under rows of numbers, are points that happen to be called X, Y and Z.
  if (axes[0].length === 4 && (!names || hasNumber(names))) return undefined;
  const points = [...axes[0].keys()].flatMap((at) => {
    const cells = axes.map((row) => row[at]);
    return hasNumber(cells) || (names?.[at] && !cells.some(Boolean)) ? [pointOf(names?.[at] ?? "", cells, parse)] : [];
  });
  return points.length ? points : undefined;
}

/** "A_x", "A.x", "x_A" and "x1" each head the x of a point. */
function headingOf(cell: string): { name: string; axis: string } | undefined {
  const [, before, last] = /^(.*?[^ _.-])[ _.-]*([xyz])$/i.exec(cell) ?? [];
  if (before && !/^[xyz][ _.-]/i.test(cell)) return { name: before, axis: last.toLowerCase() };
  const [, first, after] = /^([xyz])[ _.-]*(.+)$/i.exec(cell) ?? [];
  return after ? { name: after, axis: first.toLowerCase() } : undefined;
}

function fromOneRow(file: string, [header = [], row, ...more]: string[][], parse: Parse): PickedPoint[] | undefined {
  if (!row || header.some((cell) => /^x$/i.test(cell))) return undefined;
  const columns = header.flatMap((cell, at) => {
    const heading = headingOf(cell);
    return heading ? [{ ...heading, at }] : [];
  });
  const points = [...groupBy(columns, ({ name }) => name)].filter(
    ([, own]) => own.map(({ axis }) => axis).join() === "x,y,z",
  );
  // These are one point's place in some frame, or its normal.
  if (points.length < 2 || points.some(([name]) => /^(ras|lps|n|normals?|pos(ition)?|coord\w*)$/i.test(name)))
    return undefined;
  if (more.length)
    throw new InputError(
      file,
      "It has three columns for each landmark and a row for each subject, so it is unclear whose are meant.",
      "Keep the header and this patient's row, or give a row of name,x,y,z for each landmark.",
    );
  return points.map(([name, own]) =>
    pointOf(
      name,
      own.map(({ at }) => row[at]),
      parse,
    ),
  );
}

/** `rows` are the table's first few, as cells. Undefined if its points do not run across. */
export function readAcross(file: string, rows: string[][], parse: Parse, notes: string[]): Landmarks | undefined {
  const points =
    fromRowsOfAxes(rows, parse) ??
    fromOneRow(
      file,
      rows.slice(
        Math.max(
          0,
          rows.findIndex((row) => row.filter(headingOf).length >= 6),
        ),
      ),
      parse,
    );
  if (!points) return undefined;
  notes.push("Its points run across the table, and were read that way.");
  return placedLandmarks(file, points, notes);
}
