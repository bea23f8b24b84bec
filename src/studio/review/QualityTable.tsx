import type { ReactElement } from "react";
import { useStore } from "zustand";
import { rounded } from "../../base/words.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { METRICS } from "../../quality/metrics.ts";
import { PRESETS, type PresetName } from "../../quality/presets.ts";
import { type Choice, Select } from "../kit/controls/fields.tsx";
import { Table } from "../kit/controls/Table.tsx";
import { useComputed } from "../work/useComputed.ts";
import type { Session } from "./session.ts";

const SOLVERS: Choice<PresetName | undefined>[] = [
  [undefined, "None"],
  ...Object.entries(PRESETS).map(([name, { label }]): Choice<PresetName> => [name as PresetName, label]),
];

const brief = (value: number): string =>
  value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e5)
    ? value.toExponential(0)
    : rounded(value, Math.abs(value) < 1 ? 2 : 3);

/** Every metric's worst and mean, and how many elements a solver would complain of. A name colours the mesh by it. */
export function QualityTable({ session, mesh }: { session: Session; mesh: Mesh }): ReactElement {
  const preset = useStore(session.view, (view) => view.preset);
  const summaries = useComputed((tasks) => tasks.measureAll(mesh, preset), [mesh, preset]);
  const rows = (summaries ?? []).map(({ name, min, mean, max, limit, pastCount }) => {
    const { label, worse } = METRICS[name];
    const heading = (
      <button
        key="name"
        type="button"
        className="link"
        onClick={() => session.view.setState({ colourBy: name, bars: undefined })}
      >
        {label}
      </button>
    );
    const past = (
      <span key="past" data-tone={pastCount ? "warn" : undefined}>
        {pastCount}
      </span>
    );
    const limits = limit ? [brief(limit.limit) + (limit.tetLimit ? ` / ${limit.tetLimit}` : ""), past] : ["–", "–"];
    return { key: name, cells: [heading, brief(worse === "low" ? min : max), brief(mean), ...(preset ? limits : [])] };
  });
  return (
    <>
      <Select
        label="Limits of"
        value={preset}
        choices={SOLVERS}
        onChange={(name) => session.view.setState({ preset: name })}
      />
      <Table
        label="Element quality"
        columns={["Metric", "Worst", "Mean", ...(preset ? ["Limit", "Past"] : [])]}
        rows={rows}
      />
      {!summaries && <p className="hint">Measuring…</p>}
      {preset && (
        <p className="hint">
          {PRESETS[preset].limits.some(({ tetLimit }) => tetLimit) && "A second limit is for tetrahedra. "}
          From {PRESETS[preset].source}. These are advice, and do not change the verdict.
        </p>
      )}
    </>
  );
}
