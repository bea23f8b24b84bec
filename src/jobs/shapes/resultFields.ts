import { elementCountOf } from "../../mesh/mesh.ts";
import type { MorphResult } from "../morph/result.ts";
import type { RepairResult } from "../repair/result.ts";
import { nodeStretch } from "./nodeStretch.ts";

export interface ResultFields {
  node: Record<string, Float64Array>;
  element: Record<string, Float64Array>;
}

/** What a format with data arrays carries beside the mesh. Region 0 was not repaired; a distance or stretch of −1 was not measured. */
export function resultFields(result: MorphResult | RepairResult): ResultFields {
  const { mesh, quality, report } = result;
  const region = new Float64Array(elementCountOf(mesh));
  for (const { elements, number } of report.repair?.regions ?? []) for (const e of elements) region[e] = number;
  const origin = "aligned" in result ? result.aligned : result.unrepaired;
  const node: ResultFields["node"] = { displacement: mesh.positions.map((value, at) => value - origin[at]) };
  // A gap can be negative, so the nodes that are near no other part get the widest gap that was measured.
  if ("partGap" in result && result.partGap) {
    const widest = result.partGap.reduce((most, gap) => Math.max(most, gap || 0), 0);
    node.partGap = result.partGap.map((gap) => (Number.isNaN(gap) ? widest : gap));
  }
  if ("nodeDistance" in result) node.distance = result.nodeDistance.map((gap) => (Number.isNaN(gap) ? -1 : gap));
  // Most formats hold no arrays, and never ask for this one.
  if ("aligned" in result) {
    const get = (): Float64Array => nodeStretch(result).map((stretch) => (Number.isNaN(stretch) ? -1 : stretch));
    Object.defineProperty(node, "stretch", { get, enumerable: true });
  }
  return { node, element: { JR: quality.jr, scaledJacobian: quality.scaledJacobian, region } };
}
