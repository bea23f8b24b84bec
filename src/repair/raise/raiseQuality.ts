// What follows a repair when more than a ready mesh is asked for: the best mesh within reach, or a solver's limits.

import { type Job, within } from "../../base/job.ts";
import { indicesWhere, type Mesh } from "../../mesh/mesh.ts";
import { tieTwins } from "../../mesh/twins.ts";
import { summarizeQuality } from "../../quality/meshQuality.ts";
import { METRICS } from "../../quality/metrics.ts";
import { limitsPassed, PRESETS, type PresetName } from "../../quality/presets.ts";
import { Constraints, type Guide } from "../constraints.ts";
import { fixedNodes, type Mended } from "../mend.ts";
import { describeRegions, measureMoves, movedNodes } from "../regions.ts";
import { type RepairLimits, USUAL_DRIFT } from "../repairTypes.ts";
import { improve } from "./improve.ts";
import { meetLimits } from "./meetLimits.ts";
import { type RaiseTask, Relaxer } from "./relaxer.ts";

export interface RaiseScope {
  /** The mesh before any repair, and the surfaces from which drift is measured if not its own. */
  original: Mesh;
  guides?: () => Guide[];
  /** Nodes that stay, besides those that the user has fixed. */
  held?: number[];
}

const presetOf = ({ preset = "none" }: RepairLimits): PresetName | undefined =>
  preset === "none" ? undefined : preset;

export const asksForMore = (limits: RepairLimits): boolean => Boolean(limits.improve || presetOf(limits));

/** Indices of the ready elements that are past a preset's limits. */
export function elementsPastPreset({ mesh, after }: Pick<Mended, "mesh" | "after">, name: PresetName): number[] {
  return [...mesh.types.keys()].filter((e) => !after.defect[e] && limitsPassed(mesh, e, PRESETS[name].limits).length);
}

/** Takes a mended mesh further, as `limits` ask. It stays as ready as it was. */
export function* raiseQuality(first: Mended, limits: RepairLimits, scope: RaiseScope): Job<Mended> {
  if (!asksForMore(limits)) return first;
  const { minJR, maxMove = Infinity, maxDrift = USUAL_DRIFT, minScaledJacobian = -Infinity } = limits;
  const { before, meanEdge } = first;
  const { mesh: original, untie } = tieTwins(scope.original);
  const mesh = { ...original, positions: first.mesh.positions.slice() };
  const after = structuredClone(first.after);
  const frozen = fixedNodes(original, limits);
  for (const node of scope.held ?? []) frozen[node] = 1;
  const constraints = new Constraints(original, before, scope.guides?.() ?? []);
  const task: RaiseTask = { mesh, original, constraints, frozen, minJR, meanEdge };
  const bounds = { drift: maxDrift * meanEdge, move: maxMove, lenient: !limits.improve };
  const relaxer = new Relaxer(task, after, bounds);
  const start = summarizeQuality(after);
  const name = presetOf(limits);
  const share = name && limits.improve ? 0.8 : Number(!name);

  const strays = Array.from(indicesWhere(movedNodes(task)));
  const stopped = limits.improve && !(yield* within(improve(relaxer, strays), 0, share));
  const past = name ? elementsPastPreset({ mesh, after }, name) : [];
  const left =
    name && !stopped
      ? yield* within(meetLimits(relaxer, PRESETS[name].limits, past, minScaledJacobian), share, 1)
      : past;

  const reasons = new Map(first.unmended.map(({ elementId, reason }) => [elementId, reason]));
  const isPast = new Set(left);
  const isShort = (e: number): boolean => after.defect[e] > 0 || after.scaledJacobian[e] < minScaledJacobian;
  const isBad = (e: number): boolean => isShort(e) || isPast.has(e);
  const reasonOf = (e: number): string => {
    if (isShort(e) || !name) return reasons.get(mesh.elementIds[e]) ?? "scaled Jacobian under the target";
    const [{ metric }] = limitsPassed(mesh, e, PRESETS[name].limits);
    return `${METRICS[metric].label.toLowerCase()} past the preset's limit: no shape within it was found nearby`;
  };
  const unmended = [...mesh.types.keys()]
    .filter(isBad)
    .map((e) => ({ elementId: mesh.elementIds[e], reason: reasonOf(e) }));

  // Improving moves nearly every node, so a region is still only what its repair moved.
  const ofRepair = limits.improve ? first.regions.flatMap((region) => region.movedNodes) : undefined;
  const elements = [...new Set([...first.regions.flatMap((region) => region.elements), ...past])];
  const regions = describeRegions({ ...task, before, elements }, after, isBad, ofRepair);
  const improvement = limits.improve
    ? {
        lowestBefore: start.minScaledJacobian,
        meanBefore: start.meanScaledJacobian,
        ...measureMoves(task, indicesWhere(movedNodes(task))),
        driftLimit: bounds.drift,
        stopped: Boolean(stopped),
      }
    : undefined;
  const preset = name && { name, before: past.length, after: left.length };
  return { ...first, mesh: untie(mesh), after, regions, unmended, improvement, preset };
}
