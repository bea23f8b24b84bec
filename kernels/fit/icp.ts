import { Changed, Floats, Ints, ints, make, roomForInts } from "../arrays";
import { buildTree } from "../tree/build";
import { closest } from "../tree/closest";
import { Tree } from "../tree/tree";

/** Samples that answer "which is nearest?" roughly and fast: the answer for each cell of a grid is found once. */
@unmanaged
export class SampledShape {
  points: Floats;
  normals: Floats;
  tree: Tree;
  /** The grid's low corner, its cells along each axis, and their number to a unit of length. */
  low: Floats;
  cells: Ints;
  perUnit: f64;
  /** Per cell, 1 + the nearest sample; 0 until asked for. */
  known: StaticArray<u16>;
}

export function makeSampledShape(
  points: Floats,
  normals: Floats,
  low: Floats,
  cells: Ints,
  perUnit: f64,
): SampledShape {
  const shape = make<SampledShape>();
  const corners = roomForInts(points.length);
  for (let i = 0; i < corners.length; i++) corners[i] = i / 3;
  shape.points = points;
  shape.normals = normals;
  shape.tree = buildTree(points, corners);
  shape.low = low;
  shape.cells = cells;
  shape.perUnit = perUnit;
  shape.known = changetype<StaticArray<u16>>(ints((cells[0] * cells[1] * cells[2] + 1) / 2));
  return shape;
}

const point: Floats = [0, 0, 0];

/** The sample nearest to `point`, which this moves to the middle of its cell. */
function nearest(shape: SampledShape): i32 {
  let cell = 0;
  for (let k = 0; k < 3; k++) {
    const index = min(max(i32((point[k] - shape.low[k]) * shape.perUnit), 0), shape.cells[k] - 1);
    point[k] = shape.low[k] + (f64(index) + 0.5) / shape.perUnit;
    cell = cell * shape.cells[k] + index;
  }
  if (shape.known[cell] === 0) shape.known[cell] = u16(1 + closest(shape.tree, point[0], point[1], point[2], -1));
  return i32(shape.known[cell]) - 1;
}

// A pass is 3 × 4 matrices and two numbers: into the fixed frame about its centre, in radii, from the moving frame and
// from the fixed one; from the moving frame to the fixed one and back; 1 over that map's scale; and 1 over the square
// of the gap that counts half.
const FROM_MOVING = 0;
const FROM_FIXED = 12;
const FORTH = 24;
const BACK = 36;
const SHRINK = 48;
const SOFTNESS = 49;
// Its sums are the normal equations in a small turn (3), shift (3) and growth (1), as the upper triangle of 7 × 7 and
// a right side, and then the misfit.
const RIGHT = 49;
const MISFIT = 56;

/** Point-to-point pull beside point-to-plane: enough to steer a far start, too little to hold up sliding along a shaft. */
const SLIP: f64 = 0.03;
/** Normals at right angles count as a gap of this share of the radius. */
const NORMAL_GAP: f64 = 0.04;

/** The pair in hand: the moving point, its goal less itself, and a unit normal or zero. */
const place: Floats = [0, 0, 0];
const gap: Floats = [0, 0, 0];
const normal: Floats = [0, 0, 0];
const row: Floats = [0, 0, 0, 0, 0, 0, 0];

function dot(a: Floats, i: i32, b: Floats, j: i32): f64 {
  return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
}

function loadPair(pass: Floats, moving: Floats, a: i32, fixed: Floats, b: i32): void {
  for (let k = 0; k < 3; k++) {
    place[k] = dot(pass, FROM_MOVING + 4 * k, moving, a) + pass[FROM_MOVING + 4 * k + 3];
    gap[k] = pass[FROM_FIXED + 5 * k] * fixed[b + k] + pass[FROM_FIXED + 4 * k + 3] - place[k];
  }
}

