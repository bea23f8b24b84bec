// The sums of src/jobs/materials/elementMeans.ts.

import { addressOf, Bytes, clear, Fields, Floats, floats, Indices, make, Written } from "../arrays";
import { Cells, nodesOf, typeOf } from "../mesh/cells";
import { greater, lesser, squaredDistance, toIndex } from "../numbers";
import { cornersInside, Mask, readingInside } from "./mask";
import { fromInside, valueAt, Window } from "./window";

/** A `CubeMap` of src/jobs/materials/cubeMaps.ts. */
@unmanaged
export class CubeMap {
  terms: Bytes;
  nodes: Bytes;
  weights: Floats;
  corners: Bytes;
}

@unmanaged
export class Tables {
  /** 3 per node: on the scan's grid, and in its voxel indices. */
  onGrid: Floats;
  inVoxels: Floats;
  /** The Gauss rules of 1, 2, 3 and more points, one after the other. */
  points: Floats;
  weights: Floats;
  /** The law over the usual values, and over all. Each is its first value, its step, and then the entries. */
  usualLaw: Floats;
  wholeLaw: Floats;
}

@unmanaged
export class Integrator {
  window: Window;
  cells: Cells;
  mask: Mask;
  tables: Tables;
  mostPoints: i32;
  /**
   * The element's map, 3 numbers a term: in u, v and w; then at one w, with ∂/∂w; then at one v too, with ∂/∂v and ∂/∂w.
   * Each part has one number to spare, so that it is worked out in pairs.
   */
  solid: Floats;
  sheet: Floats;
  line: Floats;
}

export function makeIntegrator(
  window: Window,
  cells: Fields<Cells>,
  mask: Fields<Mask>,
  tables: Fields<Tables>,
  mostPoints: i32,
): Integrator {
  const integrator = make<Integrator>();
  integrator.window = window;
  integrator.cells = cells;
  integrator.mask = mask;
  integrator.tables = tables;
  integrator.mostPoints = mostPoints;
  integrator.solid = floats(82);
  integrator.sheet = floats(56);
  integrator.line = floats(30);
  return integrator;
}

/** The furthest that any element's nodes are from its first. */
export function largestReach(cells: Fields<Cells>, positions: Floats): f64 {
  let largest: f64 = 0;
  for (let e = 0; e < cells.types.length; e++) {
    const nodes = nodesOf(cells, e);
    for (let k = 1; k < typeOf(cells, e).nodeCount; k++)
      largest = greater(largest, squaredDistance(positions, nodes[0], nodes[k]));
  }
  return sqrt(largest);
}

function lawAt(tables: Tables, value: f64): f64 {
  const usual = tables.usualLaw;
  const table = value >= usual[0] && value <= usual[0] + usual[1] * f64(usual.length - 3) ? usual : tables.wholeLaw;
  const at = (value - table[0]) / table[1];
  const step = lesser(f64(table.length - 4), greater(0, floor(at)));
  const i = 2 + toIndex(step);
  return table[i] + (at - step) * (table[i + 1] - table[i]);
}

/** How many points the axis of the cube gets whose corners differ in `bit`. */
function pointsAlong(integrator: Integrator, map: CubeMap, nodes: Indices, bit: i32): i32 {
  let longest: f64 = 0;
  for (let corner = 0; corner < 8; corner++) {
    if (corner & bit) continue;
    longest = greater(
      longest,
      squaredDistance(integrator.tables.inVoxels, nodes[map.corners[corner]], nodes[map.corners[corner | bit]]),
    );
  }
  // Two points are exact for a linear field, and the kinks between voxels ask for one more to each.
  return max(2, min(integrator.mostPoints, i32(ceil(sqrt(longest)) + 1)));
}

function ruleStart(count: i32): i32 {
  return (count * (count - 1)) >> 1;
}

/** Some voxel round its nodes is outside the bone, so it has a surface to correct. */
function isAtSurface(integrator: Integrator, element: i32): bool {
  const at = integrator.tables.inVoxels;
  const nodes = nodesOf(integrator.cells, element);
  for (let k = 0; integrator.mask.bits.length && k < typeOf(integrator.cells, element).nodeCount; k++)
    if (
      cornersInside(integrator.mask, i32(at[3 * nodes[k]]), i32(at[3 * nodes[k] + 1]), i32(at[3 * nodes[k] + 2])) !==
      255
    )
      return true;
  return false;
}

/** a + t b + t² c, for two values at `a` whose b and c follow at steps of `stride` bytes. */
function quadratic(a: usize, stride: usize, t: v128): v128 {
  return f64x2.add(
    v128.load(a),
    f64x2.mul(t, f64x2.add(v128.load(a + stride), f64x2.mul(t, v128.load(a + 2 * stride)))),
  );
}

