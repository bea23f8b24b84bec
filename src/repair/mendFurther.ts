import type { Job } from "../base/job.ts";
import { distanceBetween } from "../geometry/points.ts";
import { indicesWhere, type Mesh, nodeCountOf } from "../mesh/mesh.ts";
import { measureQuality } from "../quality/meshQuality.ts";
import { Constraints } from "./constraints.ts";
import { type Mended, type MendScope, mend } from "./mend.ts";
import { describeRegions } from "./regions.ts";
import type { RepairLimits } from "./repairTypes.ts";

/** What an earlier stage of one repair did, and what it has already worked out for the mesh before it. */
export interface EarlierStage extends Partial<Pick<Mended, "before" | "constraints">> {
  /** The mesh before it, and the surfaces from which drift is measured. */
  original: Mesh;
  guides?: MendScope["guides"];
  /** The elements that it worked on, besides those that were not ready. */
  elements?: number[];
}

/** Mends `start`, which an earlier stage made. The cap on movement and the regions count from before that stage. */
export function* mendFurther(
  start: Mesh,
  earlier: EarlierStage,
  limits: RepairLimits,
  scope: MendScope = {},
): Job<Mended> {
  const { original, guides } = earlier;
  let spent = 0;
  for (let node = 0; node < nodeCountOf(original); node++)
    spent = Math.max(spent, distanceBetween(start.positions, node, original.positions, node));
  const maxMove = Math.max((limits.maxMove ?? Infinity) - spent, 0);
  const mended = yield* mend(start, { ...limits, maxMove }, scope);
  const { mesh, after, unmended, regions } = mended;
  const before = earlier.before ?? measureQuality(original, limits.minJR);
  const elements = [
    ...new Set([
      ...indicesWhere(before.defect),
      ...(earlier.elements ?? []),
      ...regions.flatMap((part) => part.elements),
    ]),
  ];
  if (elements.length === 0) return { ...mended, constraints: earlier.constraints };
  const constraints = earlier.constraints ?? new Constraints(original, before, guides?.() ?? []);
  const failed = new Set(unmended.map(({ elementId }) => elementId));
  const isBad = (element: number): boolean => failed.has(mesh.elementIds[element]);
  return {
    ...mended,
    before,
    constraints,
    regions: describeRegions({ mesh, original, before, constraints, elements }, after, isBad),
  };
}

/** What a repair on the patient's surface gave up on is tried again as `repair` would try it: on the mesh's own. */
export function* mendTheRest(
  original: Mesh,
  first: Mended,
  limits: RepairLimits,
  guides: MendScope["guides"],
): Job<Mended> {
  if (!first.after.defect.some(Boolean)) return first;
  const { before, constraints } = first;
  const elements = first.regions.flatMap((region) => region.elements);
  return yield* mendFurther(first.mesh, { original, guides, elements, before, constraints }, limits, {
    origin: "last",
  });
}
