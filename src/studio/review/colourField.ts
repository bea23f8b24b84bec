import { scaleEnd } from "../../base/ramps.ts";
import type { MorphReport } from "../../jobs/morph/result.ts";
import { elementCountOf, type Mesh, nodesOf } from "../../mesh/mesh.ts";
import { JR_BINS, jrBinOf } from "../../quality/histogram.ts";
import { JR_LIMIT } from "../../quality/meshQuality.ts";
import { gapScaleEnd, NARROW_TO_WIDE } from "../../report/patterns.ts";
import {
  COLOURS,
  type Colour,
  NEAR_TO_FAR,
  type Paint,
  POOR_TO_GOOD,
  type Ramp,
  rampColour,
} from "../view/drawing/colours.ts";

/** Numbers to colour a mesh by. NaN marks a place that was not measured. */
export interface ColourField {
  name: string;
  per: "element" | "node";
  values: ArrayLike<number>;
  /** What the ramp and the histogram span. */
  range: [number, number];
  /** Values may lie past the range, and then share its last colour and bar. */
  openEnded?: boolean;
  ramp: Ramp;
  unit?: string;
  /** Values of 0 or less mean an inverted element, and have a bar of their own. */
  inverts?: boolean;
  /** Whether an element, or a node as `per` says, is past the limit, and the legend's words for that. */
  limit?: { fails: (index: number) => boolean; words: string };
}

/** With `defect` it marks whatever is not ready; without, as in a frame, what JR alone shows. */
export function jrField(jr: ArrayLike<number>, defect?: Uint8Array): ColourField {
  return {
    name: "Jacobian ratio",
    per: "element",
    values: jr,
    range: [0, 1],
    ramp: POOR_TO_GOOD,
    inverts: true,
    limit: { fails: (element) => (defect ? defect[element] > 0 : jr[element] < JR_LIMIT), words: "not ready" },
  };
}

/** The scale ends at a round number past `usual`, so that a few far nodes do not wash out the rest. */
export function distanceField(name: string, values: Float64Array, unit: string, usual: number): ColourField {
  const end = scaleEnd(usual);
  return {
    name,
    per: "node",
    values,
    range: [0, end],
    openEnded: values.some((value) => value > end),
    ramp: NEAR_TO_FAR,
    unit,
  };
}

export function stretchField({ values, end }: { values: Float64Array; end: number }): ColourField {
  return { ...distanceField("Stretch", values, "%", end), range: [0, end] };
}

export function partGapField(partGap: Float64Array, unit: string): ColourField {
  return {
    name: "Gap between parts",
    per: "node",
    values: partGap,
    range: [0, gapScaleEnd(partGap)],
    openEnded: true,
    ramp: NARROW_TO_WIDE,
    unit,
    limit: { fails: (node) => partGap[node] < 0, words: "inside another part" },
  };
}

/** Per element, 1 if it, or one of its nodes, is past the field's limit. Undefined if none is. */
export function failingElements(mesh: Mesh, { per, limit }: ColourField): Uint8Array | undefined {
  if (!limit) return undefined;
  const flags = new Uint8Array(elementCountOf(mesh)).map((_, e) =>
    Number(per === "node" ? nodesOf(mesh, e).some(limit.fails) : limit.fails(e)),
  );
  return flags.includes(1) ? flags : undefined;
}

/** The gap that sets the colour scale. It is at least a tenth of an edge, so that a close fit does not look alarming. */
export const usualGap = ({ nodesToPatient, repair }: MorphReport): number =>
  Math.max(1.5 * nodesToPatient.p95, 0.1 * (repair?.meanEdge ?? 0));

const shareOf = ({ range: [low, high] }: ColourField, value: number): number => (value - low) / (high - low || 1);

export function paintOf(field: ColourField): Paint {
  const { per, values, ramp, limit } = field;
  return {
    per,
    colourOf: (index: number): Colour =>
      limit?.fails(index) ? COLOURS.failed : rampColour(ramp, shareOf(field, values[index])),
  };
}

/** Bar 0 is for inverted elements, and the others divide the range. */
export const BAR_COUNT: number = JR_BINS + 1;

/** The bar that a value is counted in, or −1 where nothing was measured. */
function barOf(field: ColourField, index: number): number {
  const value = field.values[index];
  return Number.isNaN(value) ? -1 : Math.max(field.inverts ? 0 : 1, 1 + jrBinOf(shareOf(field, value)));
}

export interface Bars {
  counts: number[];
  /** How many of each bar's are past the limit. */
  failing: number[];
}

export function barsOf(field: ColourField): Bars {
  const bars: Bars = { counts: new Array(BAR_COUNT).fill(0), failing: new Array(BAR_COUNT).fill(0) };
  for (let i = 0; i < field.values.length; i++) {
    const bar = barOf(field, i);
    if (bar < 0) continue;
    bars.counts[bar]++;
    if (field.limit?.fails(i)) bars.failing[bar]++;
  }
  return bars;
}

/** Per element, 1 if it, or one of its nodes, is counted in the bars from `first` to `last`. */
export function elementsInBars(mesh: Mesh, field: ColourField, [first, last]: [number, number]): Uint8Array {
  const isIn = (index: number): boolean => barOf(field, index) >= first && barOf(field, index) <= last;
  return new Uint8Array(elementCountOf(mesh)).map((_, e) =>
    Number(field.per === "node" ? nodesOf(mesh, e).some(isIn) : isIn(e)),
  );
}
