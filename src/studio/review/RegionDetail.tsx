import { Check, Columns2, Flag, Play, Wrench } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { useStore } from "zustand";
import { rounded, withUnit } from "../../base/words.ts";
import { REPAIR_OPTIONS, type RepairOptions } from "../../jobs/repair/options.ts";
import type { RepairRegion } from "../../repair/repairTypes.ts";
import { setsOfRegion } from "../../report/repairWords.ts";
import { Button, IconButton } from "../kit/controls/Button.tsx";
import { Disclosure, Facts } from "../kit/controls/containers.tsx";
import { TextInput } from "../kit/controls/fields.tsx";
import { useWork } from "../work/useWork.ts";
import { OptionFields } from "./OptionFields.tsx";
import { useIsRunning } from "./progress/RunProgress.tsx";
import { annotate, type Review, repairAgain, replayRepair, toggleStatus } from "./reviewActions.ts";

const IDS_LISTED = 3;
/** These options act on the whole mesh, and mean nothing for one region. */
const OF_THE_WHOLE = ["improve", "maxDrift", "preset"] as const;
const NONE_OF_THE_WHOLE: RepairOptions = Object.fromEntries(OF_THE_WHOLE.map((key) => [key, undefined]));

export function RegionDetail({ review, region }: { review: Review; region: RepairRegion }): ReactElement {
  const { session, result } = review;
  const { number, elementIds } = region;
  const { status, note = "" } = useWork(session.runner.slot, (work) => work.reviews?.[number]) ?? {};
  const repaired = useStore(session.view, (view) => view.repaired);
  const showsBefore = useStore(session.view, (view) => view.showsBefore);
  const sets = useMemo(() => setsOfRegion(result.mesh, region), [result.mesh, region]);
  const { unit, repair } = result.report;
  const length = (value: number): string => {
    const edges = value / (repair?.meanEdge ?? 1);
    return edges < 1e-3 ? "under 0.001 edge" : `${withUnit(value, unit)} · ${rounded(edges)} edge`;
  };
  const others = elementIds.length > IDS_LISTED ? ` and ${elementIds.length - IDS_LISTED} more` : "";
  return (
    <div className="region-detail stack">
      <Facts
        facts={[
          ["Elements", elementIds.slice(0, IDS_LISTED).join(", ") + others],
          sets.length > 0 && ["Sets", sets.join(", ")],
          ["Nodes moved", String(region.movedNodes.length)],
          ["Largest move", length(region.maxMove)],
          ["Surface drift", length(region.maxDrift)],
        ]}
      />
      <div className="row">
        <span className="hint">Before</span>
        <input
          type="range"
          className="grow"
          aria-label="Before and after the repair"
          {...{ min: 0, max: 1, step: 0.02, value: repaired }}
          onChange={(event) => {
            session.showResult();
            session.view.setState({ repaired: event.target.valueAsNumber });
          }}
        />
        <span className="hint">After</span>
        <IconButton icon={Play} label="Replay the repair" onClick={() => replayRepair(review)} />
        <IconButton
          icon={Columns2}
          label="Before and after, side by side"
          aria-pressed={showsBefore}
          onClick={() => session.view.setState({ showsBefore: !showsBefore, repaired: 1 })}
        />
      </div>
      <div className="row">
        <Button
          className="grow"
          icon={Check}
          title="Accept (A)"
          aria-pressed={status === "accepted"}
          onClick={() => toggleStatus(review, number, "accepted")}
        >
          Accept
        </Button>
        <Button
          className="grow"
          icon={Flag}
          title="Flag (F)"
          aria-pressed={status === "flagged"}
          onClick={() => toggleStatus(review, number, "flagged")}
        >
          Flag
        </Button>
      </div>
      <TextInput
        label="Note"
        placeholder="Add a note"
        value={note}
        onChange={(text) => annotate(review, number, `note on region ${number}`, { note: text })}
      />
      {!("comparedWith" in result.report) && (
        <Disclosure title="Repair again with other limits">
          <RepairAgain review={review} region={number} />
        </Disclosure>
      )}
    </div>
  );
}

function RepairAgain({ review, region }: { review: Review; region: number }): ReactElement {
  const first = useWork(review.session.runner.slot, (work) => ("atlas" in work ? work.options.repair : work.options));
  const [options, setOptions] = useState<RepairOptions>({ ...(first || {}), ...NONE_OF_THE_WHOLE });
  const { regionRunner } = review.session;
  const busy = useIsRunning(regionRunner);
  const { mesh, report } = review.result;
  return (
    <>
      <OptionFields
        table={REPAIR_OPTIONS}
        omit={OF_THE_WHOLE}
        mesh={mesh}
        unit={report.unit}
        options={options}
        onChange={setOptions}
      />
      <Button icon={Wrench} onClick={() => (busy ? regionRunner.cancel() : repairAgain(review, region, options))}>
        {busy ? "Repairing… Cancel" : "Repair this region"}
      </Button>
    </>
  );
}
