import { rounded, withUnit } from "../../base/words.ts";
import { centroidOf, gatherPoints } from "../../geometry/points.ts";
import { pointAt } from "../../geometry/vec3.ts";
import { findRims } from "../../mesh/rims.ts";
import { skinPositions } from "../../mesh/skin.ts";
import { summarizeDistances } from "../../quality/distanceSummary.ts";
import type { Gaps, PlacedSkin } from "../../register/measure/gaps.ts";
import type { Strain } from "../../register/measure/strain.ts";
import type { Coverage } from "../../register/scene/match.ts";
import type { Target } from "../../register/scene/target.ts";
import type { Warning } from "./result.ts";

/** Lengths that a fit is judged against, in the patient's unit. */
export interface GapLimit {
  /** A gap that matters: about an element, since no mesh follows finer detail, but never under what a scan resolves. */
  tolerance: number;
  unit: string;
}

/** `area` is that of the mesh's skin. */
export function gapLimitOf(meanEdge: number, area: number, unit: string): GapLimit {
  return { tolerance: Math.max(meanEdge, 0.02 * Math.sqrt(area)), unit };
}

/** A fit has failed if its mean gap is over this share of the tolerance. A coarse mesh on a bumpy organ reaches 0.1. */
const POOR_MEAN_GAP = 0.15;
/** This share of the patient may lie further from the mesh than the tolerance: about a lesser trochanter's tip. */
const UNCOVERED_SHARE = 0.003;
/** With partial data, this much may be a cut face or stray points. */
const PARTIAL_ALLOWANCE = 0.15;
/** More than this share of the skin's nodes over holes is missing anatomy, not a flaw in the file. */
const UNSEEN_SHARE = 0.12;
/** One opening with this share of the patient's area is a cut through the organ. */
const CUT_SHARE = 0.015;
/** Bones differ by a log strain of 0.1 to 0.25, soft organs by 0.4, and another organ takes 0.7 or more. Inner labels drag the skin further. */
const MOST_STRAIN = { single: 0.55, labelled: 1 };
/** The walls of a slit or of closed lips touch, and rounding alone makes them cross by less than this share of the tolerance. */
const CROSSING_DEPTH = 0.25;

const percent = (share: number): string => `${rounded(100 * share)}%`;
const shareOf = (values: Float64Array, test: (value: number) => boolean): number =>
  values.filter(test).length / values.length;
const largestAt = (values: Float64Array): number =>
  values.reduce((best, value, i) => (value > values[best] || Number.isNaN(values[best]) ? i : best), 0);

/** `positions` are the mesh's. */
export function fitWarnings(
  gaps: Gaps,
  positions: Float64Array,
  target: Target,
  { tolerance, unit }: GapLimit,
  { unseen: partial, beyond }: Coverage,
): Warning[] {
  const warnings: Warning[] = [];
  const { nodes, nodeGaps, samples, sampleGaps, isSheet } = gaps;
  const toPatient = summarizeDistances(nodeGaps);
  const toMesh = summarizeDistances(sampleGaps);
  const worstSample = pointAt(samples, largestAt(sampleGaps));
  const adrift = (gap: number): boolean => !(gap <= (target.cloud ? 2 : 1) * tolerance);

  const mean = Math.max(target.cloud ? 0 : toPatient.mean, toMesh.mean);
  const unmatched = shareOf(beyond ? nodeGaps : sampleGaps, Number.isNaN);
  // Where the atlas has a sharp edge and the patient none, nodes must stand off to keep their elements valid.
  if (mean > 2 * POOR_MEAN_GAP * tolerance || toMesh.mean > POOR_MEAN_GAP * tolerance || unmatched > 0.6) {
    warnings.push({
      kind: "poor-fit",
      message: `The mesh does not fit ${target.name}: ${unmatched > 0.6 ? "most of it found no counterpart" : `${mean > toMesh.mean ? "its nodes are" : "the patient is"} ${withUnit(mean, unit)} away on average`}.`,
      advice: "Check that the atlas and the patient are the same organ, or place three or more landmark pairs.",
      place: toMesh.max >= toPatient.max ? worstSample : pointAt(positions, nodes[largestAt(nodeGaps)]),
      remedy: { kind: "place-landmarks" },
    });
  }
  const uncovered = shareOf(sampleGaps, (gap) => gap > tolerance || (target.cloud && Number.isNaN(gap)));
  if (uncovered > (partial ? PARTIAL_ALLOWANCE : UNCOVERED_SHARE)) {
    warnings.push({
      kind: "uncovered",
      message: `${percent(uncovered)} of ${target.name} is not covered by the mesh, by up to ${withUnit(toMesh.max, unit)}.`,
      advice:
        "If that part does not belong, paint it out or morph as partial data; if it does, put a landmark pair on it.",
      place: worstSample,
      remedy: { kind: "paint-out" },
    });
  }
  if (partial) return warnings;
  const unseen = shareOf(nodeGaps, adrift);
  const stranded = target.cloud ? 0 : shareOf(nodeGaps, (gap) => gap > tolerance);
  // A whole atlas can be crushed onto one end of a bone and fit it well. The cut gives that away.
  const opening = target.border?.includes(1) ? findRims(target.tree.positions, target.tree.triangles)[0] : undefined;
  const isCutOpen = !isSheet && !!opening && opening.area > CUT_SHARE * target.measures.area;
  if (isCutOpen || unseen > UNSEEN_SHARE || stranded > 5 * UNCOVERED_SHARE) {
    const lostNode = nodes[nodeGaps.some(Number.isNaN) ? nodeGaps.findIndex(Number.isNaN) : largestAt(nodeGaps)];
    warnings.push({
      kind: "looks-partial",
      message: isCutOpen
        ? `${target.name} is cut open, so it seems to show only part of the anatomy.`
        : `${percent(unseen)} of the mesh's surface has nothing of ${target.name} to meet.`,
      advice: "If the scan shows only part of the anatomy, morph it as partial data (--partial).",
      place: isCutOpen ? opening.centre : pointAt(positions, lostNode),
      remedy: { kind: "morph-partial" },
    });
  }
  return warnings;
}

export function strainWarnings({ rms, worstNode }: Strain, positions: Float64Array, labelled: boolean): Warning[] {
  if (rms <= MOST_STRAIN[labelled ? "labelled" : "single"]) return [];
  return [
    {
      kind: "distorted",
      message: `The atlas was crushed or stretched out of reason: its edges changed by ${percent(Math.expm1(rms))} as a rule.`,
      advice:
        "Check that the atlas and the patient are the same organ and the same part of it, or choose a closer atlas.",
      place: pointAt(positions, worstNode),
      remedy: { kind: "other-atlas" },
    },
  ];
}

/** Faces that already cross in the atlas, such as closed lips, are its maker's business. */
export function crossingWarnings(
  { skin, tree }: PlacedSkin,
  atlasPositions: Float64Array,
  { tolerance }: GapLimit,
): Warning[] {
  const fresh = tree.findCrossing(skinPositions(skin, atlasPositions), CROSSING_DEPTH * tolerance);
  if (fresh === undefined) return [];
  return [
    {
      kind: "self-intersecting",
      message: "The mesh's surface passes through itself.",
      advice:
        "Look for a gap or a thin wall in the segmentation there, and paint it out or put landmark pairs on both sides.",
      place: centroidOf(gatherPoints(tree.positions, skin.triangles.subarray(3 * fresh, 3 * fresh + 3))),
      remedy: { kind: "paint-out" },
    },
  ];
}
