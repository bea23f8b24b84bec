import { prepareMesh } from "../../../jobs/shapes/prepareMesh.ts";
import { flagsAt, type Mesh } from "../../../mesh/mesh.ts";
import {
  METRIC_NAMES,
  type MetricName,
  type MetricSummary,
  measureMetric,
  summarizeMetric,
} from "../../../quality/metrics.ts";
import { elementsPast, type Limit, PRESETS, type PresetName } from "../../../quality/presets.ts";

export interface Measured extends MetricSummary {
  name: MetricName;
  values: Float64Array;
  /** The preset's, if it has one for this metric. */
  limit?: Limit;
  /** Per element, 1 if it is past the limit. */
  past: Uint8Array;
}

/** Elements that are wound inside out are measured as if turned, as a check does. */
export function measure(given: Mesh, name: MetricName, preset?: PresetName): Measured {
  const { mesh } = prepareMesh(given);
  const values = measureMetric(mesh, name);
  const limit = preset && PRESETS[preset].limits.find(({ metric }) => metric === name);
  const past = flagsAt(limit ? elementsPast(mesh, limit, values) : [], values.length);
  return { ...summarizeMetric(values), name, values, limit, past };
}

export function measureAll(
  mesh: Mesh,
  preset?: PresetName,
): (Omit<Measured, "values" | "past"> & { pastCount: number })[] {
  return METRIC_NAMES.map((name) => {
    const { values: _, past, ...summary } = measure(mesh, name, preset);
    return { ...summary, pastCount: past.reduce((count, flag) => count + flag, 0) };
  });
}
