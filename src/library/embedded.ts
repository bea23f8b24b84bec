// The jobs tag a shape with its kind. The library takes and gives the thing itself.
import type { Job } from "../base/job.ts";
import { hostFitJob } from "../jobs/host/hostFit.ts";
import type { HostFitOptions } from "../jobs/host/options.ts";
import type { HostFitReport } from "../jobs/host/result.ts";
import { contentOf, type Shape } from "../jobs/shapes/shape.ts";
import type { Landmarks } from "../mesh/surface.ts";

export type Embeddable = ReturnType<typeof contentOf>;

export interface HostResult<Embedded> {
  embedded: Embedded;
  report: HostFitReport;
}

export function shapeHolding(content: Embeddable): Shape {
  if ("connectivity" in content) return { kind: "mesh", mesh: content };
  if ("triangles" in content) return { kind: "surface", surface: content };
  return "names" in content ? { kind: "landmarks", landmarks: content } : { kind: "hermite", hermite: content };
}

export function* embeddedFitJob<Embedded extends Embeddable>(
  embedded: Embedded,
  from: Landmarks,
  to: Landmarks,
  options: HostFitOptions,
): Job<HostResult<Embedded>> {
  const result = yield* hostFitJob(shapeHolding(embedded), from, to, options);
  return { embedded: contentOf(result.slave) as Embedded, report: result.report };
}
