// What the studio and the report both say of a repair.

import { rounded, withUnit } from "../base/words.ts";
import type { Setting } from "../jobs/options/settle.ts";
import type { RepairSummary } from "../jobs/repair/result.ts";
import type { Report } from "../jobs/verdict/result.ts";
import { elementCountOf, flagsAt, type Mesh } from "../mesh/mesh.ts";
import { PRESETS } from "../quality/presets.ts";
import type { RepairRegion } from "../repair/repairTypes.ts";

/** The element sets that a region lies in, the smallest first. One that holds the whole mesh says nothing of where. */
export function setsOfRegion(mesh: Mesh, { elements }: RepairRegion): string[] {
  const isIn = flagsAt(elements, elementCountOf(mesh));
  const sets = mesh.elementSets
    .filter(({ members }) => members.length < isIn.length && members.some((element) => isIn[element]))
    .sort((a, b) => a.members.length - b.members.length);
  return [...new Set(sets.map(({ name }) => name))];
}

/** What `improve` and `preset` did, from the first ready mesh to the result. Empty if neither was asked for. */
export function raisingFigures({ repair, quality, unit }: Report & { repair?: RepairSummary }): Setting[] {
  const { improvement, preset, maxDrift = 0 } = repair ?? {};
  const figures: Setting[] = [];
  if (improvement) {
    figures.push(
      ["Lowest scaled Jacobian", `${rounded(improvement.lowestBefore)} → ${rounded(quality.minScaledJacobian)}`],
      ["Mean scaled Jacobian", `${rounded(improvement.meanBefore, 3)} → ${rounded(quality.meanScaledJacobian, 3)}`],
      ["Drift", `${withUnit(maxDrift, unit)}, limit ${withUnit(improvement.driftLimit, unit)}`],
    );
  }
  if (preset)
    figures.push([`Elements past the limits of ${PRESETS[preset.name].label}`, `${preset.before} → ${preset.after}`]);
  return figures;
}
