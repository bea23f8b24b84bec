import { type KeyboardEvent, type PointerEvent, type ReactElement, useMemo, useRef } from "react";
import { counted, rounded, shownIn, withUnit } from "../../base/words.ts";
import { LinkButton } from "../kit/controls/Button.tsx";
import { COLOURS, css, rampColour } from "../view/drawing/colours.ts";
import { ARROWS } from "../view/viewport/pointer.ts";
import { BAR_COUNT, barsOf, type ColourField } from "./colourField.ts";
import type { Subject } from "./session.ts";
import "./histogram.css";

interface HistogramProps {
  field: ColourField;
  reference?: Subject["reference"];
  selected?: [number, number];
  onSelect?: (bars: [number, number] | undefined) => void;
}

const HEIGHT = 100;
/** Even one element must show. */
const LEAST_HEIGHT = 3;
const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);

/** The distribution of a field over its colour scale, which makes it the legend too. Dragging over it selects. */
export function Histogram({ field, reference, selected, onSelect }: HistogramProps): ReactElement {
  const { counts, failing } = useMemo(() => barsOf(field), [field]);
  const anchor = useRef(0);
  const firstBar = field.inverts ? 0 : 1;
  const outline = reference && [reference.histogram.inverted, ...reference.histogram.bins];
  const tallest = Math.max(1, ...counts, ...(outline ?? []));
  // Heights go by the square root, since the few poor elements matter more than the many good ones.
  const heightOf = (count: number): number =>
    count && Math.max(LEAST_HEIGHT, 0.97 * HEIGHT * Math.sqrt(count / tallest));
  const unit = shownIn(field.unit);
  const [low, high] = field.range.map((end) => unit.factor * end);
  const valueAt = (bar: number): string =>
    rounded(low + ((high - low) * Math.max(0, bar - 1)) / (BAR_COUNT - 1), high - low < 20 ? 2 : 3);
  const noun = field.per;
  const chosen =
    selected &&
    `${counted(sum(counts.slice(selected[0], selected[1] + 1)), noun)}, ` +
      (selected[1] === 0
        ? "inverted"
        : `${selected[0] ? `${valueAt(selected[0])} to` : "up to"} ${valueAt(selected[1] + 1)}`);

  const selectTo = (bar: number, extend: boolean): void => {
    const end = Math.max(firstBar, Math.min(BAR_COUNT - 1, bar));
    if (!extend) anchor.current = end;
    onSelect?.([Math.min(anchor.current, end), Math.max(anchor.current, end)]);
  };
  const drag = (event: PointerEvent): void => {
    const starts = event.type === "pointerdown";
    if (starts) event.currentTarget.setPointerCapture(event.pointerId);
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const { left, width } = event.currentTarget.getBoundingClientRect();
    selectTo(firstBar + Math.floor(((event.clientX - left) / width) * (BAR_COUNT - firstBar)), !starts);
  };
  const step = (event: KeyboardEvent): void => {
    const way = ARROWS[event.key]?.[0];
    if (!way) return;
    const moving = selected?.find((bar) => bar !== anchor.current) ?? anchor.current;
    selectTo(selected ? moving + way : firstBar, event.shiftKey && selected !== undefined);
  };

  const failed = sum(failing);
  return (
    <div className="histogram stack tight">
      <div
        role="slider"
        tabIndex={0}
        aria-label={`Histogram of ${field.name}. Drag over it, or use the arrow keys with Shift, to select.`}
        aria-disabled={!onSelect}
        aria-valuemax={BAR_COUNT - 1}
        aria-valuenow={selected?.[1] ?? 0}
        aria-valuetext={chosen ?? "Nothing selected"}
        title={onSelect && "Drag over the bars to see those elements"}
        onPointerDown={drag}
        onPointerMove={drag}
        onKeyDown={step}
      >
        <svg viewBox={`${firstBar} 0 ${BAR_COUNT - firstBar} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden>
          {selected && (
            <rect className="chosen" x={selected[0]} width={selected[1] - selected[0] + 1} height={HEIGHT} />
          )}
          {[...counts.keys()].map((bar) => {
            const column = (count: number) => ({
              x: bar + 0.08,
              width: 0.84,
              y: HEIGHT - heightOf(count),
              height: heightOf(count),
            });
            return (
              <g key={bar} data-count={counts[bar]}>
                <rect {...column(counts[bar])} fill={css(rampColour(field.ramp, (bar - 0.5) / (BAR_COUNT - 1)))} />
                <rect {...column(failing[bar])} fill={css(COLOURS.failed)} />
              </g>
            );
          })}
          {outline && <path d={`M0 ${HEIGHT}${outline.map((count) => `V${HEIGHT - heightOf(count)}h1`).join("")}`} />}
        </svg>
      </div>
      <div className="histogram-scale" data-inverts={field.inverts}>
        <div style={{ background: `linear-gradient(to right, ${field.ramp.map(css).join()})` }} />
        <span>{rounded(low, 3)}</span>
        <span>{rounded((low + high) / 2, 3)}</span>
        <span>{`${field.openEnded ? "≥ " : ""}${withUnit(high, unit.name, 3)}`}</span>
      </div>
      <div className="histogram-keys hint number">
        {field.limit && (
          <span>
            <i style={{ background: css(COLOURS.failed) }} />
            {counted(failed, field.limit.words, field.limit.words)}
          </span>
        )}
        {reference && (
          <span>
            <i className="outline" />
            {reference.name}
          </span>
        )}
      </div>
      {chosen && (
        <div className="row hint number">
          <span className="grow">{chosen}</span>
          <LinkButton onClick={() => onSelect?.(undefined)}>Show all</LinkButton>
        </div>
      )}
    </div>
  );
}
