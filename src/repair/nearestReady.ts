import type { Job } from "../base/job.ts";
import { minimize } from "../geometry/lbfgs.ts";
import { gatherPoints } from "../geometry/points.ts";
import { cubed, cubeRoot } from "../geometry/portable.ts";
import { blockPreconditioner } from "../geometry/vectors.ts";
import { withNeighbours } from "../mesh/adjacency.ts";
import { elementEdgeLength, flagsAt, nodesOf, typeOf } from "../mesh/mesh.ts";
import { measureCorners } from "../quality/cornerQuality.ts";
import { Defect, type MeshQuality, updateQuality } from "../quality/meshQuality.ts";
import { type AimedElement, type Aims, qualityPenalty } from "../quality/qualityPenalty.ts";
import { type Cluster, clustersAround } from "./clusters.ts";
import { spreadCorners, straighten } from "./freshStart.ts";
import { moveMetric } from "./moveMetric.ts";
import { MovementCost } from "./movementCost.ts";
import { capMovement, type RepairTask } from "./repairTask.ts";

/** The scaled Jacobian that a mended element should have to spare, without Verdict's scaling, which only raises it. */
const MARGIN = 0.05;
/** A penalty always falls a little short of its aim, so the aim is this much higher than what is accepted. */
const OVERSHOOT = 1.2;
/** An element keeps this share of its usual det J, so that it cannot meet the ratios by shrinking to nothing. */
const FLOOR = 0.03;
/** The penalty's weight against movement. It starts low, so that the first ready mesh that it finds is a near one. */
const FIRST_PRESSURE = 1;
const PRESSURE_GROWTH = 3;
const HIGHEST_PRESSURE = 1e6;
const MOST_ROUNDS = 36;
/** Rounds that an element may stay bad before its neighbours' nodes are freed, and again before theirs are. */
const PATIENCE = 5;
/** So many elements that stay bad for so many rounds, with two rings freed, are a tangle that no pressure will undo. */
const HOPELESS_COUNT = 300;
const STALL = 3;
/** Rounds that an element stays bad before its corners start afresh, which moves more than is needed. */
const LOCKED = 3 * PATIENCE;
const MOST_RINGS = 4;
/** Rounds spent on an element that is ready and only lacks margin. */
const MARGIN_ROUNDS = 10;
const STEPS = 40;
/** In a cluster of so many elements, a few that stay bad would otherwise cost a solve over all of it in every round. */
const LARGE_CLUSTER = 600;

interface Tracked extends AimedElement {
  /** The scaled Jacobian at which to leave it be, with Verdict's scaling. */
  enough: number;
  /** How often it was found not ready, and ready but short of margin. */
  failures: number;
  shortfalls: number;
  pressure: number;
}

class Search {
  private readonly task: RepairTask;
  private readonly quality: MeshQuality;
  private readonly wanted: Uint8Array;
  private readonly tracked: Map<number, Tracked> = new Map();
  private readonly free: Uint8Array;
  private readonly slotOf: Int32Array;
  /** As from `measureCorners`, on the original mesh. */
  private readonly corners: Float64Array;
  private readonly metricAt: (node: number) => Float64Array;

  constructor(task: RepairTask) {
    this.task = task;
    this.metricAt = moveMetric(task.original, task.meanEdge);
    this.quality = structuredClone(task.before);
    this.wanted = flagsAt(task.elements, task.mesh.types.length);
    this.free = new Uint8Array(task.frozen.length);
    this.slotOf = new Int32Array(task.frozen.length).fill(-1);
    this.corners = new Float64Array(3 * task.mesh.types.length);
    measureCorners(task.original, withNeighbours(task.original, task.elements), this.corners);
  }

  /** A sound element is its own measure. A crushed one takes its neighbours', but no more than its edges could hold. */
  private usualJacobian(element: number): number {
    const { original, meanEdge } = this.task;
    const { corners } = this;
    if (!this.wanted[element]) {
      measureCorners(original, Uint32Array.of(element), corners);
      return corners[3 * element + 2] || cubed(meanEdge);
    }
    const around = withNeighbours(original, [element]);
    const mean = around.reduce((sum, e) => sum + corners[3 * e + 2], 0) / around.length;
    const edge = Math.max(elementEdgeLength(original, element), 0.1 * meanEdge);
    return Math.max(corners[3 * element + 2], Math.min(mean, cubed(edge))) || cubed(edge);
  }

  /** Elements to mend aim for a margin. Their neighbours only aim to keep what they have, up to the same. */
  private track(element: number): Tracked {
    const known = this.tracked.get(element);
    if (known) return known;
    const { minJR, minScaledJacobian, before, mesh } = this.task;
    const type = typeOf(mesh, element);
    const wanted = this.wanted[element] === 1;
    const asked = minScaledJacobian / type.regularScale;
    const jr = before.jr[element];
    const scaled = before.scaledJacobian[element] / type.regularScale;
    const fullRatio = Math.min(1.5 * minJR, minJR + 0.1 * (1 - minJR));
    const fullScaled = Math.max(OVERSHOOT * MARGIN, Math.min(OVERSHOOT * asked, asked + 0.03));
    const usual = this.usualJacobian(element);
    const aims: Aims = {
      usual,
      ratio: wanted ? fullRatio : Math.min(fullRatio, Math.max(jr, (3 * minJR + fullRatio) / 4)),
      scaled: wanted ? fullScaled : Math.min(fullScaled, Math.max(scaled, asked + 0.01)),
      floor: wanted ? FLOOR : Math.min(FLOOR, jr),
      innerFloor: Number.NaN,
      weight: 0,
    };
    const enough = type.regularScale * (wanted ? MARGIN : Math.min(MARGIN, aims.scaled - 0.15 * Math.abs(aims.scaled)));
    const entry: Tracked = {
      element,
      aims,
      enough,
      failures: 0,
      shortfalls: 0,
      pressure: FIRST_PRESSURE / PRESSURE_GROWTH,
    };
    this.tracked.set(element, entry);
    return entry;
  }

