// Whether a mesh would lie better on its bone if it were shifted. Density falls outwards across a bone's surface, so
//   edge(t) = mean over the skin of ρ(p + t − d n) − ρ(p + t + d n)
// is highest at the shift t that puts the skin on it.

import { type Affine, transformPoints } from "../../geometry/affine.ts";
import { gatherPoints } from "../../geometry/points.ts";
import { cubeRoot } from "../../geometry/portable.ts";
import { type Samples, thinSamples } from "../../geometry/triangles.ts";
import { TriangleTree } from "../../geometry/triangleTree.ts";
import { add, pointAt, scale, type Vec3 } from "../../geometry/vec3.ts";
import { indicesWhere, type Mesh } from "../../mesh/mesh.ts";
import { type Scan, ScanSampler, voxelSize } from "../../mesh/scan.ts";
import { boundaryFaces, skinOf, skinPositions } from "../../mesh/skin.ts";
import type { Calibration } from "./result.ts";

export interface Shift {
  /** In the scan's millimetres and axes. */
  by: Vec3;
  /** The mean fall of density across the skin in g/cm³, as the mesh lies and once it is shifted. */
  edge: number;
  shiftedEdge: number;
  /** The share of the shifted skin across which the density falls. */
  onEdge: number;
  /** The d above, in millimetres: no shift much under it can be told from the scan's blur. */
  depth: number;
}

/** Points on the whole skin; and of those that the scan shows, for the whole grid, for its likely shifts and for the refinement. */
const PROBES = { all: 6000, grid: 60, likely: 250, fine: 1500 };
/** The grid has so many steps each way, of this share of the root of the shown area: 2 mm on a vertebra. */
const GRID = { steps: 5, step: 0.018, likely: 100 };
/** The refinement's d is a voxel, or this share of the grid's step if voxels are smaller. */
const FINEST_DEPTH = 0.4;
/** In g/cm³. Fat and air must not make an edge, nor metal outweigh the bone. */
const DENSITY = { least: 0.03, most: 1.2 };
/** In g/cm³. A smaller fall is noise. */
const LEAST_FALL = 0.02;
const NONE: Vec3 = [0, 0, 0];

/** Points spread over the part of a skin that the scan shows, and that part's area. */
function shownSamples(positions: Float64Array, triangles: Uint32Array, scan: Scan): Samples & { area: number } {
  const tree = new TriangleTree(positions, triangles);
  const { points, normals } = tree.sample(PROBES.all);
  const sampler = new ScanSampler(scan);
  const shown = indicesWhere(
    new Uint8Array(PROBES.all).map((_, i) => Number(!Number.isNaN(sampler.at(pointAt(points, i))))),
  );
  const area = (tree.area * shown.length) / PROBES.all;
  return { points: gatherPoints(points, shown), normals: gatherPoints(normals, shown), area };
}

/** Gives the fall of density across each probe at a shift. It is 0 where the scan does not show both sides. */
function fallsAcross(
  { points, normals }: Samples,
  depth: number,
  scan: Scan,
  line: Calibration,
): (by: Vec3) => Float64Array {
  const sampler = new ScanSampler(scan);
  const { toGrid } = sampler;
  const [inner, outer] = [-depth, depth].map((height) =>
    transformPoints(
      toGrid,
      points.map((x, i) => x + height * normals[i]),
    ),
  );
  const densityAt = (grid: Float64Array, i: number, by: number[]): number => {
    const value = sampler.atGrid(grid[3 * i] + by[0], grid[3 * i + 1] + by[1], grid[3 * i + 2] + by[2]);
    return Math.min(Math.max(line.intercept + line.slope * value, DENSITY.least), DENSITY.most);
  };
  const falls = new Float64Array(points.length / 3);
  return ([x, y, z]) => {
    const by = [0, 4, 8].map((row) => toGrid[row] * x + toGrid[row + 1] * y + toGrid[row + 2] * z);
    for (let k = 0; k < falls.length; k++) falls[k] = densityAt(inner, k, by) - densityAt(outer, k, by) || 0;
    return falls;
  };
}

function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / Math.max(values.length, 1);
}

/** The shifts on a grid round `centre`, which comes first. */
function gridRound(centre: Vec3, step: number, steps: number): Vec3[] {
  const shifts = [centre];
  for (let i = -steps; i <= steps; i++)
    for (let j = -steps; j <= steps; j++)
      for (let k = -steps; k <= steps; k++) if (i || j || k) shifts.push(add(centre, scale([i, j, k], step)));
  return shifts;
}

/** The strongest edge first. Equals keep their order. */
function byEdge(shifts: Vec3[], fallsAt: (by: Vec3) => Float64Array): Vec3[] {
  const edges = shifts.map((by) => ({ by, edge: meanOf(fallsAt(by)) }));
  return edges.sort((a, b) => b.edge - a.edge).map(({ by }) => by);
}

/** For the skin of the elements that `bone` flags. Undefined if the scan shows none of it. */
export function findShift(
  mesh: Mesh,
  bone: Uint8Array,
  scan: Scan,
  toScan: Affine,
  line: Calibration,
): Shift | undefined {
  const skin = skinOf(mesh, boundaryFaces(mesh, bone));
  if (skin.triangles.length === 0) return undefined;
  const shown = shownSamples(transformPoints(toScan, skinPositions(skin, mesh.positions)), skin.triangles, scan);
  if (!(shown.area > 0)) return undefined;
  const voxel = cubeRoot(voxelSize(scan).reduce((a, b) => a * b));
  const step = GRID.step * Math.sqrt(shown.area);
  const depth = Math.max(voxel, FINEST_DEPTH * step);
  const rough = (count: number): ((by: Vec3) => Float64Array) =>
    fallsAcross(thinSamples(shown, count), Math.max(depth, step), scan, line);
  const fallsAt = fallsAcross(thinSamples(shown, PROBES.fine), depth, scan, line);
  const edge = meanOf(fallsAt(NONE));
  const likely = byEdge(gridRound(NONE, step, GRID.steps), rough(PROBES.grid)).slice(0, GRID.likely);
  const [guess] = byEdge(likely, rough(PROBES.likely));
  let by = meanOf(fallsAt(guess)) > edge ? guess : NONE;
  for (const share of [1, 1 / 2, 1 / 4, 1 / 8]) [by] = byEdge(gridRound(by, share * step, 1), fallsAt);
  const falls = fallsAt(by);
  return {
    by,
    edge,
    shiftedEdge: meanOf(falls),
    onEdge: meanOf(falls.map((fall) => Number(fall > LEAST_FALL))),
    depth,
  };
}
