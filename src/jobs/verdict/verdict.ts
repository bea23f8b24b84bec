import { counted, rounded, withUnit } from "../../base/words.ts";
import { diagonalOf } from "../../geometry/points.ts";
import type { QualitySummary } from "../../quality/meshQuality.ts";
import { PRESETS } from "../../quality/presets.ts";
import type { Improvement } from "../../repair/repairTypes.ts";
import type { RepairSummary } from "../repair/result.ts";
import type { FitSummary, Warning, WarningKind } from "./result.ts";

/** Nothing in a body is 3 mm across in all and worth meshing, and nothing is 3 m. */
export const unitOf = (positions: Float64Array): "mm" | "m" => (diagonalOf(positions) < 3 ? "m" : "mm");

/** "5 elements inverted, 1 folded inside". */
export function describeDefects({ inverted, foldedInside, flat, lowRatio }: QualitySummary): string {
  const kinds: [number, string][] = [
    [inverted, "inverted"],
    [foldedInside, "folded inside"],
    [flat, "flat"],
    [lowRatio, "under the JR limit"],
  ];
  return kinds
    .filter(([count]) => count > 0)
    .map(([count, words], i) => `${i ? count : counted(count, "element")} ${words}`)
    .join(", ");
}

export const READY = "Ready for simulation.";
const doNotUse = (flaw: string): string => `Do not use this mesh as it is: its elements are valid, but ${flaw}.`;
const DECK_FLAW = "part of its deck no longer holds";
export const UNTRUE_DECK: string = doNotUse(DECK_FLAW);

/** How a verdict names its first warning. */
const FLAWS: Partial<Record<WarningKind, string>> = {
  landmarks: "some landmarks are wrong",
  "several-bodies": "it may be on the wrong body",
  "in-pieces": "the organ is in pieces",
  distorted: "the patient is unlike the atlas",
  deck: DECK_FLAW,
  "off-scan": "it does not lie on the scan's bone",
  metal: "there is metal in the bone",
  "not-ct": "its scan is no CT",
  "mixed-units": "its materials are in two units",
  size: "its size is out of reason",
  "doubtful-pose": "its pose is in doubt",
  "missing-part": "a piece of the organ is missing",
  "one-pose": "its parts were posed as one",
  overlap: "its parts overlap",
  "local-strain": "one place is unlike the atlas",
};

/** Which aim a ready mesh fell short of, and what it reached. */
function describeShortfall({ unmended, preset }: RepairSummary, { minScaledJacobian }: QualitySummary): string {
  if (preset?.after)
    return `${counted(preset.after, "element")} stayed past the limits of ${PRESETS[preset.name].label}`;
  const reached = `the lowest reached is ${rounded(minScaledJacobian, 2)}`;
  return `${counted(unmended.length, "element")} stayed under the scaled Jacobian target: ${reached}`;
}

function describeImprovement(
  { lowestBefore, driftLimit, stopped }: Improvement,
  { minScaledJacobian }: QualitySummary,
  drift: number,
  unit: string,
): string {
  const rise = `${rounded(lowestBefore, 2)} to ${rounded(minScaledJacobian, 2)}`;
  const overdrift =
    drift > 1.01 * driftLimit + 1e-9
      ? ` Making it ready took a drift of ${withUnit(drift, unit)}, which is past the limit.`
      : "";
  return `Lowest scaled Jacobian from ${rise}${stopped ? " when it was stopped" : ""}.${overdrift}`;
}

/** What a verdict begins with, where valid elements have this as their first warning. */
export const verdictOn = ({ kind }: Warning): string => doNotUse(FLAWS[kind] ?? "the fit is poor");

export interface Findings {
  /** A sentence on what the patient was taken for. */
  takenAs?: string;
  quality: QualitySummary;
  warnings: Warning[];
  unit: string;
  fit?: FitSummary;
  repair?: RepairSummary;
  insideOut?: number;
}

/** The head of every report. */
export function judge({ quality, warnings, unit, fit, repair, insideOut = 0, takenAs }: Findings): {
  ok: boolean;
  ready: boolean;
  verdict: string;
} {
  const ready = quality.ready && insideOut === 0;
  const short = repair?.unmended.length ?? 0;
  const faults = [insideOut ? `${counted(insideOut, "element")} wound inside out` : "", describeDefects(quality)];
  const sentences: string[] = [];
  if (!ready) sentences.push(`Not ready for simulation: ${faults.filter(Boolean).join(", ")}.`);
  else if (warnings.length) sentences.push(verdictOn(warnings[0]));
  else if (repair && short) sentences.push(`Valid, but ${describeShortfall(repair, quality)}.`);
  else sentences.push(READY);
  if (takenAs) sentences.push(takenAs);
  if (fit) sentences.push(`Mean gap ${withUnit(fit.patientToMesh.mean, unit)}.`);
  const mended = repair?.regions.filter((region) => region.mended).length;
  if (mended) sentences.push(`${counted(mended, "region")} repaired.`);
  else if (repair && ready && !short) sentences.push("No element needed repair.");
  if (repair?.improvement && ready)
    sentences.push(describeImprovement(repair.improvement, quality, repair.maxDrift, unit));
  return { ok: ready && !short && warnings.length === 0, ready, verdict: sentences.join(" ") };
}