  /** Whether an element needs another round. If so, frees the nodes that it has earned. */
  needsWork(element: number): boolean {
    const { mesh, frozen, minScaledJacobian, before } = this.task;
    const entry = this.track(element);
    const defect = this.quality.defect[element];
    const scaled = this.quality.scaledJacobian[element];
    // A bad neighbour that is not ours to mend has its nodes frozen, and is not going to change.
    if (!this.wanted[element] && before.defect[element] !== Defect.none) return false;
    const failed =
      defect !== Defect.none ||
      scaled < Math.min(minScaledJacobian, this.wanted[element] ? 1 : before.scaledJacobian[element]);
    if (failed) entry.failures++;
    else if (scaled >= entry.enough || entry.shortfalls++ >= MARGIN_ROUNDS) return false;
    if (defect === Defect.foldedInside) entry.aims.innerFloor = FLOOR / 2;
    let freed: Iterable<number> = [element];
    for (let ring = 0; ring < Math.min(Math.floor(entry.failures / PATIENCE), MOST_RINGS); ring++)
      freed = withNeighbours(mesh, freed);
    for (const e of freed) for (const node of nodesOf(mesh, e)) this.free[node] = 1 - frozen[node];
    if (failed && entry.failures % PATIENCE === 0) straighten(mesh, element, this.free);
    return true;
  }

  /** In a sheared needle, the penalty falls fastest by shrinking an edge to nothing, and from there it finds no way on. */
  restartLocked(elements: number[]): void {
    const locked = elements.filter((e) => this.quality.defect[e] && this.track(e).failures % LOCKED === 0);
    spreadCorners(this.task.mesh, locked, this.free);
  }

  /** The free nodes round the `open` elements. Of a large cluster, only those near them: the rest has settled. */
  clusters(open: number[]): Cluster[] {
    const { mesh } = this.task;
    const isOpen = flagsAt(open, mesh.types.length);
    const parts = clustersAround(mesh, open, this.free).flatMap((cluster) => {
      if (cluster.elements.length < LARGE_CLUSTER) return [cluster];
      const seeds = cluster.elements.filter((e) => isOpen[e]);
      const near = new Uint8Array(this.free.length);
      const isOurs = flagsAt(cluster.nodes, this.free.length);
      for (const e of withNeighbours(mesh, seeds)) for (const node of nodesOf(mesh, e)) near[node] = isOurs[node];
      return clustersAround(mesh, seeds, near);
    });
    return parts.filter(({ nodes }) => nodes.length > 0);
  }

  /** Minimises movement + pressure × penalty over one cluster, at a higher pressure than any of it has had. */
  relax({ nodes, elements }: Cluster): void {
    const { task, slotOf } = this;
    const { mesh } = task;
    const entries = elements.map((e) => this.track(e));
    const pressure = Math.min(
      PRESSURE_GROWTH * entries.reduce((most, entry) => Math.max(most, entry.pressure), 0),
      HIGHEST_PRESSURE,
    );
    for (const entry of entries) {
      entry.pressure = pressure;
      entry.aims.weight = pressure * task.meanEdge * cubeRoot(entry.aims.usual);
    }
    nodes.forEach((node, slot) => {
      slotOf[node] = slot;
    });
    const movement = new MovementCost(task, nodes, this.metricAt, pressure);
    const x = gatherPoints(mesh.positions, nodes);
    const penalty = qualityPenalty(mesh, entries, slotOf);
    minimize((at, gradient) => movement.evaluate(at, gradient) + penalty(at, gradient), x, {
      steps: STEPS,
      precondition: blockPreconditioner(movement.blocks(pressure)),
      longestStep: task.meanEdge / 4,
      tolerance: 1e-5,
    });
    nodes.forEach((node, slot) => {
      mesh.positions.set(x.subarray(3 * slot, 3 * slot + 3), 3 * node);
      capMovement(task, node, task.maxMove);
      slotOf[node] = -1;
    });
    updateQuality(mesh, this.quality, task.minJR, elements);
  }
}

/**
 * The nearest ready mesh, by a penalty method. Only the nodes of bad elements are free at first. While any stays
 * bad the pressure on its cluster rises, and from time to time a ring of neighbours is freed.
 */
export function* mendNearest(task: RepairTask): Job<void> {
  const search = new Search(task);
  const counts: number[] = [];
  let suspects = task.elements;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const open = suspects.filter((element) => search.needsWork(element));
    const clusters = search.clusters(open);
    counts.push(open.length);
    if (round >= 2 * PATIENCE + STALL && open.length > Math.max(0.8 * counts[round - STALL], HOPELESS_COUNT)) return;
    if (clusters.length === 0) return;
    search.restartLocked(open);
    for (const cluster of clusters) search.relax(cluster);
    suspects = clusters.flatMap((cluster) => cluster.elements);
    yield {
      stage: "Repairing",
      fraction: 1 - 0.8 ** (round + 1),
      snapshot: () => ({ positions: task.mesh.positions.slice() }),
    };
  }
}
