// How far an element is past a solver's limits on shape, in a form that can be minimised.

import { cosineAndSine } from "../geometry/portable.ts";
import { type ElementType, MOST_NODES } from "../mesh/elementTypes.ts";
import { type Mesh, typeOf } from "../mesh/mesh.ts";
import { loadElement } from "../mesh/winding.ts";
import { METRICS, type MetricName } from "./metrics.ts";
import type { Limit } from "./presets.ts";

/** A penalty falls a little short of its aim, so the aim is this far inside the limit: in degrees, or as a share. */
const ANGLE_MARGIN = 2;
const RATIO_MARGIN = 0.06;
/** The step of a finite difference, as a share of an edge. */
const NUDGE = 1e-6;

/** One element's cost, which is 1 at the limit. `x` has its nodes, 3 each; it adds its gradient to `slopes`. */
type Penalty = (type: ElementType, x: Float64Array, slopes: Float64Array) => number;

const cosineOf = (degrees: number): number => cosineAndSine((degrees * Math.PI) / 180)[0];

/** `inward` is 1 for a smallest angle and −1 for a largest. */
function anglePenalty(limit: number, inward: number): Penalty {
  const aim = cosineOf(limit + inward * ANGLE_MARGIN);
  const width = cosineOf(limit) - aim;
  return ({ faces }, x, slopes) => {
    let energy = 0;
    for (const face of faces) {
      for (let k = 0; k < face.length; k++) {
        const a = 3 * face[k];
        const b = 3 * face[(k + 1) % face.length];
        const c = 3 * face[(k + face.length - 1) % face.length];
        let [uu, vv, uv] = [0, 0, 0];
        for (let i = 0; i < 3; i++) {
          uu += (x[b + i] - x[a + i]) * (x[b + i] - x[a + i]);
          vv += (x[c + i] - x[a + i]) * (x[c + i] - x[a + i]);
          uv += (x[b + i] - x[a + i]) * (x[c + i] - x[a + i]);
        }
        const lengths = Math.sqrt(uu * vv);
        const cosine = uv / lengths;
        const past = (cosine - aim) / width;
        if (!(past > 0)) continue;
        energy += past * past;
        for (let i = 0; i < 3; i++) {
          const [u, v] = [x[b + i] - x[a + i], x[c + i] - x[a + i]];
          const atB = ((2 * past) / width) * (v / lengths - (cosine * u) / uu);
          const atC = ((2 * past) / width) * (u / lengths - (cosine * v) / vv);
          slopes[b + i] += atB;
          slopes[c + i] += atC;
          slopes[a + i] -= atB + atC;
        }
      }
    }
    return energy;
  };
}

const edgeLengths = new Float64Array(12);

/** Every pair of edges counts, which keeps the gradient continuous. */
function edgeRatioPenalty(limit: number): Penalty {
  const aim = 1 / (limit * (1 - RATIO_MARGIN));
  const width = aim - 1 / limit;
  return ({ edges }, x, slopes) => {
    const lengthen = (edge: number, slope: number): void => {
      const [a, b] = edges[edge];
      for (let i = 0; i < 3; i++) {
        const pull = (slope * (x[3 * b + i] - x[3 * a + i])) / edgeLengths[edge];
        slopes[3 * b + i] += pull;
        slopes[3 * a + i] -= pull;
      }
    };
    let longest = 0;
    edges.forEach(([a, b], edge) => {
      const [dx, dy, dz] = [x[3 * b] - x[3 * a], x[3 * b + 1] - x[3 * a + 1], x[3 * b + 2] - x[3 * a + 2]];
      edgeLengths[edge] = Math.sqrt(dx * dx + dy * dy + dz * dz);
      longest = Math.max(longest, edgeLengths[edge]);
    });
    let energy = 0;
    for (let short = 0; short < edges.length; short++) {
      if (edgeLengths[short] >= aim * longest) continue;
      for (let long = 0; long < edges.length; long++) {
        const ratio = edgeLengths[short] / edgeLengths[long];
        const past = (aim - ratio) / width;
        if (past <= 0) continue;
        energy += past * past;
        lengthen(short, (-2 * past) / (width * edgeLengths[long]));
        lengthen(long, (2 * past * ratio) / (width * edgeLengths[long]));
      }
    }
    return energy;
  };
}

/** For any metric that is worse when high, by finite differences. */
function ceilingPenalty(metric: MetricName, limit: number): Penalty {
  const aim = limit * (1 - RATIO_MARGIN);
  const pastOf = (type: ElementType, x: Float64Array): number =>
    (1 - aim / METRICS[metric].measure(type, x)) / RATIO_MARGIN;
  return (type, x, slopes) => {
    const past = pastOf(type, x);
    if (!(past > 0)) return 0;
    const step = NUDGE * (Math.abs(x[3] - x[0]) + Math.abs(x[4] - x[1]) + Math.abs(x[5] - x[2]));
    for (let at = 0; at < 3 * type.cornerCount; at++) {
      const kept = x[at];
      x[at] += step;
      slopes[at] += (2 * past * (pastOf(type, x) - past)) / step;
      x[at] = kept;
    }
    return past * past;
  };
}

function penaltyOf(metric: MetricName, limit: number): Penalty {
  if (metric === "minAngle" || metric === "maxAngle") return anglePenalty(limit, metric === "minAngle" ? 1 : -1);
  return metric === "edgeRatio" ? edgeRatioPenalty(limit) : ceilingPenalty(metric, limit);
}

/**
 * The cost of some elements for `limits`, times `weight`. It adds its gradient to an array of 3 per node of the mesh.
 * A limit on JR is left to the repair.
 */
export function limitPenalty(
  mesh: Mesh,
  limits: Limit[],
  weight: number,
): (elements: Uint32Array, gradient: Float64Array) => number {
  const ofShape = limits.filter(({ metric }) => metric !== "jr");
  const ofTets = ofShape.map(({ metric, limit, tetLimit = limit }) => penaltyOf(metric, tetLimit));
  const ofOthers = ofShape.map(({ metric, limit }) => penaltyOf(metric, limit));
  const x = new Float64Array(3 * MOST_NODES);
  const slopes = new Float64Array(3 * MOST_NODES);
  return (elements, gradient) => {
    let sum = 0;
    for (const e of elements) {
      const type = typeOf(mesh, e);
      loadElement(mesh, e, x);
      let energy = 0;
      for (const penalty of type.cornerCount === 4 ? ofTets : ofOthers) energy += penalty(type, x, slopes);
      if (energy === 0) continue;
      sum += energy;
      for (let at = 0; at < 3 * type.cornerCount; at++)
        gradient[3 * mesh.connectivity[mesh.offsets[e] + ((at / 3) | 0)] + (at % 3)] += weight * slopes[at];
      slopes.fill(0);
    }
    return weight * sum;
  };
}
