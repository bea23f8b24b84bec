import { summarizeDistances } from "../../quality/distanceSummary.ts";
import type { Gaps } from "../../register/measure/gaps.ts";
import type { FitSummary } from "./result.ts";

function joined(arrays: Float64Array[]): Float64Array {
  return arrays.length === 1 ? arrays[0] : Float64Array.from(arrays.flatMap((array) => [...array]));
}

export function summarizeFit(labels: Gaps[]): FitSummary {
  return {
    nodesToPatient: summarizeDistances(joined(labels.map((gaps) => gaps.nodeGaps))),
    patientToMesh: summarizeDistances(joined(labels.map((gaps) => gaps.sampleGaps))),
  };
}

/** The gaps spread over all nodes of the mesh, as results hold them. */
export function gapsByNode(labels: Gaps[], nodeCount: number): { nodeDistance: Float64Array; unseen: Uint8Array } {
  const nodeDistance = new Float64Array(nodeCount).fill(Number.NaN);
  const unseen = new Uint8Array(nodeCount);
  for (const { nodes, nodeGaps } of labels) {
    for (let v = 0; v < nodes.length; v++) {
      nodeDistance[nodes[v]] = nodeGaps[v];
      unseen[nodes[v]] = Number(Number.isNaN(nodeGaps[v]));
    }
  }
  return { nodeDistance, unseen };
}
