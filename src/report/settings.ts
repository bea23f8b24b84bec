import { counted, rounded } from "../base/words.ts";
import type { MorphOptions } from "../jobs/morph/options.ts";
import type { RepairOptions } from "../jobs/repair/options.ts";

/** An option's name and value, for people. */
export type Setting = [string, string];

const given = (settings: [string, string | false | undefined][]): Setting[] =>
  settings.filter((setting): setting is Setting => Boolean(setting[1]));

export function repairSettings(options: RepairOptions): Setting[] {
  return given([
    ["Repair method", options.method ?? "auto"],
    ["Lowest JR allowed", options.minJR === undefined ? "1/30" : rounded(options.minJR, 4)],
    ["Lowest scaled Jacobian", options.minScaledJacobian?.toString()],
    ["Largest move allowed", options.maxMove?.toString()],
    ["Fixed sets", options.fixedSets?.join(", ")],
  ]);
}

/** `segments` are the labels that were taken from a label map. */
export function morphSettings(options: MorphOptions, segments?: string[]): Setting[] {
  const { labels, patientLandmarks, ignoredVertices, repair = {} } = options;
  return given([
    ["Method", options.method ?? "auto"],
    ["Direction", options.direction],
    ["Mirror", options.mirror ?? "auto"],
    ["Frame", options.frame ?? "patient"],
    ["Partial data", options.partial ? "yes" : "no"],
    ["Segments", segments?.join(", ")],
    ["Labels", labels?.map(({ set, surface }) => `${set} = ${surface.name}`).join(", ")],
    ["Patient's landmarks", patientLandmarks && counted(patientLandmarks.names.length, "point")],
    ["Alignment", options.alignment && "given"],
    ["Ignored", ignoredVertices && counted(ignoredVertices.length, "vertex", "vertices")],
    ...(repair ? repairSettings(repair) : [["Repair", "off"] as Setting]),
  ]);
}
