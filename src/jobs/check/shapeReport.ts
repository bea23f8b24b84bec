import type { Mesh } from "../../mesh/mesh.ts";
import {
  METRIC_NAMES,
  type MetricName,
  type MetricSummary,
  measureMetric,
  summarizeMetric,
} from "../../quality/metrics.ts";
import { elementsPast, type Limit, PRESETS, type PresetName } from "../../quality/presets.ts";
import { prepareMesh } from "../shapes/prepareMesh.ts";

export interface ShapeReport {
  metrics: Record<MetricName, MetricSummary>;
  /** With a preset: each of its limits, and the ids of the elements past it. */
  limits: (Limit & { elementIds: number[] })[];
}

/** Every shape metric, which takes several times longer than deciding whether a mesh is ready. */
export function reportShapes(given: Mesh, preset?: PresetName): ShapeReport {
  const { mesh } = prepareMesh(given);
  const report: ShapeReport = { metrics: {} as ShapeReport["metrics"], limits: [] };
  for (const name of METRIC_NAMES) {
    const values = measureMetric(mesh, name);
    report.metrics[name] = summarizeMetric(values);
    for (const limit of preset ? PRESETS[preset].limits : []) {
      if (limit.metric === name)
        report.limits.push({ ...limit, elementIds: elementsPast(mesh, limit, values).map((e) => mesh.elementIds[e]) });
    }
  }
  return report;
}
