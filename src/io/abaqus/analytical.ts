// Analytical rigid surfaces: a profile in a plane, swept along a line or round an axis. They keep their shape.
import { type Affine, chain, IDENTITY, scaleOf, scaling, transformPoint, translation } from "../../geometry/affine.ts";
import { centroidOf } from "../../geometry/points.ts";
import { AXES, add, length, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { fitNumber } from "../bytes/text.ts";
import { joined, type Numbers } from "../space/row.ts";
import { angleOf, axesOf, NO_TURN, originOf, turnOf } from "../space/turns.ts";
import type { Block } from "./blocks.ts";

/** The two data lines of an *INSTANCE that place its part by a rigid motion. */
function placementLines(toWorld: Affine): string {
  const [x, y, z] = axesOf(toWorld);
  const sines: Vec3 = [y[2] - z[1], z[0] - x[2], x[1] - y[0]];
  const cosine = (x[0] + y[1] + z[2] - 1) / 2;
  // At half a turn the sines vanish, and R + I has the axis in every column.
  const columns = [x, y, z].map((column, k) => add(column, AXES[k])).sort((a, b) => length(b) - length(a));
  const axis = normalize(length(sines) > 1e-7 ? sines : columns[0]);
  const origin = originOf(toWorld);
  const lines = [origin, [...origin, ...add(origin, axis), angleOf(cosine, length(sines) / 2)]];
  return lines.map((values) => `${values.map((value) => fitNumber(value, 20)).join(", ")}\n`).join("");
}

export function moveAnalyticalSurface(block: Block): void {
  const { statement, carrier } = block;
  const { scope } = block.listed;
  const type = block.option("TYPE");
  const header = block.rows.filter((row) => !/^[a-z]/i.test(row.text(0)));
  const profile: Numbers[] = block.rows
    .filter((row) => !header.includes(row))
    .flatMap((row) => (/^(CIRCL|PARAB)/i.test(row.text(0)) ? [1, 3] : [1]).map((first) => row.numbers(first, 2)));
  const resize = (): void => {
    for (const numbers of profile) statement.lengths(numbers);
  };
  if (statement.map === IDENTITY) return;
  if (type === "SEGMENTS" || !profile.length) statement.leave("places");
  else if (header.length) {
    const generator = type === "CYLINDER" && header[1] ? [header[1].numbers(0)] : [];
    const points = joined(header[0].numbers(0, 6), ...generator);
    statement.system(points);
    // The profile's y follows from the other two axes, so it is the generator that a mirror must reverse.
    const [origin, , along] = [0, 1, 2].map((k) => pointAt(points.read(), k));
    if (statement.mirrored) generator[0]?.write(subtract(scale(origin, 2), along));
    resize();
  } else if (isSlid(block)) {
    const depth = transformPoint(statement.map, centroidOf(carrier.motion.from))[2];
    for (const numbers of profile)
      statement.change(numbers, "places", ([x, y]) => transformPoint(statement.map, [x, y, depth]).slice(0, 2));
  } else if (scope.placement) {
    // A part's surface lies in the part's own axes, so the instance is placed anew. Both sweeps are symmetric in z.
    const { map } = statement;
    const side = scaling(1, 1, statement.mirrored ? -1 : 1);
    const toWorld = chain(side, turnOf(map), translation(originOf(map)), scope.toWorld ?? IDENTITY);
    const { start, end, from, to } = scope.placement;
    carrier.edits.push({ start, end, text: placementLines(toWorld) });
    carrier.placements.push({ from, to, toWorld });
    statement.done();
    resize();
  } else statement.leave("places");
}

/** The motion keeps the profile's plane and its sides. */
function isSlid(block: Block): boolean {
  const { map, mirrored } = block.statement;
  const [x, y, z] = scale(axesOf(map)[2], 1 / scaleOf(map));
  return block.option("TYPE") === "CYLINDER" && !mirrored && z > 0 && Math.abs(x) + Math.abs(y) < 3 * NO_TURN;
}
