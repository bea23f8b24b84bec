import { type ElementType, MOST_NODES } from "../mesh/elementTypes.ts";
import { type Mesh, typeOf } from "../mesh/mesh.ts";
import { loadElement } from "../mesh/winding.ts";
import { JR_LIMIT } from "./meshQuality.ts";
import { METRICS, type MetricName, measureMetric } from "./metrics.ts";

export interface Limit {
  metric: MetricName;
  limit: number;
  /** Where tetrahedra have their own. */
  tetLimit?: number;
}

export interface Preset {
  label: string;
  source: string;
  limits: Limit[];
}

export type PresetName = "abaqus" | "ansys" | "ansys-error";

/** Shapes past which a solver complains. Only validity and JR decide whether a mesh is ready. */
export const PRESETS: Record<PresetName, Preset> = {
  abaqus: {
    label: "Abaqus",
    source: "Abaqus/CAE User's Guide, Verifying your mesh",
    limits: [
      { metric: "minAngle", limit: 10, tetLimit: 5 },
      { metric: "maxAngle", limit: 160, tetLimit: 170 },
      { metric: "edgeRatio", limit: 10 },
    ],
  },
  ansys: {
    label: "ANSYS, warnings",
    source: "Mechanical APDL Theory Reference, Element Shape Testing",
    limits: [
      { metric: "jr", limit: JR_LIMIT },
      { metric: "aspectRatio", limit: 20 },
      { metric: "maxAngle", limit: 165 },
      { metric: "warpingFactor", limit: 0.2 },
    ],
  },
  "ansys-error": {
    label: "ANSYS, errors",
    source: "Mechanical APDL Theory Reference, Element Shape Testing",
    limits: [
      { metric: "jr", limit: 1 / 1000 },
      { metric: "aspectRatio", limit: 1e6 },
      { metric: "maxAngle", limit: 179.9 },
      { metric: "warpingFactor", limit: 0.4 },
    ],
  },
};

function isPast({ cornerCount }: ElementType, { metric, limit, tetLimit = limit }: Limit, value: number): boolean {
  const sign = METRICS[metric].worse === "high" ? 1 : -1;
  return sign * value > sign * (cornerCount === 4 ? tetLimit : limit);
}

/** Indices of the elements past a limit. `values` are its metric's, if they are at hand. */
export function elementsPast(
  mesh: Mesh,
  limit: Limit,
  values: Float64Array = measureMetric(mesh, limit.metric),
): number[] {
  return [...values.keys()].filter((e) => isPast(typeOf(mesh, e), limit, values[e]));
}

const nodes = new Float64Array(3 * MOST_NODES);

/** Those of `limits` that an element is past. */
export function limitsPassed(mesh: Mesh, element: number, limits: Limit[]): Limit[] {
  const type = typeOf(mesh, element);
  loadElement(mesh, element, nodes);
  return limits.filter((limit) => isPast(type, limit, METRICS[limit.metric].measure(type, nodes)));
}
