import { type ElementType, MOST_NODES } from "../mesh/elementTypes.ts";
import { evaluateAtNodes, jacobianTableOf, MOST_SAMPLES } from "./jacobians.ts";

/** What an element is asked for. All Jacobians are over `usual`, so that the penalty has no unit. */
export interface Aims {
  /** The element's usual det J. */
  usual: number;
  /** Lowest nodal det J over the highest. */
  ratio: number;
  /** The determinant of each corner's three unit edges, without Verdict's scaling. */
  scaled: number;
  /** Lowest nodal det J. */
  floor: number;
  /** Lowest Bézier control value of det J; NaN where the corners are trusted to speak for the inside. */
  innerFloor: number;
  weight: number;
}

const nodal = new Float64Array(MOST_NODES);
const nodalSlopes = new Float64Array(MOST_NODES);
const samples = new Float64Array(MOST_SAMPLES);
const control = new Float64Array(MOST_SAMPLES);
const sampleSlopes = new Float64Array(MOST_SAMPLES);
/** Per corner: its three edges (9), and the slope of the penalty along each one's length, over that length (3). */
const frames = new Float64Array(12 * 8);
const frameSlopes = new Float64Array(8);

/**
 * weight × Σ (shortfall / usual)² over: Jᵢ ≥ ratio × Jⱼ, Jᵢ ≥ floor × usual, each corner's scaled Jacobian and, if
 * asked, the Bézier control values. Adds its gradient to `gradient`; both that and `x` have 3 per node of the element.
 */
export function qualityPenalty(type: ElementType, x: Float64Array, aims: Aims, gradient: Float64Array): number {
  let energy = cornerPenalty(type, x, aims);
  if (type.nodeCount === type.cornerCount) {
    // A linear element's nodal det J are its corners' own.
    energy += ratioPenalty(type.frames.length, aims, frameSlopes);
    if (energy > 0) addCornerGradient(type, gradient);
  } else {
    if (energy > 0) addCornerGradient(type, gradient);
    const ofRatios = ratioPenalty(evaluateAtNodes(type, x, nodal), aims, nodalSlopes);
    if (ofRatios > 0) {
      energy += ofRatios;
      jacobianTableOf(type).nodal.addGradient(x, nodalSlopes, gradient);
      nodalSlopes.fill(0);
    }
  }
  return Number.isNaN(aims.innerFloor) ? energy : energy + innerPenalty(type, x, aims, gradient);
}

/** Fills `frames`, `frameSlopes` and, with the corners' determinants, `nodal`. */
function cornerPenalty(type: ElementType, x: Float64Array, aims: Aims): number {
  const stiffness = aims.weight / (aims.usual * aims.usual);
  let energy = 0;
  for (let f = 0; f < type.frames.length; f++) {
    const frame = type.frames[f];
    const at = 12 * f;
    for (let edge = 0, a = 3 * frame[0]; edge < 3; edge++) {
      const b = 3 * frame[edge + 1];
      const dx = x[b] - x[a];
      const dy = x[b + 1] - x[a + 1];
      const dz = x[b + 2] - x[a + 2];
      frames[at + 3 * edge] = dx;
      frames[at + 3 * edge + 1] = dy;
      frames[at + 3 * edge + 2] = dz;
      frames[at + 9 + edge] = dx * dx + dy * dy + dz * dz;
    }
    nodal[f] =
      frames[at] * (frames[at + 4] * frames[at + 8] - frames[at + 5] * frames[at + 7]) +
      frames[at + 1] * (frames[at + 5] * frames[at + 6] - frames[at + 3] * frames[at + 8]) +
      frames[at + 2] * (frames[at + 3] * frames[at + 7] - frames[at + 4] * frames[at + 6]);
    const wanted = aims.scaled * Math.sqrt(frames[at + 9] * frames[at + 10] * frames[at + 11]);
    const short = Math.max(wanted - nodal[f], 0);
    energy += stiffness * short * short;
    frameSlopes[f] = -2 * stiffness * short;
    for (let k = at + 9; k < at + 12; k++)
      frames[k] = short > 0 && frames[k] > 0 ? (2 * stiffness * short * wanted) / frames[k] : 0;
  }
  return energy;
}

/** On the first `count` of `nodal`; adds to `slopes`. Every pair counts, which keeps the gradient continuous. */
function ratioPenalty(count: number, aims: Aims, slopes: Float64Array): number {
  const stiffness = aims.weight / (aims.usual * aims.usual);
  const floor = aims.floor * aims.usual;
  let highest = 0;
  for (let i = 0; i < count; i++) if (nodal[i] > highest) highest = nodal[i];
  let energy = 0;
  for (let i = 0; i < count; i++) {
    if (nodal[i] < floor) {
      energy += stiffness * (floor - nodal[i]) * (floor - nodal[i]);
      slopes[i] -= 2 * stiffness * (floor - nodal[i]);
    }
    if (nodal[i] >= aims.ratio * highest) continue;
    for (let j = 0; j < count; j++) {
      const short = aims.ratio * nodal[j] - nodal[i];
      if (short <= 0) continue;
      energy += (stiffness / count) * short * short;
      slopes[i] -= ((2 * stiffness) / count) * short;
      slopes[j] += ((2 * stiffness) / count) * short * aims.ratio;
    }
  }
  return energy;
}

function addCornerGradient(type: ElementType, gradient: Float64Array): void {
  for (let f = 0; f < type.frames.length; f++) {
    const slope = frameSlopes[f];
    if (slope === 0) continue;
    const frame = type.frames[f];
    for (let edge = 0; edge < 3; edge++) {
      const own = 12 * f + 3 * edge;
      const u = 12 * f + 3 * ((edge + 1) % 3);
      const v = 12 * f + 3 * ((edge + 2) % 3);
      const stretch = frames[12 * f + 9 + edge];
      const gx = slope * (frames[u + 1] * frames[v + 2] - frames[u + 2] * frames[v + 1]) + stretch * frames[own];
      const gy = slope * (frames[u + 2] * frames[v] - frames[u] * frames[v + 2]) + stretch * frames[own + 1];
      const gz = slope * (frames[u] * frames[v + 1] - frames[u + 1] * frames[v]) + stretch * frames[own + 2];
      const a = 3 * frame[0];
      const b = 3 * frame[edge + 1];
      gradient[a] -= gx;
      gradient[a + 1] -= gy;
      gradient[a + 2] -= gz;
      gradient[b] += gx;
      gradient[b + 1] += gy;
      gradient[b + 2] += gz;
    }
  }
}

function innerPenalty(type: ElementType, x: Float64Array, aims: Aims, gradient: Float64Array): number {
  const table = jacobianTableOf(type);
  const stiffness = aims.weight / (aims.usual * aims.usual);
  table.samples.evaluate(x, samples);
  table.domain.toControlValues(samples, control);
  let energy = 0;
  for (let i = 0; i < table.domain.size; i++) {
    const short = aims.innerFloor * aims.usual - control[i];
    if (short <= 0) continue;
    if (energy === 0) sampleSlopes.fill(0, 0, table.domain.size);
    energy += stiffness * short * short;
    table.domain.addSampleSlopes(i, -2 * stiffness * short, sampleSlopes);
  }
  if (energy > 0) table.samples.addGradient(x, sampleSlopes, gradient);
  return energy;
}
