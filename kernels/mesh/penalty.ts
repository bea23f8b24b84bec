// The penalty that the fit and the repair share. src/quality/qualityPenalty.ts says what it is.

import { addressOf, Changed, Fields, Floats, floats, Ints } from "../arrays";
import { greater } from "../numbers";
import { CellType, typeAt } from "./cells";
import { addGradient, countOf, determinantAt, evaluate, SparseRows, slopeAt } from "./probes";
import { isTet10, tet10Determinants } from "./tangents";

@unmanaged
class Aims {
  usual: f64;
  ratio: f64;
  scaled: f64;
  floor: f64;
  innerFloor: f64;
  weight: f64;

  get stiffness(): f64 {
    return this.weight / (this.usual * this.usual);
  }
}

/** Elements of one type. */
@unmanaged
export class AimedElements {
  /** Each one's nodes: a slot of the variables, or −1 less its place in `fixed`, which has 3 per node. */
  nodes: Ints;
  fixed: Floats;
  /** The fields of `Aims` for each. */
  aims: Floats;
}

// Of the element in hand. Slopes and `localGradient` are zero between elements.
let local = changetype<Floats>(0);
let localGradient = changetype<Floats>(0);
let values = changetype<Floats>(0);
let slopes = changetype<Floats>(0);
/** Per corner: its three edges (9), and the slope of the penalty along each one's length, over that length (3). */
let frames = changetype<Floats>(0);

/** Fills `frames`, `slopes` and, with the corners' determinants, `values`. */
function cornerPenalty(type: CellType, aims: Aims): f64 {
  const x = local;
  const t = frames;
  const stiffness = aims.stiffness;
  let energy: f64 = 0;
  for (let f = 0, at = 0; f < type.frameCount; f++, at += 12) {
    for (let edge = 0, a = 3 * type.frameNode(f, 0); edge < 3; edge++) {
      const b = 3 * type.frameNode(f, edge + 1);
      const dx = x[b] - x[a];
      const dy = x[b + 1] - x[a + 1];
      const dz = x[b + 2] - x[a + 2];
      t[at + 3 * edge] = dx;
      t[at + 3 * edge + 1] = dy;
      t[at + 3 * edge + 2] = dz;
      t[at + 9 + edge] = dx * dx + dy * dy + dz * dz;
    }
    values[f] = determinantAt(t, at);
    const wanted = aims.scaled * sqrt(t[at + 9] * t[at + 10] * t[at + 11]);
    const short = greater(wanted - values[f], 0);
    energy += stiffness * short * short;
    slopes[f] = -2 * stiffness * short;
    for (let k = at + 9; k < at + 12; k++) t[k] = short > 0 && t[k] > 0 ? (2 * stiffness * short * wanted) / t[k] : 0;
  }
  return energy;
}

/** On the first `count` of `values`; adds to `slopes`. Every pair counts, which keeps the gradient continuous. */
function ratioPenalty(count: i32, aims: Aims): f64 {
  const stiffness = aims.stiffness;
  const least = aims.floor * aims.usual;
  let highest: f64 = 0;
  for (let i = 0; i < count; i++) highest = greater(highest, values[i]);
  let energy: f64 = 0;
  for (let i = 0; i < count; i++) {
    if (values[i] < least) {
      energy += stiffness * (least - values[i]) * (least - values[i]);
      slopes[i] -= 2 * stiffness * (least - values[i]);
    }
    if (values[i] >= aims.ratio * highest) continue;
    for (let j = 0; j < count; j++) {
      const short = aims.ratio * values[j] - values[i];
      if (short <= 0) continue;
      energy += (stiffness / f64(count)) * short * short;
      slopes[i] -= ((2 * stiffness) / f64(count)) * short;
      slopes[j] += ((2 * stiffness) / f64(count)) * short * aims.ratio;
    }
  }
  return energy;
}

