import { drain } from "../../base/job.ts";
import { fitSimilarity, scaleOf } from "../../geometry/affine.ts";
import type { Mesh, UsualRange } from "../../mesh/mesh.ts";
import { skinSurface } from "../../mesh/skin.ts";
import { gatherParts } from "../morph/buildScene.ts";
import { costOf, explainBody } from "../morph/explainBody.ts";

/** Fewer patients than this have no range to speak of. */
const FEWEST = 4;
/** So many of those furthest from the mean are tried against it. */
const TRIED = 4;
/** The next patient had no share in the mean, and may be further from it than any that had, by these factors. */
const ALLOWANCE = { cost: 1.6, size: 1.25 };
/** Patients who are nearly alike would leave no room for the noise of a scan. */
const LEAST_COST = 0.045;

/** The range of `count` shapes (3 per node each) about their `mean`. */
export function cohortRange(mean: Mesh, count: number, shapeAt: (i: number) => Float64Array): UsualRange | undefined {
  if (count < FEWEST) return undefined;
  const members = Array.from({ length: count }, (_, i) => {
    const shape = shapeAt(i);
    const start = fitSimilarity(mean.positions, shape);
    // The two fits undo each other only for shapes that are the same.
    return { i, start, size: scaleOf(start), likeness: scaleOf(start) * scaleOf(fitSimilarity(shape, mean.positions)) };
  });
  const costs = members
    .toSorted((a, b) => a.likeness - b.likeness)
    .slice(0, TRIED)
    .map(({ i, start }) => {
      const gathered = gatherParts(mean, skinSurface({ ...mean, positions: shapeAt(i) }), {});
      return costOf(drain(explainBody(gathered, gathered.parts[0].target, { handedness: [1], start, isQuick: true })));
    });
  const sizes = members.map(({ size }) => size).sort((a, b) => a - b);
  return {
    cost: Math.max(ALLOWANCE.cost * Math.max(...costs), LEAST_COST),
    size: [sizes[0] / ALLOWANCE.size, sizes[count - 1] * ALLOWANCE.size],
  };
}
