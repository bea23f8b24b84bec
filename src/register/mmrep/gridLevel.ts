import { Heap } from "../../geometry/heap.ts";
import { length, pointAt } from "../../geometry/vec3.ts";
import { Bins, BUMP, bumpWeight, gridKey, MOST_SHIFT } from "./bumps.ts";
import type { DistanceMap } from "./distanceMap.ts";
import type { ElasticProbes } from "./elasticProbes.ts";

/** A bump must lower the energy of the points that it moves by this share. */
const STOP_THRESHOLD = 0.01;
/** A gain under this share of the cell, for each point moved, is lost in the map's own error. */
const LEAST_GAIN = 0.0002;

/** Points to bring to their labels' surfaces. */
export interface Source {
  /** 3 per point. */
  points: Float64Array;
  /** Per point. */
  maps: DistanceMap[];
}

interface GridNode {
  /** The best bump at this node, and what it gains and strains. */
  bump: Float64Array;
  gain: number;
  strain: number;
  /** Points round it have moved since it was weighed. */
  stale: boolean;
}

/** Bumps that relieve strain come first, by their gain; the others by their gain for the strain that they add. */
function preferred(a: GridNode, b: GridNode): boolean {
  if (a.strain <= 0 !== b.strain <= 0) return a.strain <= 0;
  return a.strain <= 0 ? a.gain > b.gain : a.gain / a.strain > b.gain / b.strain;
}

/** The virtual grid at one refinement. It never deforms: only the points in it move. */
export class GridLevel {
  private readonly source: Source;
  private readonly probes: ElasticProbes;
  private readonly bins: Bins;
  private readonly nodes: Map<number, GridNode> = new Map();
  private readonly point: Float64Array = new Float64Array(3);

  /** Moves every `stride`-th point of `source`, in place. */
  constructor(source: Source, probes: ElasticProbes, cell: number, stride: number) {
    this.source = source;
    this.probes = probes;
    this.bins = new Bins(source.points, cell, stride);
    for (let at = 0; at < source.points.length; at += 3 * stride) {
      const [i, j, k] = [0, 1, 2].map((axis) => Math.floor(source.points[at + axis] / cell));
      for (let corner = 0; corner < 8; corner++)
        this.touch(i + (corner & 1), j + ((corner >> 1) & 1), k + (corner >> 2));
    }
  }

  private touch(i: number, j: number, k: number): void {
    const known = this.nodes.get(gridKey(i, j, k));
    if (known) known.stale = true;
    else {
      const { cell } = this.bins;
      const bump = new Float64Array(BUMP);
      bump.set([i * cell, j * cell, k * cell, cell]);
      this.nodes.set(gridKey(i, j, k), { bump, gain: 0, strain: 0, stale: true });
    }
  }

  /** Σ |distance| over `members` once the bump has moved them; `slope`, if given, gets its gradient in u. */
  private energy(bump: Float64Array, members: number[], slope?: Float64Array): number {
    const { points, maps } = this.source;
    const { point } = this;
    let energy = 0;
    for (const i of members) {
      const weight = bumpWeight(bump, 0, points, 3 * i);
      for (let k = 0; k < 3; k++) point[k] = points[3 * i + k] + weight * bump[4 + k];
      maps[i].read(point);
      const { value } = maps[i];
      energy += Math.abs(value[0]);
      if (slope) for (let k = 0; k < 3; k++) slope[k] += weight * Math.sign(value[0]) * value[1 + k];
    }
    return energy;
  }

  /** Finds the node's best bump: down the gradient, to the bottom of a parabola through no step and the longest. */
  private weigh(node: GridNode): boolean {
    const { bump } = node;
    const members = this.bins.around(bump, 0);
    const slope = new Float64Array(3);
    node.stale = false;
    const before = this.energy(bump.fill(0, 4), members, slope);
    const steepness = length(pointAt(slope, 0));
    const longest = MOST_SHIFT * bump[3];
    const needed = Math.max(STOP_THRESHOLD * before, LEAST_GAIN * bump[3] * members.length);
    if (!(steepness * longest > needed)) return false;
    const energyAt = (t: number): number => {
      for (let k = 0; k < 3; k++) bump[4 + k] = (-t * longest * slope[k]) / steepness;
      return this.energy(bump, members);
    };
    let after = energyAt(1);
    const bottom = (steepness * longest) / (2 * (after - before + steepness * longest));
    if (bottom > 0 && bottom < 1) after = energyAt(bottom);
    node.gain = before - after;
    if (node.gain <= needed) return false;
    node.strain = this.probes.change(bump);
    return true;
  }

  /** Applies the preferred bump, again and again, until none gains enough. Each is appended to `bumps`. */
  exhaust(bumps: number[]): void {
    const queue = new Heap(preferred);
    const enqueue = (node: GridNode): void => {
      if (this.weigh(node)) queue.push(node);
    };
    for (let applied = true; applied; ) {
      applied = false;
      for (const node of this.nodes.values()) if (node.stale) enqueue(node);
      for (let node = queue.pop(); node; node = queue.pop()) {
        // Weighing a node again only when its turn comes spares most of the 26 neighbours of each bump.
        if (!node.stale) {
          const { bump } = node;
          bumps.push(...bump);
          this.bins.move(bump, 0);
          this.probes.change(bump, true);
          const [i, j, k] = [0, 1, 2].map((axis) => Math.round(bump[axis] / bump[3]));
          for (let n = 0; n < 27; n++)
            this.touch(i + (n % 3) - 1, j + (Math.floor(n / 3) % 3) - 1, k + Math.floor(n / 9) - 1);
          applied = true;
        }
        enqueue(node);
      }
    }
  }
}
