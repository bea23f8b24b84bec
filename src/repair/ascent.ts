import type { Job } from "../base/job.ts";
import { gatherPoints } from "../geometry/points.ts";
import { length, pointAt } from "../geometry/vec3.ts";
import { elementsOfNodes, listAt, withNeighbours } from "../mesh/adjacency.ts";
import { flagsAt, type Mesh, nodesOf, typeOf } from "../mesh/mesh.ts";
import { jacobianTableOf } from "../quality/jacobians.ts";
import { Defect, FLAT_LIMIT, type MeshQuality, updateQuality } from "../quality/meshQuality.ts";
import { AscentEnergy, type Phase } from "./ascentEnergy.ts";
import { type Cluster, clustersAround } from "./clusters.ts";
import { capMovement, type RepairTask } from "./repairTask.ts";

// Bucki, Lobos, Payan and Hitschfeld 2011, section 4: validity and then quality, by gradient ascent on regions.

const STEPS = 50;
/** A step is this share of the mean edge, as the paper's 0.1 mm is on elements of 5 mm. With `STEPS`, no node moves more than one edge. */
const STEP_LENGTH = 0.02;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const LINE_SEARCH_CUTS = 7;
/** A locked region takes in one node at a time, or this share of its size if that is more, so that large ones finish. */
const GROWTH = 0.25;

/** The t in [0, 1] at which `value` is highest, by golden section. */
function bestAlong(value: (t: number) => number): number {
  let low = 0;
  let high = 1;
  let left = value(1 - GOLDEN);
  let right = value(GOLDEN);
  for (let cut = 0; cut < LINE_SEARCH_CUTS; cut++) {
    if (left > right) {
      high = low + GOLDEN * (high - low);
      [left, right] = [value(high - GOLDEN * (high - low)), left];
    } else {
      low = high - GOLDEN * (high - low);
      [left, right] = [right, value(low + GOLDEN * (high - low))];
    }
  }
  return (low + high) / 2;
}

/** By centred differences, which pass smoothly over the kinks where an element's highest det J changes node. */
function ascentDirection(mesh: Mesh, energy: AscentEnergy, nodes: number[], stepLength: number): Float64Array {
  const { positions } = mesh;
  const direction = new Float64Array(3 * nodes.length);
  let longest = 0;
  nodes.forEach((node, slot) => {
    const around = listAt(elementsOfNodes(mesh), node);
    for (let k = 0; k < 3; k++) {
      const held = positions[3 * node + k];
      for (const side of [1, -1]) {
        positions[3 * node + k] = held + (side * stepLength) / 20;
        direction[3 * slot + k] += side * energy.of(around);
      }
      positions[3 * node + k] = held;
    }
    longest = Math.max(longest, length(pointAt(direction, slot)));
  });
  return direction.map((slope) => (slope * stepLength) / longest || 0);
}

/** Climbs until every term of the region is positive. False if it locks or runs out of steps first. */
function relax(task: RepairTask, energy: AscentEnergy, { nodes, elements }: Cluster): boolean {
  const { mesh } = task;
  const stepLength = STEP_LENGTH * task.meanEdge;
  for (let step = 0; step < STEPS; step++) {
    const worst = energy.lowestTerm(elements);
    if (worst > 0) return true;
    energy.steepenFor(worst);
    const from = gatherPoints(mesh.positions, nodes);
    const direction = ascentDirection(mesh, energy, nodes, stepLength);
    const energyAt = (t: number): number => {
      nodes.forEach((node, slot) => {
        for (let k = 0; k < 3; k++) mesh.positions[3 * node + k] = from[3 * slot + k] + t * direction[3 * slot + k];
        capMovement(task, node, Math.min(task.maxMove, STEPS * stepLength));
      });
      return energy.of(elements);
    };
    if (!(energyAt(0) < energyAt(bestAlong(energyAt)))) break;
  }
  return energy.lowestTerm(elements) > 0;
}