/** Adds `along` × (normal · gap)² + `everywhere` × |gap|². */
function addEquations(sums: Floats, along: f64, everywhere: f64): void {
  row[0] = place[1] * normal[2] - place[2] * normal[1];
  row[1] = place[2] * normal[0] - place[0] * normal[2];
  row[2] = place[0] * normal[1] - place[1] * normal[0];
  for (let k = 0; k < 3; k++) row[3 + k] = normal[k];
  row[6] = dot(place, 0, normal, 0);
  const height = dot(gap, 0, normal, 0);
  for (let i = 0; i < 7; i++) {
    const weighted = along * row[i];
    sums[RIGHT + i] += weighted * height;
    for (let j = i; j < 7; j++) sums[7 * i + j] += weighted * row[j];
  }
  const squared = dot(place, 0, place, 0);
  for (let i = 0; i < 3; i++) {
    const j = i === 2 ? 0 : i + 1;
    const k = 3 - i - j;
    sums[8 * i] += everywhere * squared;
    for (let l = i; l < 3; l++) sums[7 * i + l] -= everywhere * place[i] * place[l];
    sums[7 * i + 3 + j] -= everywhere * place[k];
    sums[7 * i + 3 + k] += everywhere * place[j];
    sums[8 * (3 + i)] += everywhere;
    sums[7 * (3 + i) + 6] += everywhere * place[i];
    sums[RIGHT + i] += everywhere * (place[j] * gap[k] - place[k] * gap[j]);
    sums[RIGHT + 3 + i] += everywhere * gap[i];
    sums[RIGHT + 6] += everywhere * place[i] * gap[i];
  }
  sums[48] += everywhere * squared;
}

/** Pairs `points` of the other shape with their nearest in `shape`, which is the moving one if `fromFixed`. */
export function addShapePairs(
  shape: SampledShape,
  points: Floats,
  normals: Floats,
  fromFixed: bool,
  pass: Floats,
  weight: f64,
  sums: Changed<Floats>,
): void {
  const across = fromFixed ? BACK : FORTH;
  const movingNormals = fromFixed ? shape.normals : normals;
  const fixedNormals = fromFixed ? normals : shape.normals;
  const share = weight / f64(points.length / 3);
  for (let own = 0; own < points.length; own += 3) {
    for (let k = 0; k < 3; k++) point[k] = dot(pass, across + 4 * k, points, own) + pass[across + 4 * k + 3];
    const other = 3 * nearest(shape);
    const a = fromFixed ? other : own;
    const b = fromFixed ? own : other;
    loadPair(pass, fromFixed ? shape.points : points, a, fromFixed ? points : shape.points, b);
    for (let k = 0; k < 3; k++) normal[k] = pass[SHRINK] * dot(pass, FORTH + 4 * k, movingNormals, a);
    const cosine = dot(normal, 0, fixedNormals, b);
    const length = dot(normal, 0, normal, 0);
    // The plane is the one that was searched for, unless a cloud has none.
    const hasBoth = length + dot(fixedNormals, b, fixedNormals, b) > 1.5;
    if (hasBoth ? !fromFixed : length === 0) for (let k = 0; k < 3; k++) normal[k] = fixedNormals[b + k];
    const height = dot(gap, 0, normal, 0);
    const squared = height * height + SLIP * dot(gap, 0, gap, 0);
    const trust = 1 / (1 + pass[SOFTNESS] * squared);
    sums[MISFIT] += share * (trust * squared + (hasBoth ? NORMAL_GAP * NORMAL_GAP * (1 - cosine * cosine) : 0));
    addEquations(sums, share * trust * trust, SLIP * share * trust * trust);
  }
}

/** Paired points that together have this `weight`. */
export function addLandmarkPairs(
  moving: Floats,
  fixed: Floats,
  pass: Floats,
  weight: f64,
  sums: Changed<Floats>,
): void {
  const share = weight / f64(moving.length / 3);
  for (let k = 0; k < 3; k++) normal[k] = 0;
  for (let at = 0; at < moving.length; at += 3) {
    loadPair(pass, moving, at, fixed, at);
    sums[MISFIT] += share * dot(gap, 0, gap, 0);
    addEquations(sums, 0, share);
  }
}
