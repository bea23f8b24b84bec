import type { RegionReview } from "../../jobs/repair/result.ts";
import type { RepairRegion } from "../../repair/repairTypes.ts";
import type { Tone } from "../kit/controls/containers.tsx";

export type Reviews = Record<number, RegionReview>;

export const REGION_STATES = {
  open: "Not reviewed",
  accepted: "Accepted",
  flagged: "Flagged",
  unmended: "Not mended",
};

export type RegionState = keyof typeof REGION_STATES;

export const STATE_TONES: Record<RegionState, Tone | undefined> = {
  open: undefined,
  accepted: "good",
  flagged: "warn",
  unmended: "bad",
};

/** Which regions are listed and marked. Lengths are in the mesh's unit. */
export interface RegionFilter {
  state?: RegionState;
  /** Keeps the regions that are over any of the limits, in place of those that are within all. */
  isOver?: boolean;
  elements?: number;
  move?: number;
  drift?: number;
}

/** A region that is not mended stays so, whatever was said of it. */
export const stateOf = ({ number, mended }: RepairRegion, reviews: Reviews = {}): RegionState =>
  mended ? (reviews[number]?.status ?? "open") : "unmended";

export function filterRegions(
  regions: readonly RepairRegion[],
  reviews: Reviews | undefined,
  { state, isOver = false, elements = Infinity, move = Infinity, drift = Infinity }: RegionFilter,
): RepairRegion[] {
  const hasLimits = Math.min(elements, move, drift) < Infinity;
  return regions.filter((region) => {
    const isPast = region.elements.length > elements || region.maxMove > move || region.maxDrift > drift;
    const isInState = !state || state === stateOf(region, reviews) || state === reviews?.[region.number]?.status;
    return isInState && (!hasLimits || isPast === isOver);
  });
}

/** Accepts those of `regions` that are mended and not yet reviewed. A flag is never overwritten. */
export function withAccepted(reviews: Reviews | undefined, regions: readonly RepairRegion[]): Reviews {
  const open = regions.filter((region) => stateOf(region, reviews) === "open");
  const accepted = open.map(({ number }) => [number, { ...reviews?.[number], status: "accepted" }]);
  return { ...reviews, ...Object.fromEntries(accepted) };
}