/** For each node of `elements`, the lowest term that it has in any of them. */
function scoreNodes(mesh: Mesh, energy: AscentEnergy, elements: Iterable<number>): Map<number, number> {
  const scores = new Map<number, number>();
  for (const e of elements) {
    const own = jacobianTableOf(typeOf(mesh, e)).nodal.count;
    const count = energy.loadTerms(e);
    const whole = Math.min(...energy.terms.subarray(own, count));
    nodesOf(mesh, e).forEach((node, k) => {
      scores.set(node, Math.min(scores.get(node) ?? Infinity, whole, k < own ? energy.terms[k] : Infinity));
    });
  }
  return scores;
}

/** Nodes that a region may take in: those an edge (validity) or an element (quality) away from its first improper ones. */
function movableNodes(mesh: Mesh, phase: Phase, elements: Iterable<number>, improper: Uint8Array): Uint8Array {
  const movable = new Uint8Array(improper.length);
  for (const e of elements) {
    const nodes = nodesOf(mesh, e);
    const type = typeOf(mesh, e);
    const groups = phase === "validity" && type.nodeCount === type.cornerCount ? type.edges : [[...nodes.keys()]];
    for (const group of groups) if (group.some((k) => improper[nodes[k]])) for (const k of group) movable[nodes[k]] = 1;
  }
  return movable;
}

function* runPhase(task: RepairTask, energy: AscentEnergy, suspects: Uint32Array, fraction: number): Job<void> {
  const { mesh, frozen } = task;
  const start = mesh.positions.slice();
  const improper = new Uint8Array(frozen.length);
  for (const [node, score] of scoreNodes(mesh, energy, suspects)) if (score <= 0) improper[node] = 1;
  const movable = movableNodes(mesh, energy.phase, withNeighbours(mesh, suspects), improper);
  const free = improper.map((flag, node) => flag & (1 - frozen[node]));
  let seeds = [...suspects].filter((e) => energy.lowestTerm([e]) <= 0);
  while (seeds.length) {
    // Regions are found anew each time, which fuses any two that have grown into each other.
    const regions = clustersAround(mesh, seeds, free);
    seeds = [];
    for (const region of regions) {
      for (const node of region.nodes) mesh.positions.set(start.subarray(3 * node, 3 * node + 3), 3 * node);
      if (relax(task, energy, region)) continue;
      const locked = region.elements.filter((e) => energy.lowestTerm([e]) <= 0);
      const candidates = (elements: number[]): [number, number][] =>
        [...scoreNodes(mesh, energy, elements)].filter(([node]) => movable[node] && !free[node] && !frozen[node]);
      const near = candidates(locked);
      const joining = (near.length ? near : candidates(region.elements)).sort((a, b) => a[1] - b[1]);
      for (const [node] of joining.slice(0, Math.ceil(GROWTH * region.nodes.length) || 1)) free[node] = 1;
      if (joining.length) seeds.push(...locked);
    }
    yield { stage: "Repairing", fraction, snapshot: () => ({ positions: mesh.positions.slice() }) };
  }
}

export function* mendByAscent(task: RepairTask): Job<void> {
  const { mesh, before } = task;
  const quality: MeshQuality = structuredClone(before);
  const wanted = flagsAt(task.elements, mesh.types.length);
  const nearby = withNeighbours(mesh, withNeighbours(mesh, withNeighbours(mesh, task.elements)));
  const suspects = nearby.filter((e) => wanted[e] || before.defect[e] === Defect.none);
  const folded = new Set<number>();
  // The paper stops at positive corners. A fold that they hide gets another pass, with a term of its own.
  for (let pass = 0, known = -1; known < folded.size && pass < 3; pass++) {
    known = folded.size;
    for (const phase of ["validity", "quality"] as const) {
      const energy = new AscentEnergy(
        mesh,
        phase,
        1.001 * task.minJR,
        Math.max(task.minScaledJacobian, 2 * FLAT_LIMIT),
      );
      for (const e of folded) energy.folded.add(e);
      yield* runPhase(task, energy, suspects, 1 - 0.6 ** (2 * pass + (phase === "validity" ? 1 : 2)));
    }
    updateQuality(mesh, quality, task.minJR, suspects);
    for (const e of suspects) if (quality.defect[e] === Defect.foldedInside) folded.add(e);
  }
}
