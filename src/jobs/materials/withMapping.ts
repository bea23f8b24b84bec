import { counted, joinNotes, rounded } from "../../base/words.ts";
import type { Report } from "../verdict/result.ts";
import { READY, verdictOn } from "../verdict/verdict.ts";
import type { Mapping, MaterialsSummary } from "./result.ts";

/** What a verdict says of materials from a scan. */
export function materialsSentences({ calibration, law, count, modulus, outside }: MaterialsSummary): string {
  const range = modulus && `of ${rounded(modulus.min, 3)} to ${rounded(modulus.max, 3)} MPa`;
  return [
    range ? `${counted(count, "material")} ${range}, by ${law.title}.` : "No element got a material from the scan.",
    range && calibration.kind === "nominal" && "The moduli are nominal: the scan is not calibrated.",
    range && outside && `${counted(outside, "element lies", "elements lie")} outside the scan.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** A job's report, once its mesh has materials from a scan. */
export function withMapping<Kind extends Report>(
  report: Kind,
  { summary, warnings, notes }: Pick<Mapping, "summary" | "warnings" | "notes">,
): Kind & { materials: MaterialsSummary } {
  const verdict = warnings.length ? report.verdict.replace(READY, verdictOn(warnings[0])) : report.verdict;
  return {
    ...report,
    ok: report.ok && warnings.length === 0,
    verdict: `${verdict} ${materialsSentences(summary)}`,
    notes: joinNotes(report.notes, notes),
    warnings: [...report.warnings, ...warnings],
    materials: summary,
  };
}
