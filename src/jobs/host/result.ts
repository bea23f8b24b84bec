import type { Host } from "../../hermite/host/host.ts";
import type { HermiteQualitySummary } from "../hermite/result.ts";
import type { RepairSummary } from "../repair/result.ts";
import type { Shape } from "../shapes/shape.ts";
import type { Report, Warning } from "../verdict/result.ts";

export const POOR_HOST_FIT = "Do not use this as it is: the host does not meet the landmarks.";

/** The verdict on what the host carries. Surfaces and points are ready if their host is. */
export interface Judged {
  ready: boolean;
  verdict: string;
  quality?: HermiteQualitySummary;
  repair?: RepairSummary;
}

export interface HostFitReport extends Judged {
  ok: boolean;
  notes: string[];
  /** For a volume mesh: what of its deck no longer holds, and what moves with it. */
  warnings?: Warning[];
  moved?: Report["moved"];
  /** Root mean square gap between the paired landmarks. */
  rms: number;
  /** The same after the best similarity, before the host bends. */
  firstRms: number;
  maxGap: number;
  /** The host stays far from the landmarks. */
  poor: boolean;
  landmarks: number;
  hostElements: number;
  sobolev: readonly number[];
  mirrored: boolean;
  unit: "mm" | "m";
  seconds: number;
}

export interface HostFitResult {
  /** What the host carries: the embedded mesh, which the papers call the slave. */
  slave: Shape;
  host: Host;
  report: HostFitReport;
}
