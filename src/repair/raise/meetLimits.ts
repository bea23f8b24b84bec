// Moves nodes until no element is past a solver's limits on shape, or no more can be brought within them.

import type { Job } from "../../base/job.ts";
import { pointAt } from "../../geometry/vec3.ts";
import { withNeighbours } from "../../mesh/adjacency.ts";
import { limitPenalty } from "../../quality/limitPenalty.ts";
import { type Limit, limitsPassed } from "../../quality/presets.ts";
import { clustersAround } from "../clusters.ts";
import { movedNodes } from "../regions.ts";
import type { Relaxer } from "./relaxer.ts";

const MOST_ROUNDS = 12;
/** Rounds that may bring no element within the limits. Every second one frees another ring of neighbours. */
const PATIENCE = 5;
/** The weight of an element that is just at a limit. It doubles each round, so the first mesh that passes is a near one. */
const FIRST_WEIGHT = 0.002;
/** No element is flattened under this scaled Jacobian for the limits' sake, unless it was there before. */
const KEPT_SCALED = 0.05;
const BAND = 0.05;
const HOLD = 3;
const STEPS = 40;

/**
 * `past` are the elements that are past `limits` now. None is taken under the scaled Jacobian `keep`, nor past a
 * limit that it was within. Returns those that are left.
 */
export function* meetLimits(relaxer: Relaxer, limits: Limit[], past: number[], keep: number): Job<number[]> {
  const { mesh, quality } = relaxer;
  const isPast = (e: number): boolean => limitsPassed(mesh, e, limits).length > 0;
  const scaled = quality.scaledJacobian.slice();
  const floor = Math.max(keep, KEPT_SCALED);
  const start = { ...mesh, positions: mesh.positions.slice() };
  let open = past;
  for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < PATIENCE && open.length; round++) {
    const wasPast = new Map(open.map((e) => [e, limitsPassed(mesh, e, limits)]));
    let seeds: Iterable<number> = open;
    for (let ring = 0; ring < Math.min(round >> 1, 3); ring++) seeds = withNeighbours(mesh, seeds);
    relaxer.relax([...seeds], {
      aim: floor + BAND,
      band: BAND,
      meanWeight: 0,
      hold: HOLD,
      steps: STEPS,
      further: limitPenalty(mesh, limits, FIRST_WEIGHT * (1 << Math.min(round, 5))),
      harmed: (e) =>
        quality.scaledJacobian[e] < Math.min(floor, scaled[e]) ||
        limitsPassed(mesh, e, limits).some((limit) => !wasPast.get(e)?.includes(limit)),
    });
    open = open.filter(isPast);
    idle = open.length < wasPast.size ? 0 : idle + 1;
    yield {
      stage: "Meeting the solver's limits",
      fraction: 1 - 1 / (round + 2),
      snapshot: () => ({ positions: mesh.positions.slice() }),
    };
  }
  // Moves that brought no element within the limits were for nothing.
  const kept = mesh.positions.slice();
  const wasPast = new Set(past);
  for (const { nodes, elements } of clustersAround(mesh, open, movedNodes({ mesh, original: start }))) {
    if (elements.some((e) => wasPast.has(e) && !isPast(e))) continue;
    for (const node of nodes) kept.set(pointAt(start.positions, node), 3 * node);
  }
  relaxer.restore(kept);
  return open;
}
