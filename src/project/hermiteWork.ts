// The Hermite and Host workspaces' parts of a project.
import type { HermiteMesh } from "../hermite/hermiteMesh.ts";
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
  /** At rest, and wound the right way. */
  slave: Shape;
  from?: Landmarks;
  to?: Landmarks;
  /** As it is bent now. Absent while it is the default host at rest. */
  host?: Host;
  mirrored?: boolean;
  /** Of the fit that gave `host`. It goes when the host is changed by hand. */
  fit?: HostFitReport;
  /** Of the slave as `host` carries it. */
  repaired?: RepairResult;
}

/** Whether a mesh from a project file holds together. */
export function isHermite(mesh: HermiteMesh): boolean {
  const { values, parameterNode, termStart, termParameter, termWeight, elementIds } = mesh;
  return (
    [2, 3].includes(mesh.dimension) &&
    [values, termWeight].every((numbers) => numbers.every(Number.isFinite)) &&
    values.length === 3 * parameterNode.length &&
    mesh.parameterDerivative.length === parameterNode.length &&
    mesh.depths.length === elementIds.length &&
    termStart.length === 4 ** mesh.dimension * elementIds.length + 1 &&
    termStart.every((start) => start <= termParameter.length) &&
    parameterNode.every((node) => node < mesh.nodeIds.length) &&
    termParameter.every((p) => p < parameterNode.length)
  );
}
