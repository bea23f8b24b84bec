import { type ReactElement, useMemo } from "react";
import { useStore } from "zustand";
import { useView } from "../view/viewport/viewContext.ts";
import { useWork } from "../work/useWork.ts";
import { filterRegions, REGION_STATES, STATE_TONES, stateOf } from "./regionFilter.ts";
import { openRegion, type Review } from "./reviewActions.ts";

/** Past the worst this many, markers are dots, since numbers would hide the model. */
const MOST_NUMBERED = 99;
/** More than this would slow the turning of the view. The filter reaches the others. */
export const MOST_MARKED = 1000;

/** A marker on each region that the filter lets through. They lie over the picture, so no surface hides one. */
export function RegionMarkers({ review }: { review: Review }): ReactElement {
  const { session, result } = review;
  const { toPixels } = useView();
  const filter = useStore(session.view, (view) => view.filter);
  const reviews = useWork(session.runner.slot, (work) => work.reviews);
  const marked = useMemo(
    () => filterRegions(result.report.repair?.regions ?? [], reviews, filter).slice(0, MOST_MARKED),
    [result, reviews, filter],
  );
  const markers = marked.map((region, i) => {
    const state = stateOf(region, reviews);
    const label = `Region ${region.number}: ${REGION_STATES[state].toLowerCase()}`;
    return (
      <button
        key={region.number}
        type="button"
        className="pin region-marker number"
        // The list of regions is the way in for the keyboard.
        tabIndex={-1}
        style={toPixels(region.centre)}
        title={label}
        aria-label={label}
        data-tone={STATE_TONES[state]}
        data-dot={i >= MOST_NUMBERED}
        onClick={() => openRegion(review, region)}
      >
        {i < MOST_NUMBERED && region.number}
      </button>
    );
  });
  // The worst is drawn last, on top.
  return <>{markers.reverse()}</>;
}
