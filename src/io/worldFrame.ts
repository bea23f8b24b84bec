// Everything is held in LPS, which is what DICOM, ITK and Slicer mean by a file that declares no frame.
import { InputError } from "../base/errors.ts";
import { type Affine, scaling } from "../geometry/affine.ts";

/** Half a turn about z, so it keeps winding. */
export const RAS_TO_LPS: Affine = scaling(-1, -1, 1);

export const CONVERTED_NOTE = "Its lengths were converted to millimetres.";
export const RAS_NOTE = "Its coordinates were converted from RAS to LPS: x and y changed sign.";

/** How Slicer marks a model, in whatever comment its format has. */
export const LPS_TAG = "SPACE=LPS";
export const declaresRas = (comment: string): boolean => /SPACE\s*=\s*RAS/i.test(comment);

/** In place. */
export function convertFromRas(positions: Float64Array, notes: string[]): void {
  // Subtracting from zero leaves no −0 behind.
  for (let i = 0; i < positions.length; i++) if (i % 3 < 2) positions[i] = 0 - positions[i];
  notes.push(RAS_NOTE);
}

const LENGTH_UNITS: [RegExp, number][] = [
  [/^(mm|millimet(er|re)s?|pixels?|voxels?|\?*)$/, 1],
  [/^([uµμ]m|microns?|micromet(er|re)s?)$/, 0.001],
  [/^(nm|nanomet(er|re)s?)$/, 1e-6],
  [/^(cm|centimet(er|re)s?)$/, 10],
  [/^(m|met(er|re)s?)$/, 1000],
  [/^(in|inch(es)?|\[in_i\])$/, 25.4],
];

/** In a unit of length, as `file` spells it. No unit is millimetres. */
export function millimetresIn(file: string, unit: string = ""): number {
  const found = LENGTH_UNITS.find(([pattern]) => pattern.test(unit.trim().toLowerCase()));
  if (found) return found[1];
  throw new InputError(
    file,
    `Its unit of length, ${JSON.stringify(unit.slice(0, 20))}, is unknown.`,
    "Save it in millimetres.",
  );
}
