// The sums of src/jobs/materials/elementMeans.ts.

import { addressOf, Bytes, clear, Fields, Floats, floats, Indices, make, Written } from "../arrays";
import { Cells, nodesOf, typeOf } from "../mesh/cells";
import { greater, lesser, squaredDistance } from "../numbers";
import { cornersInside, Mask } from "./mask";
import { cell, fromInside, valueAt, Window } from "./window";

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
  /** The element's map, 3 numbers a term: in u, v and w; then at one w, with ∂/∂w; then at one v too, with ∂/∂v and ∂/∂w. */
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
  integrator.solid = floats(81);
  integrator.sheet = floats(54);
  integrator.line = floats(27);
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
  const i = 2 + i32(step);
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

function integrateLine(integrator: Integrator, count: i32, share: f64, isCorrected: bool, sums: Floats): void {
  const c = integrator.line;
  for (let a = ruleStart(count), end = a + count; a < end; a++) {
    const u = integrator.tables.points[a];
    const vx = c[9] + u * (c[12] + u * c[15]);
    const vy = c[10] + u * (c[13] + u * c[16]);
    const vz = c[11] + u * (c[14] + u * c[17]);
    const wx = c[18] + u * (c[21] + u * c[24]);
    const wy = c[19] + u * (c[22] + u * c[25]);
    const wz = c[20] + u * (c[23] + u * c[26]);
    const determinant =
      (c[3] + 2 * u * c[6]) * (vy * wz - vz * wy) +
      (c[4] + 2 * u * c[7]) * (vz * wx - vx * wz) +
      (c[5] + 2 * u * c[8]) * (vx * wy - vy * wx);
    // A flat element has no volume to weigh by, and still gets the mean of its points.
    const weight = share * integrator.tables.weights[a] * (abs(determinant) + 1e-30);
    sums[0] += weight;
    let value = valueAt(
      integrator.window,
      c[0] + u * (c[3] + u * c[6]),
      c[1] + u * (c[4] + u * c[7]),
      c[2] + u * (c[5] + u * c[8]),
    );
    if (isNaN(value)) continue;
    sums[4] = greater(sums[4], value);
    const inside = isCorrected ? cornersInside(integrator.mask, cell[0], cell[1], cell[2]) : 255;
    if (inside !== 255) value = greater(value, fromInside(integrator.window, inside, value));
    sums[1] += weight;
    sums[2] += weight * value;
    sums[3] += weight * lawAt(integrator.tables, value);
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
    const w = tables.points[c];
    for (let i = 0; i < 27; i++) {
      sheet[i] = solid[i] + w * (solid[27 + i] + w * solid[54 + i]);
      sheet[27 + i] = solid[27 + i] + 2 * w * solid[54 + i];
    }
    for (let b = ruleStart(alongV); b < ruleStart(alongV + 1); b++) {
      const v = tables.points[b];
      for (let i = 0; i < 9; i++) {
        line[i] = sheet[i] + v * (sheet[9 + i] + v * sheet[18 + i]);
        line[9 + i] = sheet[9 + i] + 2 * v * sheet[18 + i];
        line[18 + i] = sheet[27 + i] + v * (sheet[36 + i] + v * sheet[45 + i]);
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
