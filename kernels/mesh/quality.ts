import { Fields, Floats, floats, Indices, Ints, roomForInts, shortened, Written } from "../arrays";
import { determinant, greater, lesser, squaredDistance } from "../numbers";
import { Cells, CellType, nodesOf, typeAt, typeOf } from "./cells";
import { isPlainlyValid, isTet10, tet10Determinants } from "./tangents";

/** What the corners of the last element said: the three values of `measureFrames`. */
const corners: Floats = [0, 0, 0];
const IN_ORDER: Indices = [0, 1, 2, 3, 4, 5, 6, 7];

/**
 * What an element's corners alone say of it, into `out` from `at`: the lowest determinant over the highest, the lowest
 * determinant of unit edges, and the mean size of the determinants.
 */
function measureFrames(type: CellType, x: Floats, nodes: Indices, out: Floats, at: i32): void {
  let lowest: f64 = Infinity;
  let highest: f64 = 0;
  let sum: f64 = 0;
  // Signed squares, so that one root serves all corners.
  let flattest: f64 = 1;
  for (let frame = 0; frame < type.frameCount; frame++) {
    const a = 3 * nodes[type.frameNode(frame, 0)];
    const b = 3 * nodes[type.frameNode(frame, 1)];
    const c = 3 * nodes[type.frameNode(frame, 2)];
    const d = 3 * nodes[type.frameNode(frame, 3)];
    const ux = x[b] - x[a];
    const uy = x[b + 1] - x[a + 1];
    const uz = x[b + 2] - x[a + 2];
    const vx = x[c] - x[a];
    const vy = x[c + 1] - x[a + 1];
    const vz = x[c + 2] - x[a + 2];
    const wx = x[d] - x[a];
    const wy = x[d + 1] - x[a + 1];
    const wz = x[d + 2] - x[a + 2];
    const det = ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx);
    const squares = (ux * ux + uy * uy + uz * uz) * (vx * vx + vy * vy + vz * vz) * (wx * wx + wy * wy + wz * wz);
    flattest = lesser(flattest, squares > 0 ? (det * abs(det)) / squares : 0);
    lowest = lesser(lowest, det);
    highest = greater(highest, abs(det));
    sum += abs(det);
  }
  out[at] = highest > 0 ? lowest / highest : 0;
  out[at + 1] = copysign(sqrt(abs(flattest)), flattest);
  out[at + 2] = sum / f64(type.frameCount);
}

/** `measureFrames` of one element whose nodes are `x`. */
export function measureOne(table: Ints, code: i32, x: Floats, out: Written<Floats>): void {
  measureFrames(typeAt(table, code), x, IN_ORDER, out, 0);
}

/** `measureFrames` of `elements`, 3 for each. */
export function measureCorners(cells: Fields<Cells>, positions: Floats, elements: Indices): Floats {
  const out = floats(3 * elements.length);
  for (let i = 0; i < elements.length; i++)
    measureFrames(typeOf(cells, elements[i]), positions, nodesOf(cells, elements[i]), out, 3 * i);
  return out;
}

/** The first of `measureFrames` alone, at a third of the cost. */
function cornerRatio(type: CellType, x: Floats, nodes: Indices): f64 {
  let lowest: f64 = Infinity;
  let highest: f64 = 0;
  for (let frame = 0; frame < type.frameCount; frame++) {
    const det = determinant(
      x,
      nodes[type.frameNode(frame, 0)],
      nodes[type.frameNode(frame, 1)],
      nodes[type.frameNode(frame, 2)],
      nodes[type.frameNode(frame, 3)],
    );
    lowest = lesser(lowest, det);
    highest = greater(highest, abs(det));
  }
  return highest > 0 ? lowest / highest : 0;
}

export function hasInvertedCorner(cells: Fields<Cells>, positions: Floats): bool {
  for (let e = 0; e < cells.types.length; e++)
    if (cornerRatio(typeOf(cells, e), positions, nodesOf(cells, e)) < 0) return true;
  return false;
}

