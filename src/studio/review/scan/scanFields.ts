import { SOFT_TO_STIFF, scaleEnd } from "../../../base/ramps.ts";
import type { MaterialFields } from "../../../jobs/materials/result.ts";
import type { Choice } from "../../kit/controls/fields.tsx";
import type { ColourField } from "../colourField.ts";

export const SCAN_COLOURS: Choice<string>[] = [
  ["modulus", "Young's modulus"],
  ["density", "Density"],
];

/** Undefined unless `name` is one of `SCAN_COLOURS`. Elements that were not mapped are grey in both. */
export function scanField({ density, modulus }: MaterialFields, name: string): ColourField | undefined {
  const words = SCAN_COLOURS.find(([key]) => key === name)?.[1];
  if (!words) return undefined;
  const values =
    name === "density" ? density : modulus.map((value, e) => (Number.isNaN(density[e]) ? Number.NaN : value));
  const end = scaleEnd(values.reduce((most, value) => Math.max(most, value || 0), 0));
  return {
    name: words,
    per: "element",
    values,
    range: [0, end],
    ramp: SOFT_TO_STIFF,
    unit: name === "density" ? "g/cm³" : "MPa",
  };
}
