import { CheckCheck } from "lucide-react";
import type { ReactElement } from "react";
import { useStore } from "zustand";
import { counted, MILLIMETRES, rounded } from "../../base/words.ts";
import type { RepairRegion } from "../../repair/repairTypes.ts";
import { Button } from "../kit/controls/Button.tsx";
import { type Choice, NumberField, Segmented, Select } from "../kit/controls/fields.tsx";
import { useWork } from "../work/useWork.ts";
import { REGION_STATES, type RegionFilter, type RegionState, stateOf, withAccepted } from "./regionFilter.ts";
import type { Review } from "./reviewActions.ts";

const STATES = [[undefined, "Any"], ...Object.entries(REGION_STATES)] as Choice<RegionState | undefined>[];
const SIDES: Choice<boolean>[] = [
  [false, "Up to"],
  [true, "Over"],
];

const unlessNegative = (limit: number): string | undefined => (limit >= 0 ? undefined : "Give a number of 0 or more.");

/** `passing` are the regions that the filter lets through. */
export function RegionFilterForm(props: { review: Review; passing: readonly RepairRegion[] }): ReactElement {
  const { review, passing } = props;
  const { view, runner } = review.session;
  const filter = useStore(view, (options) => options.filter);
  const reviews = useWork(runner.slot, (work) => work.reviews);
  const change = (part: RegionFilter): void => view.setState({ filter: { ...filter, ...part } });
  const limit = (key: "elements" | "move" | "drift", label: string, factor: number): ReactElement => (
    <NumberField
      label={label}
      placeholder="Any"
      problemWith={unlessNegative}
      value={filter[key] && Number(rounded(factor * filter[key], 12))}
      onChange={(value) => change({ [key]: value && value / factor })}
    />
  );
  const toMillimetres = MILLIMETRES[review.result.report.unit];
  const open = passing.filter((region) => stateOf(region, reviews) === "open");
  const accept = (): void =>
    runner.slot.edit(`accept ${counted(open.length, "region")}`, { reviews: withAccepted(reviews, open) });
  return (
    <>
      <Select label="State" choices={STATES} value={filter.state} onChange={(state) => change({ state })} />
      <Segmented label="Limits" choices={SIDES} value={!!filter.isOver} onChange={(isOver) => change({ isOver })} />
      {limit("elements", "Elements", 1)}
      {limit("move", "Move, mm", toMillimetres)}
      {limit("drift", "Drift, mm", toMillimetres)}
      <Button icon={CheckCheck} disabled={open.length === 0} onClick={accept}>
        {open.length ? `Accept ${counted(open.length, "region")}` : "None left to accept"}
      </Button>
    </>
  );
}
