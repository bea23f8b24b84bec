import type { MeshQuality } from "../../quality/meshQuality.ts";
import type { Unmended } from "../../repair/repairTypes.ts";
import type { RepairReport, RepairResult } from "../repair/result.ts";
import type { FitSummary, Report } from "../verdict/result.ts";

export interface CheckReport extends Report, Partial<FitSummary> {
  /** Elements wound inside out. `quality` is measured with them turned, but the mesh is not ready until they are. */
  insideOut: number;
  notReady: Unmended[];
}

export interface CheckResult {
  report: CheckReport;
  quality: MeshQuality;
  /** With a patient: as in `MorphResult`. */
  nodeDistance?: Float64Array;
}

/** A mesh against an earlier version of itself, in the form of a repair that led from that one to this. */
export interface ComparisonResult extends RepairResult {
  report: CheckReport & RepairReport & { comparedWith: string };
}
