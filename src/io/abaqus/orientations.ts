// Material axes: *ORIENTATION, the distributions that it may name, and materials that are given in the global axes.

import { rotation } from "../../geometry/affine.ts";
import { AXES, cross, normalize, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { groupBy } from "../bytes/lists.ts";
import { fitNumber } from "../bytes/text.ts";
import { joined, type Row } from "../space/row.ts";
import type { Statement } from "../space/statement.ts";
import { applyLinear, DEGREE, fromAxes, squareTo } from "../space/turns.ts";
import type { Block } from "./blocks.ts";
import { isSection } from "./keywords.ts";

/** By SYSTEM, the local axis that a mirror reverses, from 0: the one that the points leave to the right-hand rule. */
const REVERSED_AXIS: Record<string, number> = { R: 2, Z: 1, C: 1, S: 1 };

const systemOf = (block: Block): string => block.option("SYSTEM")[0] ?? "R";
const isName = (text: string): boolean => /^["a-z_]/i.test(text);
const ownedBy = (statement: Statement, cells: number[]): Statement =>
  statement.of({ cells, isOwn: cells.length === 1 });

/** The direction to draw for an orientation: its first local direction, or else its first axis, or a cylinder's hoop. */
function directionOf(block: Block, values: number[]): (point: Vec3) => Vec3 {
  const [, extra, local] = block.rows;
  const [a, b, c] = [0, 3, 6].map((at) => values.slice(at, at + 3) as Vec3);
  const isRound = /[CS]/.test(systemOf(block));
  const own = (local?.numbers(0).read() as Vec3 | undefined) ?? AXES[isRound ? 1 : 0];
  const turned = applyLinear(
    rotation(AXES[(extra?.number(0) || 1) - 1] ?? AXES[0], (extra?.number(1) || 0) * DEGREE),
    own,
  );
  return (point) => {
    const first = normalize(isRound ? subtract(b, a) : subtract(a, c));
    const second = squareTo(isRound ? subtract(point, a) : subtract(b, c), first);
    const third = cross(first, second);
    return applyLinear(fromAxes(systemOf(block) === "R" ? [first, second, third] : [second, third, first]), turned);
  };
}

function moveAxes(orientation: Block, statement: Statement, row: Row, first: number, cells: number[]): void {
  const isPlaced =
    /[CS]/.test(systemOf(orientation)) ||
    row
      .numbers(first + 6)
      .read()
      .some((value) => value !== 0);
  const owned = isPlaced ? statement.of({ cells }) : ownedBy(statement, cells);
  if (owned.carrier.fibres) owned.show(directionOf(orientation, row.numbers(first, 9).read()));
  if (isPlaced) owned.system(row.numbers(first, row.length > first + 6 ? 9 : 6));
  else owned.axes(row.numbers(first, 6));
}

/** The line without a label is for the elements that no other line names. */
function moveDistribution(orientation: Block, distribution: Block, cells: number[]): void {
  const rest = new Set(cells);
  for (const row of distribution.rows.toSorted((a, b) => Number(!a.text(0)) - Number(!b.text(0)))) {
    const own = row.text(0) ? distribution.cells(row.text(0)) : [...rest];
    for (const cell of own) rest.delete(cell);
    if (own.length) moveAxes(orientation, distribution.statement, row, 1, own);
  }
}

function moveOrientation(block: Block, cells: number[], distributions: Map<string, Block>, done: Set<Block>): void {
  const [points, extra, ...directions] = block.rows;
  const reversed = REVERSED_AXIS[systemOf(block)];
  const statement = block.statement.of({ cells });
  const distributionIn = (row: Row, index: number): Block | undefined => {
    const found = distributions.get(block.key(row.text(index)));
    if (!found) statement.leave("directions");
    if (!found || done.has(found)) return undefined;
    done.add(found);
    return found;
  };
  if (reversed === undefined) statement.leave("places");
  if (reversed === undefined || !points) return;
  if (block.option("DEFINITION").startsWith("OFFSET")) {
    const numbers = statement.localNodes([points.number(0), points.number(1), points.number(2) || 1]);
    if (numbers && numbers.join() !== [points.number(0), points.number(1), points.number(2) || 1].join()) {
      points.replace(numbers.join(", "));
      statement.done();
    }
  } else if (!block.option("DEFINITION").startsWith("NODES")) {
    const distribution = isName(points.text(0)) && distributionIn(points, 0);
    if (distribution) moveDistribution(block, distribution, cells);
    else if (!isName(points.text(0))) moveAxes(block, block.statement, points, 0, cells);
  }
  if (extra && (extra.number(0) || 1) !== reversed + 1) {
    const angles = isName(extra.text(1)) ? distributionIn(extra, 1) : undefined;
    for (const row of angles?.rows ?? []) angles?.statement.handed(row.numbers(1, 1));
    if (!isName(extra.text(1))) statement.handed(extra.numbers(1, 1));
  }
  for (const row of directions) statement.handed(row.numbers(reversed, 1));
}

const isAnisotropic = (block: Block): boolean =>
  /^(ANISOTROPICHYPERELASTIC|POTENTIAL)$/.test(block.name) ||
  (/^(ELASTIC|EXPANSION|CONDUCTIVITY|PERMEABILITY|DIFFUSIVITY|DIELECTRIC|ELECTRICALCONDUCTIVITY)$/.test(block.name) &&
    /^(ANISO|ORTHO|ENGINEERING|LAMINA|TRANSVERSE)/.test(block.option("TYPE")));

/** The 21 constants stand by columns of the upper triangle, 8 to a line. Those that couple one reversed shear change sign. */
function mirrorConstants(block: Block, reversed: number): void {
  const { statement, rows } = block;
  if (block.name !== "ELASTIC") {
    statement.leave("order");
    return;
  }
  const isOdd = ["", "", "", "01", "02", "12"].map((pair) => pair.includes(`${reversed}`));
  const flips = isOdd.flatMap((column, j) => isOdd.slice(0, j + 1).map((row) => row !== column));
  if (block.has("DEPENDENCIES") || rows.length % 3) statement.leave("order");
  else
    for (let first = 0; first < rows.length; first += 3) {
      const places = flips.flatMap((flip, k) => (flip ? [rows[first + (k >> 3)].numbers(k % 8, 1)] : []));
      statement.handed(joined(...places));
    }
}

/** Returns the cells whose tensors are in local axes. */
export function moveMaterialAxes(blocks: Block[]): Set<number> {
  const named = (name: string): Map<string, Block> =>
    new Map(blocks.filter((block) => block.name === name).map((block) => [block.key(block.option("NAME")), block]));
  const orientations = named("ORIENTATION");
  const find = (user: Block, name: string): Block | undefined =>
    orientations.get(user.key(name)) ?? orientations.get(name.replace(/["\s]/g, "").toUpperCase());
  const laws = groupBy(blocks, ({ listed }) => listed.material);
  const users = new Map<Block, number[][]>();
  const reversedIn = new Map<Block, Set<number>>();
  const oriented = new Set<number>();
  let section: Block | undefined;
  let added = 0;
  for (const [at, block] of blocks.entries()) {
    if (isSection(block.name)) section = block;
    if (block !== section && !block.has("ORIENTATION")) continue;
    const cells = (block.name === "REBARLAYER" ? section : block)?.cells() ?? [];
    const words =
      block === section ? block.rows.flatMap((row) => [0, 1, 2, 3].map((k) => row.text(k))).filter(isName) : [];
    const used = [block.option("ORIENTATION"), ...words].flatMap((name) => find(block, name) ?? []);
    for (const orientation of used) if (!users.get(orientation)?.push(cells)) users.set(orientation, [cells]);
    if (block !== section) continue;
    const own = [block.option("MATERIAL"), ...words].flatMap(
      (name) => laws.get(name.replace(/["\s]/g, "").toUpperCase()) ?? [],
    );
    const rebar = blocks[at + 1]?.name === "REBARLAYER" && !blocks[at + 1].has("ORIENTATION");
    const isGeneral = block.name === "SHELLGENERALSECTION" && !own.length;
    if (used.length) for (const cell of cells) oriented.add(cell);
    else for (const law of own) if (law.name === "USERMATERIAL") law.statement.leave("directions");
    if (!block.has("ORIENTATION") && (rebar || (!used.length && (isGeneral || own.some(isAnisotropic))))) {
      const axes = ownedBy(block.statement, cells).turnedAxes();
      const name = `ATLAS_AXES_${++added}`;
      if (axes) {
        const lines = [`*ORIENTATION, NAME=${name}`, axes.map((value) => fitNumber(value, 20)).join(", ")];
        // Rebar does not take the section's orientation.
        if (rebar) blocks[at + 1].extend(`ORIENTATION=${name}`, ["**"]);
        block.extend(`ORIENTATION=${name}`, lines);
        for (const cell of cells) oriented.add(cell);
      }
    }
    const isShell = /SHELL|MEMBRANE/.test(block.name);
    for (const law of own.filter((each) => /^ANISO/.test(each.option("TYPE")) || each.has("FUNG-ANISOTROPIC"))) {
      const reversed = isShell ? 1 : REVERSED_AXIS[used[0] ? systemOf(used[0]) : "R"];
      reversedIn.set(law, (reversedIn.get(law) ?? new Set<number>()).add(reversed));
    }
  }
  const distributions = named("DISTRIBUTION");
  const done = new Set<Block>();
  for (const orientation of orientations.values())
    moveOrientation(orientation, [...new Set(users.get(orientation)?.flat())], distributions, done);
  for (const [law, [reversed, other]] of reversedIn) {
    if (other === undefined) mirrorConstants(law, reversed);
    else law.statement.leave("order");
  }
  const tables = named("DISTRIBUTIONTABLE");
  for (const distribution of distributions.values()) {
    const kinds = tables.get(distribution.option("TABLE"))?.rows[0]?.text(0) ?? "";
    if (!done.has(distribution) && /^COORD/i.test(kinds)) distribution.statement.leave("places");
  }
  return oriented;
}