function addCornerGradient(type: CellType): void {
  for (let f = 0; f < type.frameCount; f++) {
    if (slopes[f] === 0) continue;
    for (let edge = 0; edge < 3; edge++) {
      for (let k = 0; k < 3; k++) {
        const slope =
          slopes[f] * slopeAt(frames, 12 * f, edge, k) + frames[12 * f + 9 + edge] * frames[12 * f + 3 * edge + k];
        localGradient[3 * type.frameNode(f, 0) + k] -= slope;
        localGradient[3 * type.frameNode(f, edge + 1) + k] += slope;
      }
    }
    slopes[f] = 0;
  }
}

function nodalPenalty(type: CellType, nodal: SparseRows, aims: Aims): f64 {
  const isLinear = type.nodeCount === type.cornerCount;
  // A linear element's nodal det J are its corners' own.
  const energy = cornerPenalty(type, aims) + (isLinear ? ratioPenalty(type.frameCount, aims) : 0);
  if (energy > 0) addCornerGradient(type);
  if (isLinear) return energy;
  if (isTet10(type)) tet10Determinants(local, values);
  else evaluate(nodal, local, values);
  const ofRatios = ratioPenalty(countOf(nodal), aims);
  if (ofRatios > 0) addGradient(nodal, local, slopes, localGradient);
  return energy + ofRatios;
}

/** `toControl` gives the Bézier control values of det J from its values at `samples`. */
function innerPenalty(samples: SparseRows, toControl: SparseRows, aims: Aims): f64 {
  const stiffness = aims.stiffness;
  evaluate(samples, local, values);
  let energy: f64 = 0;
  for (let i = 0; i < countOf(samples); i++) {
    let control: f64 = 0;
    for (let k = toControl.rowStart[i]; k < toControl.rowStart[i + 1]; k++)
      control += toControl.weight[k] * values[toControl.column[k]];
    const short = aims.innerFloor * aims.usual - control;
    if (short <= 0) continue;
    energy += stiffness * short * short;
    for (let k = toControl.rowStart[i]; k < toControl.rowStart[i + 1]; k++)
      slopes[toControl.column[k]] += -2 * stiffness * short * toControl.weight[k];
  }
  if (energy > 0) addGradient(samples, local, slopes, localGradient);
  return energy;
}

/** Adds to `gradient`; both that and `x` have 3 per slot. Tables that no element needs may be empty. */
export function qualityPenalty(
  table: Ints,
  code: i32,
  elements: Fields<AimedElements>,
  nodal: Fields<SparseRows>,
  samples: Fields<SparseRows>,
  toControl: Fields<SparseRows>,
  x: Floats,
  gradient: Changed<Floats>,
): f64 {
  const type = typeAt(table, code);
  const count = type.nodeCount;
  local = floats(3 * count);
  localGradient = floats(3 * count);
  values = floats(count + countOf(samples));
  slopes = floats(values.length);
  frames = floats(12 * type.frameCount);
  let sum: f64 = 0;
  for (let e = 0; count * e < elements.nodes.length; e++) {
    const aims = changetype<Aims>(addressOf(elements.aims, 6 * e));
    for (let k = 0; k < count; k++) {
      const slot = elements.nodes[count * e + k];
      const from = slot < 0 ? addressOf(elements.fixed, -3 - 3 * slot) : addressOf(x, 3 * slot);
      v128.store(addressOf(local, 3 * k), v128.load(from));
      local[3 * k + 2] = load<f64>(from, 16);
    }
    let energy = nodalPenalty(type, nodal, aims);
    if (!isNaN(aims.innerFloor)) energy += innerPenalty(samples, toControl, aims);
    if (energy === 0) continue;
    sum += energy;
    for (let k = 0; k < count; k++) {
      const slot = elements.nodes[count * e + k];
      for (let axis = 0; axis < 3; axis++) {
        if (slot >= 0) gradient[3 * slot + axis] += localGradient[3 * k + axis];
        localGradient[3 * k + axis] = 0;
      }
    }
  }
  return sum;
}
