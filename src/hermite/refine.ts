import { InputError } from "../base/errors.ts";
import { power } from "../geometry/portable.ts";
import { add, pointAt, scale, type Vec3 } from "../geometry/vec3.ts";
import { flagsAt, indicesWhere } from "../mesh/mesh.ts";
import { axesIn, bitOf, cornerOf, derivativeOf, slotOf, slotWeights } from "./basis.ts";
import { MOST_ELEMENTS } from "./fromCells.ts";
import { combineRows, type HermiteMesh, packRows, type Row, rowsOf } from "./hermiteMesh.ts";

/** An element at this depth is a sixteenth of its ancestor across, and a conforming subdivision has 4,096 cells for each. */
export const DEEPEST = 4;

/** The rows of the part of an element at one of its corners: the same shape, exactly. */
function childRows(rows: Row[], child: number): Row[] {
  const weights = new Float64Array(rows.length);
  return rows.map((_, slot) => {
    const corner = cornerOf(slot);
    const derivative = derivativeOf(slot);
    const xi = [0, 1, 2].map((axis) => (bitOf(child, axis) + bitOf(corner, axis)) / 2);
    const orders = [0, 1, 2].map((axis) => bitOf(derivative, axis));
    const shrink = 1 / power(2, axesIn(derivative).length);
    return combineRows(
      rows,
      slotWeights(xi, orders, weights).map((weight) => weight * shrink),
    );
  });
}

/** Equal for rows that are equal or opposite, whatever their rounding. */
const keyOf = (row: Row): string =>
  row.map(([p, weight]) => `${p}:${Math.fround(weight * Math.sign(row[0][1]))}`).join();

/**
 * Halves the `chosen` elements in every direction, and leaves the shape as it is. A new node that touches an element
 * which was not chosen hangs: it has no parameters, but follows that element's, so no later fit can open a gap.
 */
export function refine(mesh: HermiteMesh, chosen: ArrayLike<number>): HermiteMesh {
  const corners = power(2, mesh.dimension);
  const isChosen = flagsAt(chosen, mesh.elementIds.length);
  const parents = Array.from(isChosen).flatMap((flag, e) => new Array<number>(flag ? corners : 1).fill(e));
  if (parents.length > MOST_ELEMENTS || mesh.depths.some((depth, e) => isChosen[e] && depth >= DEEPEST)) {
    const problem = `Refining it would pass the limit of ${MOST_ELEMENTS} elements, or halve one more than ${DEEPEST} times.`;
    throw new InputError(mesh.name, problem, "Refine fewer elements.");
  }
  const before = Array.from(mesh.elementIds, (_, e) => rowsOf(mesh, e));
  const kept = before.filter((_, e) => !isChosen[e]).map((rows) => new Set(rows.flat().map(([p]) => p)));
  const hangs = (position: Row): boolean => kept.some((used) => position.every(([p]) => used.has(p)));

  const values = [...mesh.values];
  const nodes = [...mesh.parameterNode];
  const derivatives = [...mesh.parameterDerivative];
  const nodeIds = [...mesh.nodeIds];
  let lastId = Math.max(...nodeIds);
  const newNodes = new Map<string, number>();
  // Children whose coefficients are the same sum share a parameter, so they are as smooth as their parents were.
  const newParameters = new Map<string, Row[number]>();
  const freed = (row: Row, position: Row, derivative: number): Row => {
    if (row.length === 0 || derivative & ~mesh.cubic) return row;
    const place = keyOf(position);
    const sign = Math.sign(row[0][1]);
    if (!newNodes.has(place)) newNodes.set(place, nodeIds.push(++lastId) - 1);
    const key = `${place} ${keyOf(row)}`;
    if (!newParameters.has(key)) {
      newParameters.set(key, [nodes.push(newNodes.get(place) as number) - 1, sign]);
      derivatives.push(derivative);
      values.push(...row.reduce((sum: Vec3, [p, weight]) => add(sum, scale(pointAt(values, p), weight)), [0, 0, 0]));
    }
    const [parameter, firstSign] = newParameters.get(key) as Row[number];
    return [[parameter, sign * firstSign]];
  };
  const elements = before.flatMap((rows, e) => {
    if (!isChosen[e]) return [rows];
    return Array.from({ length: corners }, (_, child) => {
      const exact = childRows(rows, child);
      const positions = Array.from({ length: corners }, (_, corner) => exact[slotOf(corner, 0)]);
      const isNew = positions.map((position, corner) => corner !== child && position.length > 1 && !hangs(position));
      return exact.map((row, slot) =>
        isNew[cornerOf(slot)] ? freed(row, positions[cornerOf(slot)], derivativeOf(slot)) : row,
      );
    });
  });

  let lastElementId = Math.max(...mesh.elementIds);
  return {
    ...mesh,
    nodeIds: Int32Array.from(nodeIds),
    values: Float64Array.from(values),
    parameterNode: Uint32Array.from(nodes),
    parameterDerivative: Uint8Array.from(derivatives),
    elementIds: Int32Array.from(parents, (e, i) => (parents[i - 1] === e ? ++lastElementId : mesh.elementIds[e])),
    depths: Uint8Array.from(parents, (e) => mesh.depths[e] + isChosen[e]),
    ...packRows(elements, mesh.cubic),
    elementSets: mesh.elementSets.map(({ name, members }) => ({
      name,
      members: indicesWhere(parents.map((e) => Number(members.includes(e)))),
    })),
  };
}
