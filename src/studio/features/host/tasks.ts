import { drain } from "../../../base/job.ts";
import type { Vec3 } from "../../../geometry/vec3.ts";
import type { Host } from "../../../hermite/host/host.ts";
import { hostFitJob, judgeSlave, prepareShape } from "../../../jobs/host/hostFit.ts";
import type { HostFitResult } from "../../../jobs/host/result.ts";
import { repairJob } from "../../../jobs/repair/repair.ts";
import type { RepairResult } from "../../../jobs/repair/result.ts";
import { withDeck } from "../../../jobs/shapes/deck.ts";
import { pointsOf, type Shape } from "../../../jobs/shapes/shape.ts";
import type { Warning } from "../../../jobs/verdict/result.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Landmarks } from "../../../mesh/surface.ts";

export { prepareShape };

/** It leaves the repair to the user, who can then see what the host did. */
export const fitHostTo = (embedded: Shape, from: Landmarks, to: Landmarks, counts: Vec3): HostFitResult =>
  drain(hostFitJob(embedded, from, to, { counts, repair: false }));

export const judgeCarried = (
  embedded: Shape,
  carried: Shape,
  host: Host,
  mirrored: boolean,
): ReturnType<typeof judgeSlave> => judgeSlave(carried, host, pointsOf(embedded), mirrored);

export const repairWithoutFrames = (mesh: Mesh): RepairResult => drain(repairJob(mesh));

/** What of a carried mesh's deck moves with it, and what no longer holds. */
export function judgeDeck(mesh: Mesh): { notes: string[]; warnings: Warning[] } {
  return withDeck({ mesh, report: { ok: true, verdict: "", notes: [] as string[] } }).report;
}
