// 3D Slicer's .mrk.json.
import { InputError } from "../../base/errors.ts";
import { pointAt } from "../../geometry/vec3.ts";
import type { Landmarks } from "../../mesh/surface.ts";
import { decodeText, encodeText } from "../bytes/text.ts";
import type { NamedBytes } from "../contents.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import { CONVERTED_NOTE, millimetresIn, RAS_NOTE } from "../worldFrame.ts";
import { type PickedPoint, placedLandmarks } from "./placed.ts";

/** Slicer tells its files by this address. It is never fetched. */
const SCHEMA =
  "https://raw.githubusercontent.com/slicer/slicer/master/Modules/Loadable/Markups/Resources/Schema/markups-schema-v1.0.3.json#";

const objectsIn = (list: unknown): Record<string, unknown>[] =>
  Array.isArray(list) ? list.map((item) => Object(item)) : [];

export function readMarkups({ name, bytes }: NamedBytes, notes: string[]): Landmarks {
  let markups: Record<string, unknown>[];
  try {
    markups = objectsIn(JSON.parse(decodeText(bytes)).markups);
  } catch {
    throw new InputError(name, "It is not valid JSON: the file is cut off or damaged.", EXPORT_AGAIN);
  }
  const isRas = ({ coordinateSystem }: Record<string, unknown>): boolean => /^RAS$/i.test(`${coordinateSystem}`);
  if (markups.some(isRas)) notes.push(RAS_NOTE);
  const points = markups.flatMap((markup) => {
    // The unit is a word, or a code with its scheme and its meaning.
    const unit = millimetresIn(name, `${[markup.coordinateUnits].flat()[0] ?? ""}`);
    if (unit !== 1 && !notes.includes(CONVERTED_NOTE)) notes.push(CONVERTED_NOTE);
    return objectsIn(markup.controlPoints).map(({ label, position, positionStatus = "" }): PickedPoint => {
      const values = Array.isArray(position)
        ? position.map((x) => (typeof x === "number" ? unit * x : Number.NaN))
        : [];
      return {
        name: `${label ?? ""}`,
        placed: !/undefined|preview|missing/i.test(`${positionStatus}`),
        position: values.map((x, axis) => (axis < 2 && isRas(markup) ? 0 - x : x)),
      };
    });
  });
  return placedLandmarks(name, points, notes);
}

export function writeMarkups({ names, positions }: Landmarks): Uint8Array {
  const controlPoints = names.map((label, i) => ({
    id: `${i + 1}`,
    label,
    position: pointAt(positions, i),
    positionStatus: "defined",
  }));
  const markups = [{ type: "Fiducial", coordinateSystem: "LPS", coordinateUnits: "mm", controlPoints }];
  return encodeText(`${JSON.stringify({ "@schema": SCHEMA, markups }, null, 2)}\n`);
}
