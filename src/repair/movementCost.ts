import { gatherPoints } from "../geometry/points.ts";
import { AXES, add, dot, scale, type Vec3 } from "../geometry/vec3.ts";
import { addScaled, multiplyBlocks } from "../geometry/vectors.ts";
import type { Constraint } from "./constraints.ts";
import type { RepairTask } from "./repairTask.ts";

/** Leaving a surface costs this many times more than sliding along it. */
const HOLD_WEIGHT = 10;
/** Past a drift of this share of the mean edge a wall rises, as steep as the pressure on the elements. */
const FREE_DRIFT = 0.04;
/** The walls' steepest. In the end a ready mesh matters more: inner boundaries and sharp edges give way first. */
const STEEPEST_WALL = { outer: 10000, other: 30 };

/** Past this share of the mean edge, movement is dearer by the weight, so that several nodes share what one would do alone. */
const SHORT_MOVE = 0.15;
const LONG_MOVE_WEIGHT = 40;

/** P M P, for the constraint's projection P and a node's metric M: 6 values each. */
function driftForm({ direction, across, along }: Constraint, metric: Float64Array): number[] {
  const project = (v: Vec3): Vec3 => add(scale(v, across), scale(direction, along * dot(direction, v)));
  const [x, y, z] = AXES.map((axis) => {
    const stretched = new Float64Array(3);
    multiplyBlocks(metric, Float64Array.from(project(axis)), stretched);
    return project([stretched[0], stretched[1], stretched[2]]);
  });
  return [...x, y[1], y[2], z[2]];
}

/**
 * What it costs for some nodes to be somewhere else than they were: Σ |move|², and more for leaving their constraints.
 * Lengths are by each node's metric, but for the user's cap.
 */
export class MovementCost {
  private readonly origin: Float64Array;
  /** 6 per node. */
  private readonly metrics: Float64Array;
  private readonly constraints: Constraint[] = [];
  private readonly slots: number[] = [];
  /** 6 per constraint. */
  private readonly forms: number[] = [];
  private readonly freeDrift: number;
  private readonly shortMove: number;
  private readonly freeMove: number;
  private readonly pressure: number;

  /** `pressure` is the weight of the elements' penalty. */
  constructor(task: RepairTask, nodes: number[], metricAt: (node: number) => Float64Array, pressure: number) {
    this.origin = gatherPoints(task.original.positions, nodes);
    this.metrics = new Float64Array(6 * nodes.length);
    this.freeDrift = FREE_DRIFT * task.meanEdge;
    this.shortMove = SHORT_MOVE * task.meanEdge;
    this.freeMove = 0.95 * task.maxMove;
    this.pressure = pressure;
    nodes.forEach((node, slot) => {
      this.metrics.set(metricAt(node), 6 * slot);
      for (const constraint of task.constraints.at(node, task.mesh.positions)) {
        this.constraints.push(constraint);
        this.slots.push(slot);
        this.forms.push(...driftForm(constraint, metricAt(node)));
      }
    });
  }

  /** `x` has 3 per node. Overwrites `gradient`. */
  evaluate(x: Float64Array, gradient: Float64Array): number {
    return this.moveEnergy(x, gradient) + this.driftEnergy(x, gradient);
  }

  private moveEnergy(x: Float64Array, gradient: Float64Array): number {
    const { origin, shortMove, freeMove, pressure } = this;
    addScaled(gradient, x, -1, origin);
    multiplyBlocks(this.metrics, gradient, gradient);
    let energy = 0;
    for (let at = 0; at < x.length; at += 3) {
      const dx = x[at] - origin[at];
      const dy = x[at + 1] - origin[at + 1];
      const dz = x[at + 2] - origin[at + 2];
      const move = Math.sqrt(dx * gradient[at] + dy * gradient[at + 1] + dz * gradient[at + 2]);
      const far = Math.max(move - shortMove, 0);
      const slope = 2 + (far > 0 ? (2 * LONG_MOVE_WEIGHT * far) / move : 0);
      const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
      const over = Math.max(length - freeMove, 0);
      const capSlope = over > 0 ? (20 * pressure * over) / length : 0;
      energy += move * move + LONG_MOVE_WEIGHT * far * far + 10 * pressure * over * over;
      gradient[at] = slope * gradient[at] + capSlope * dx;
      gradient[at + 1] = slope * gradient[at + 1] + capSlope * dy;
      gradient[at + 2] = slope * gradient[at + 2] + capSlope * dz;
    }
    return energy;
  }

  private driftEnergy(x: Float64Array, gradient: Float64Array): number {
    const { forms, pressure } = this;
    let energy = 0;
    for (let i = 0; i < this.constraints.length; i++) {
      const { anchor, kind } = this.constraints[i];
      const at = 3 * this.slots[i];
      const dx = x[at] - anchor[0];
      const dy = x[at + 1] - anchor[1];
      const dz = x[at + 2] - anchor[2];
      const px = forms[6 * i] * dx + forms[6 * i + 1] * dy + forms[6 * i + 2] * dz;
      const py = forms[6 * i + 1] * dx + forms[6 * i + 3] * dy + forms[6 * i + 4] * dz;
      const pz = forms[6 * i + 2] * dx + forms[6 * i + 4] * dy + forms[6 * i + 5] * dz;
      const drift = Math.sqrt(Math.max(dx * px + dy * py + dz * pz, 0));
      const over = Math.max(drift - this.freeDrift, 0);
      const wall = Math.min(pressure, kind === "surface" ? STEEPEST_WALL.outer : STEEPEST_WALL.other);
      const slope = 2 * HOLD_WEIGHT + (over > 0 ? (2 * wall * over) / drift : 0);
      energy += HOLD_WEIGHT * drift * drift + wall * over * over;
      gradient[at] += slope * px;
      gradient[at + 1] += slope * py;
      gradient[at + 2] += slope * pz;
    }
    return energy;
  }

  /** Each node's 3 × 3 block of the Hessian (6 per node), with `extra` added for the elements round it. */
  blocks(extra: number): Float64Array {
    const blocks = this.metrics.map((value) => (2 + extra) * value);
    this.forms.forEach((value, at) => {
      blocks[6 * this.slots[(at / 6) | 0] + (at % 6)] += 2 * HOLD_WEIGHT * value;
    });
    return blocks;
  }
}
