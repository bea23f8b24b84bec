// What the arrays of a VTK file say about space.
import { transformPoint } from "../../geometry/affine.ts";
import { add, dot, length, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import type { ScalarName } from "../bytes/binary.ts";
import type { Carrier } from "../space/carrier.ts";
import type { Numbers } from "../space/row.ts";
import { Statement, tensorOrder } from "../space/statement.ts";
import { applyLinear, squareTo } from "../space/turns.ts";
import { RAS_TO_LPS } from "../worldFrame.ts";

export interface DataArray {
  name: string;
  type: ScalarName;
  components: number;
  values: ArrayLike<number>;
  /** What the file declares it to be, in lower case: "vectors", "normals", "tensors", "scalars" and so on. */
  role?: string;
  /** The byte at which it is declared. */
  at?: number;
  /** Where its values stand in a legacy file. */
  span?: { start: number; end: number };
}

type Kind = "point" | "fibre" | "normal" | "vector" | "axes" | "tensor" | "unknown";

const ORDERS: Record<number, number[][]> = {
  6: tensorOrder("00 11 22 01 12 02"),
  9: tensorOrder("00 01 02 10 11 12 20 21 22"),
};

const isUnit = ({ values }: DataArray): boolean =>
  Array.from({ length: values.length / 3 }, (_, i) => length(pointAt(values, i))).every(
    (size) => !size || Math.abs(size - 1) < 1e-2,
  );

/** VTK marks one array of each role at most, so the others are known by their names and their values. */
function kindOf(array: DataArray): Kind | undefined {
  const { name, components, role = "", type } = array;
  const isDeclared = /^(vectors|normals|tensors)/.test(role);
  if (components !== 3 && !ORDERS[components]) return undefined;
  if (!isDeclared && /colou?r|rgb|texture|tcoord|uvw|eigenval|principal.?val/i.test(`${name} ${role}`))
    return undefined;
  if (!type.startsWith("Float")) return isDeclared ? "unknown" : undefined;
  if (components === 9 && /ax[ie]s|frame|basis|orient/i.test(name) && isUnit(array)) return "axes";
  if (components > 3) return "tensor";
  if (role === "normals" || /normal/i.test(name)) return "normal";
  if (/fib(er|re)|sheet/i.test(name) || isUnit(array)) return "fibre";
  if (/coord|position|cent(er|re|roid)|^(points?|xyz)$/i.test(name)) return "point";
  return role === "scalars" || /angle|euler/i.test(name) ? "unknown" : "vector";
}

/** For a file in RAS that is written anew, which is in LPS. */
export function fromRas(array: DataArray): DataArray {
  const kind = kindOf(array);
  if (!kind || kind === "unknown") return array;
  const signOf = (axis: number): number => RAS_TO_LPS[5 * axis];
  const signs =
    kind === "tensor" ? ORDERS[array.components].map(([i, j]) => signOf(i) * signOf(j)) : [0, 1, 2].map(signOf);
  return { ...array, values: Float64Array.from(array.values, (value, at) => value * signs[at % signs.length] + 0) };
}

function tupleOf({ values, components }: DataArray, index: number): Numbers {
  const tuple = (values as Float64Array).subarray(components * index, components * (index + 1));
  return { read: () => [...tuple], write: (moved) => tuple.set(moved) };
}

/** Fibres, sheets and normals that were square to each other are made so again, in that order. */
function squareUp(directions: Numbers[], were: Vec3[]): void {
  directions.forEach((numbers, k) => {
    const earlier = directions.filter((_, j) => j < k && Math.abs(dot(were[j], were[k])) < 1e-3);
    const now = numbers.read() as Vec3;
    const others = earlier.map((other) => normalize(other.read() as Vec3));
    if (others.some((other) => Math.abs(dot(other, now)) > 1e-9 * length(now)))
      numbers.write(scale(squareTo(now, ...others.slice(0, 2)), length(now)));
  });
}

function carryTuples(carrier: Carrier, arrays: [DataArray, Kind][], per: "nodes" | "cells"): void {
  const { motion } = carrier;
  const frame = motion.before.draft.placements[0]?.toWorld;
  const count = per === "nodes" ? motion.mesh.nodeIds.length : motion.before.draft.shapes.length;
  const rank = ([{ name }, kind]: [DataArray, Kind]): number => (/fib/i.test(name) ? 0 : kind === "fibre" ? 1 : 2);
  const sorted = arrays.toSorted((a, b) => rank(a) - rank(b));
  const placeOf = (i: number, positions: Float64Array): Vec3 => {
    const place = per === "nodes" ? pointAt(positions, i) : motion.centreOf(i, positions);
    return frame ? transformPoint(frame, place) : place;
  };
  for (let i = 0; i < count; i++) {
    const directions: Numbers[] = [];
    const were: Vec3[] = [];
    let hasMoved = false;
    for (const [array, kind] of sorted) {
      const numbers = tupleOf(array, i);
      const was = numbers.read();
      if (was.length < array.components || !was.every(Number.isFinite)) continue;
      const statement = new Statement(carrier, `The array ${array.name}`, array.at ?? 0, {
        [per]: [i],
        isOwn: true,
        frame,
      });
      if (kind === "fibre" || kind === "normal") {
        directions.push(numbers);
        were.push(normalize(was as Vec3));
        statement[kind](numbers);
        hasMoved ||= numbers.read().some((value, k) => value !== was[k]);
      } else if (kind === "vector") statement.vectors(numbers);
      else if (kind === "axes") statement.axes(numbers);
      else if (kind === "tensor") statement.tensor(numbers, ORDERS[array.components]);
      else if (kind === "point") {
        const offset = applyLinear(statement.map, subtract(was as Vec3, placeOf(i, motion.from)));
        statement.change(numbers, "places", () => add(placeOf(i, motion.to), offset));
      } else statement.leave("directions");
    }
    if (hasMoved) squareUp(directions, were);
  }
}

/** Moves a grid's vectors and tensors in place, and tells `rewrite` of each array that changed. Undefined if it has none. */
export function arrayCarrier(
  { pointData, cellData }: { pointData: DataArray[]; cellData: DataArray[] },
  rewrite?: (carrier: Carrier, array: DataArray) => void,
): ((carrier: Carrier) => void) | undefined {
  const [ofNodes, ofCells] = [pointData, cellData].map((arrays) =>
    arrays.flatMap((array): [DataArray, Kind][] => {
      const kind = kindOf(array);
      return kind ? [[array, kind]] : [];
    }),
  );
  if (ofNodes.length + ofCells.length === 0) return undefined;
  return (carrier) => {
    const all = [...ofNodes, ...ofCells].map(([array]) => ({ array, was: Float64Array.from(array.values) }));
    if (ofNodes.length) carryTuples(carrier, ofNodes, "nodes");
    if (ofCells.length) carryTuples(carrier, ofCells, "cells");
    for (const { array, was } of all)
      if (was.some((value, at) => !Object.is(value, array.values[at]))) rewrite?.(carrier, array);
  };
}
