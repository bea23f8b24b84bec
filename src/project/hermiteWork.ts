// The Hermite and Host workspaces' parts of a project.
import type { Host } from "../hermite/host/host.ts";
import type { FitStart, HermiteFitOptions } from "../jobs/hermite/options.ts";
import type { HermiteFitResult } from "../jobs/hermite/result.ts";
import type { HostFitReport } from "../jobs/host/result.ts";
import type { RepairResult } from "../jobs/repair/result.ts";
import type { Shape } from "../jobs/shapes/shape.ts";
import type { Landmarks, Surface } from "../mesh/surface.ts";

export interface HermiteWork {
  data: Surface;
  start: FitStart;
  options: Omit<HermiteFitOptions, "refine">;
  result?: HermiteFitResult;
}

export interface HostWork {
  /** The embedded mesh, at rest and wound the right way. Project files store it under this key. */
  slave: Shape;
  from?: Landmarks;
  to?: Landmarks;
  /** The host as it is bent now. There is none while it is the default host at rest. */
  host?: Host;
  mirrored?: boolean;
  /** The report of the fit that gave `host`. It goes when the host or the landmarks change. */
  fit?: HostFitReport;
  /** The repair of the embedded mesh as `host` carries it. */
  repaired?: RepairResult;
}
