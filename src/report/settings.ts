import { MATERIALS_OPTIONS, type MaterialsOptions } from "../jobs/materials/options.ts";
import { MORPH_OPTIONS, type MorphOptions } from "../jobs/morph/options.ts";
import { type Setting, settingsOf } from "../jobs/options/settle.ts";
import { REPAIR_OPTIONS, type RepairOptions } from "../jobs/repair/options.ts";

export const materialsSettings = (options: MaterialsOptions): Setting[] => settingsOf(MATERIALS_OPTIONS, options);

export const repairSettings = (options: RepairOptions): Setting[] => settingsOf(REPAIR_OPTIONS, options);

/** `segments` are the labels that were taken from a label map. */
export function morphSettings(options: MorphOptions, segments: string[] = []): Setting[] {
  const settings = settingsOf(MORPH_OPTIONS, options);
  return segments.length ? [...settings, ["Segments", segments.join(", ")]] : settings;
}
