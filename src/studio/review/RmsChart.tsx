import type { ReactElement } from "react";
import { rounded, shownIn } from "../../base/words.ts";
import "./fit.css";

/** The chart is as wide as this many rounds at least, so that bars keep their width while they arrive. */
const LEAST_BARS = 9;

/** The RMS of the first mesh, and after each round. */
export function RmsChart({ history, unit }: { history: readonly number[]; unit: string }): ReactElement {
  const tallest = Math.max(...history) || 1;
  const { factor, name } = shownIn(unit);
  const words = history.map((rms) => rounded(factor * rms));
  return (
    <figure className="rms-chart stack tight">
      <figcaption className="hint">RMS by round, {name}</figcaption>
      <div
        role="img"
        aria-label={`RMS by round: ${words.join(", ")}`}
        style={{ gridTemplateColumns: `repeat(${Math.max(LEAST_BARS, history.length)}, 1fr)` }}
      >
        {[...history.keys()].map((round) => (
          <span
            key={round}
            className="number"
            title={`${words[round]} ${name}`}
            style={{ height: `${(100 * history[round]) / tallest}%` }}
          >
            {(round === 0 || round === history.length - 1) && <small>{words[round]}</small>}
          </span>
        ))}
      </div>
    </figure>
  );
}