/** Relative to the first node, so that no digits are lost. */
function loadElement(type: CellType, positions: Floats, nodes: Indices, x: Floats): void {
  const origin = 3 * nodes[0];
  for (let k = 0; k < type.nodeCount; k++) {
    const from = 3 * nodes[k];
    x[3 * k] = positions[from] - positions[origin];
    x[3 * k + 1] = positions[from + 1] - positions[origin + 1];
    x[3 * k + 2] = positions[from + 2] - positions[origin + 2];
  }
}

function tet10Ratio(x: Floats, nodal: Floats): f64 {
  tet10Determinants(x, nodal);
  let lowest: f64 = Infinity;
  let largest: f64 = 0;
  for (let i = 0; i < 10; i++) {
    lowest = lesser(lowest, nodal[i]);
    largest = greater(largest, abs(nodal[i]));
  }
  return largest > 0 ? lowest / largest : 0;
}

/**
 * Each element's JR and scaled Jacobian, where `regularScales` has one factor for each type. Returns the elements that
 * these short cuts do not show to be valid, with JR and scaled Jacobian over the limits; their values are yet to be found.
 */
export function measurePlainElements(
  cells: Fields<Cells>,
  positions: Floats,
  regularScales: Floats,
  leastRatio: f64,
  leastScaled: f64,
  jr: Written<Floats>,
  scaled: Written<Floats>,
): Indices {
  const x = floats(60);
  const nodal = floats(10);
  const others = roomForInts(jr.length);
  let count = 0;
  for (let e = 0; e < jr.length; e++) {
    const type = typeOf(cells, e);
    loadElement(type, positions, nodesOf(cells, e), x);
    measureFrames(type, x, IN_ORDER, corners, 0);
    jr[e] = isTet10(type) ? tet10Ratio(x, nodal) : corners[0];
    scaled[e] = lesser(1, corners[1] * regularScales[cells.types[e]]);
    const isValid = type.nodeCount === 4 || isPlainlyValid(type, x);
    if (!(isValid && jr[e] > leastRatio && scaled[e] > leastScaled)) others[count++] = e;
  }
  return shortened(others, count);
}

export function isOnePlainlyValid(table: Ints, code: i32, x: Floats): bool {
  return isPlainlyValid(typeAt(table, code), x);
}

/** Each element's JR, or NaN for the quadratic types that have no short cut. */
export function jacobianRatios(cells: Fields<Cells>, positions: Floats): Floats {
  const x = floats(30);
  const nodal = floats(10);
  const ratios = floats(cells.types.length);
  for (let e = 0; e < ratios.length; e++) {
    const type = typeOf(cells, e);
    if (isTet10(type)) {
      loadElement(type, positions, nodesOf(cells, e), x);
      ratios[e] = tet10Ratio(x, nodal);
    } else ratios[e] = type.nodeCount > type.cornerCount ? NaN : cornerRatio(type, positions, nodesOf(cells, e));
  }
  return ratios;
}

/** Over so many of the elements, the mean of each one's mean edge from corner to corner. */
export function meanEdgeLength(cells: Fields<Cells>, positions: Floats, taken: i32): f64 {
  const count = cells.types.length;
  let total: f64 = 0;
  for (let i = 0; i < taken; i++) {
    // Steps of the golden ratio keep clear of any period in the numbering.
    const step = f64(i) * 0.6180339887498949;
    const e = taken === count ? i : i32(f64(count) * (step - floor(step)));
    const type = typeOf(cells, e);
    const nodes = nodesOf(cells, e);
    let sum: f64 = 0;
    for (let edge = 0; edge < type.edgeCount; edge++)
      sum += sqrt(squaredDistance(positions, nodes[type.edgeEnd(edge, 0)], nodes[type.edgeEnd(edge, 1)]));
    total += sum / f64(type.edgeCount);
  }
  return total / f64(taken);
}
