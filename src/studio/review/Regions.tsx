import { Check, ChevronLeft, ChevronRight, Flag } from "lucide-react";
import { type ReactElement, useEffect, useEffectEvent, useRef } from "react";
import { useStore } from "zustand";
import { counted, rounded } from "../../base/words.ts";
import type { RepairRegion } from "../../repair/repairTypes.ts";
import { IconButton } from "../kit/controls/Button.tsx";
import { isTyping } from "../kit/typing.ts";
import { useWork } from "../work/useWork.ts";
import { RegionDetail } from "./RegionDetail.tsx";
import { closeRegion, openRegion, type Review, toggleStatus } from "./reviewActions.ts";

/** The repaired regions, worst first. Opening one flies to it. */
export function Regions({ review, regions }: { review: Review; regions: readonly RepairRegion[] }): ReactElement {
  const opened = useStore(review.session.view, (view) => view.region);
  const reviews = useWork(review.session.runner.slot, (work) => work.reviews);
  const list = useRef<HTMLOListElement>(null);
  const index = regions.findIndex(({ number }) => number === opened);
  const step = (way: number): void =>
    openRegion(review, regions.at(index < 0 ? Math.min(0, way) : (index + way) % regions.length) as RepairRegion);

  const onKey = useEffectEvent((event: KeyboardEvent): void => {
    if (isTyping(event) || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog")) return;
    const isOnRow = event.target instanceof Element && event.target.matches(".region-row");
    const way = { n: 1, p: -1, ...(isOnRow && { ArrowDown: 1, ArrowUp: -1 }) }[event.key];
    if (way) step(way);
    else if (opened && event.key === "a") toggleStatus(review, opened, "accepted");
    else if (opened && event.key === "f") toggleStatus(review, opened, "flagged");
    else if (opened && event.key === "Escape") closeRegion(review);
    else return;
    event.preventDefault();
  });
  useEffect(() => {
    const listening = new AbortController();
    addEventListener("keydown", (event) => onKey(event), listening);
    return () => listening.abort();
  }, []);
  useEffect(() => {
    const item = list.current?.children[index];
    item?.scrollIntoView({ block: "nearest" });
    if (document.activeElement?.matches(".region-row")) item?.querySelector("button")?.focus();
  }, [index]);

  const judged = regions.filter(({ number }) => reviews?.[number]?.status).length;
  return (
    <section className="stack tight" aria-label="Repaired regions">
      <div className="row">
        <h3 className="grow">
          Regions <span className="hint number">{`${judged} of ${regions.length} reviewed`}</span>
        </h3>
        <IconButton icon={ChevronLeft} label="Previous region (P)" onClick={() => step(-1)} />
        <IconButton icon={ChevronRight} label="Next region (N)" onClick={() => step(1)} />
      </div>
      <ol className="regions" ref={list}>
        {regions.map((region) => {
          const { number, mended } = region;
          const status = reviews?.[number]?.status;
          const Mark = status === "accepted" ? Check : Flag;
          return (
            <li key={number} data-tone={!mended ? "bad" : status && { accepted: "good", flagged: "warn" }[status]}>
              <button
                type="button"
                className="region-row number"
                aria-expanded={number === opened}
                onClick={() => (number === opened ? closeRegion(review) : openRegion(review, region))}
              >
                <span className="region-number">{number}</span>
                <span className="grow clipped">
                  {mended ? counted(region.elements.length, "element") : "Not mended"}
                </span>
                {status && <Mark role="img" aria-label={status} aria-hidden={false} />}
                <span className="hint">{`JR ${rounded(region.minJRBefore)} → ${rounded(region.minJRAfter)}`}</span>
              </button>
              {number === opened && <RegionDetail review={review} region={region} />}
            </li>
          );
        })}
      </ol>
    </section>
  );
}
