import { type Colour, NEAR_TO_FAR, type Ramp, rampColour, scaleEnd } from "../../base/ramps.ts";
import { MILLIMETRES } from "../../base/words.ts";
import { length, pointAt } from "../../geometry/vec3.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { summarizeDistances } from "../../quality/distanceSummary.ts";
import type { JrHistogram } from "../../quality/histogram.ts";
import type { RepairResult } from "../repair/result.ts";
import type { ShapeMode } from "./shapeModes.ts";

/** The classes in which Bucki et al. 2010 give mesh quality. */
export const JR_CLASSES: readonly string[] = ["under 0.2", "0.2–0.4", "0.4–0.6", "0.6–0.8", "0.8–1"];

export interface Spread {
  mean: number;
  deviation: number;
}

/** Over the ready meshes that were made from one atlas. Only those correspond node for node. */
export interface AtlasStatistics {
  /** Its place among the cohort's atlases. */
  index: number;
  atlas: Mesh;
  count: number;
  /** Shares of elements, one for each of `JR_CLASSES`. */
  atlasClasses: number[];
  classes: Spread[];
  /** Per node, in millimetres; NaN where no patient was measured. */
  meanGap: Float64Array;
  /** Per element, the share of patients in which it was repaired. */
  repairShare: Float64Array;
  /** The mean shape as an atlas: a mean of ready meshes need not be ready, so it is repaired and judged. */
  mean: Pick<RepairResult, "mesh" | "report">;
  modes: ShapeMode[];
}

export function classShares({ inverted, bins }: JrHistogram): number[] {
  const counts = JR_CLASSES.map((_, k) => (k ? 0 : inverted));
  for (const [bin, count] of bins.entries()) counts[Math.floor((bin * counts.length) / bins.length)] += count;
  const total = counts.reduce((a, b) => a + b);
  return counts.map((count) => count / total);
}

/** Values to draw on the atlas, on a scale from 0 to `end`. */
export interface ColourMap {
  values: Float64Array;
  end: number;
  unit: string;
  ramp: Ramp;
}

/** Without the palest colour, so that what happened once in a large cohort still shows. */
const RARE_TO_COMMON: Ramp = NEAR_TO_FAR.slice(1);

export const colourAt = ({ ramp, values, end }: ColourMap, index: number): Colour =>
  rampColour(ramp, values[index] / end);

export function gapMap({ meanGap }: AtlasStatistics): ColourMap {
  return { values: meanGap, end: scaleEnd(1.5 * summarizeDistances(meanGap).p95), unit: "mm", ramp: NEAR_TO_FAR };
}

/** Per element. `shown` flags those that were ever repaired. */
export function repairMap({ repairShare }: AtlasStatistics): ColourMap & { shown: Uint8Array } {
  const values = repairShare.map((share) => 100 * share);
  const end = Math.min(100, scaleEnd(summarizeDistances(values).max));
  return { values, end, unit: "%", ramp: RARE_TO_COMMON, shown: Uint8Array.from(values, Math.sign) };
}

/** How far each node moves at one standard deviation of a mode. */
export function modeMap({ modes, meanGap, mean }: AtlasStatistics, mode: number): ColourMap {
  const values = meanGap.map((_, node) => MILLIMETRES[mean.report.unit] * length(pointAt(modes[mode].vector, node)));
  return { values, end: scaleEnd(summarizeDistances(values).p95), unit: "mm", ramp: NEAR_TO_FAR };
}