/** Its slope in t. */
function slopeOf(a: usize, stride: usize, t: v128): v128 {
  return f64x2.add(v128.load(a + stride), f64x2.mul(f64x2.add(t, t), v128.load(a + 2 * stride)));
}

function integrateLine(integrator: Integrator, count: i32, share: f64, isCorrected: bool, sums: Floats): void {
  const line = addressOf(integrator.line, 0);
  const tables = integrator.tables;
  for (let a = ruleStart(count), end = a + count; a < end; a++) {
    // Each vector is two pairs, xy and yz.
    const u = f64x2.splat(tables.points[a]);
    const vXY = quadratic(line + 80, 24, u);
    const vYZ = quadratic(line + 88, 24, u);
    const wXY = quadratic(line + 160, 24, u);
    const wYZ = quadratic(line + 168, 24, u);
    const crossZX = f64x2.sub(f64x2.mul(vXY, wYZ), f64x2.mul(vYZ, wXY));
    const crossY =
      f64x2.extract_lane(vYZ, 1) * f64x2.extract_lane(wXY, 0) - f64x2.extract_lane(vXY, 0) * f64x2.extract_lane(wYZ, 1);
    const uXY = slopeOf(line, 24, u);
    const determinant =
      f64x2.extract_lane(uXY, 0) * f64x2.extract_lane(crossZX, 1) +
      f64x2.extract_lane(uXY, 1) * crossY +
      f64x2.extract_lane(slopeOf(line + 16, 24, u), 0) * f64x2.extract_lane(crossZX, 0);
    // A flat element has no volume to weigh by, and still gets the mean of its points.
    const weight = share * tables.weights[a] * (abs(determinant) + 1e-30);
    sums[0] += weight;
    let value = valueAt(integrator.window, quadratic(line, 24, u), f64x2.extract_lane(quadratic(line + 16, 24, u), 0));
    if (isNaN(value)) continue;
    sums[4] = greater(sums[4], value);
    const inside = isCorrected ? readingInside(integrator.mask) : 255;
    if (inside !== 255) value = greater(value, fromInside(integrator.window, inside, value));
    sums[1] += weight;
    sums[2] += weight * value;
    sums[3] += weight * lawAt(tables, value);
  }
}

function integrate(integrator: Integrator, map: CubeMap, element: i32, sums: Floats): void {
  const tables = integrator.tables;
  const solid = integrator.solid;
  const sheet = integrator.sheet;
  const line = integrator.line;
  const nodes = nodesOf(integrator.cells, element);
  clear(solid);
  for (let n = 0; n < map.terms.length; n++)
    for (let k = 0; k < 3; k++)
      solid[3 * i32(map.terms[n]) + k] += map.weights[n] * tables.onGrid[3 * nodes[map.nodes[n]] + k];
  const alongU = pointsAlong(integrator, map, nodes, 1);
  const alongV = pointsAlong(integrator, map, nodes, 2);
  const alongW = pointsAlong(integrator, map, nodes, 4);
  const isCorrected = isAtSurface(integrator, element);
  sums[4] = -Infinity;
  for (let c = ruleStart(alongW); c < ruleStart(alongW + 1); c++) {
    const w = f64x2.splat(tables.points[c]);
    for (let i = 0; i < 28; i += 2) {
      v128.store(addressOf(sheet, i), quadratic(addressOf(solid, i), 216, w));
      v128.store(addressOf(sheet, 28 + i), slopeOf(addressOf(solid, i), 216, w));
    }
    for (let b = ruleStart(alongV); b < ruleStart(alongV + 1); b++) {
      const v = f64x2.splat(tables.points[b]);
      for (let i = 0; i < 10; i += 2) {
        v128.store(addressOf(line, i), quadratic(addressOf(sheet, i), 72, v));
        v128.store(addressOf(line, 10 + i), slopeOf(addressOf(sheet, i), 72, v));
        v128.store(addressOf(line, 20 + i), quadratic(addressOf(sheet, 28 + i), 72, v));
      }
      integrateLine(integrator, alongU, tables.weights[b] * tables.weights[c], isCorrected, sums);
    }
  }
}

/**
 * 5 `sums` for each of `elements`, which have one type: its volume; and over what the scan shows, its volume, the
 * integrals of the value and of the law, and the highest value.
 */
export function integrateElements(
  integrator: Integrator,
  map: Fields<CubeMap>,
  elements: Indices,
  sums: Written<Floats>,
): void {
  for (let i = 0; i < elements.length; i++)
    integrate(integrator, map, elements[i], changetype<Floats>(addressOf(sums, 5 * i)));
}
