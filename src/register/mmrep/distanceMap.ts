import { boundingBox } from "../../geometry/points.ts";
import { cubeRoot } from "../../geometry/portable.ts";
import { triangleNormal } from "../../geometry/triangles.ts";
import type { TriangleTree } from "../../geometry/triangleTree.ts";
import { distance, subtract } from "../../geometry/vec3.ts";
import { foundOnBorder } from "../scene/target.ts";

/** Along the diagonal: about a millimetre on a femur. */
const VOXELS = 400;
/** A round shape gets larger voxels, so that the map stays under this many. */
const MOST_VOXELS = 6e6;
const MARGIN = 0.05;

/** Signed distance to a surface on a grid, positive outside, read by trilinear interpolation. Voxels are filled on first use. */
export class DistanceMap {
  /** After `read`: the distance, then its gradient. */
  readonly value: Float64Array = new Float64Array(4);
  private readonly tree: TriangleTree;
  private readonly border: Uint8Array | undefined;
  private readonly low: number[];
  private readonly size: number[];
  private readonly voxel: number;
  private readonly distances: Float32Array;
  private readonly scratch: Float64Array = new Float64Array(6);
  private readonly within: Float64Array = new Float64Array(3);

  /** `tree` is in the map's own frame. */
  constructor(tree: TriangleTree, border: Uint8Array | undefined) {
    const { min, max } = boundingBox(tree.positions);
    const diagonal = distance(min, max);
    const sides = subtract(max, min).map((side) => side + 2 * MARGIN * diagonal);
    this.tree = tree;
    this.border = border;
    this.voxel = Math.max(diagonal / VOXELS, cubeRoot((sides[0] * sides[1] * sides[2]) / MOST_VOXELS));
    this.low = min.map((low) => low - MARGIN * diagonal);
    this.size = sides.map((side) => Math.ceil(side / this.voxel) + 1);
    this.distances = new Float32Array(this.size[0] * this.size[1] * this.size[2]).fill(Number.NaN);
  }

  private fill(index: number): number {
    const { scratch, tree, size } = this;
    for (let k = 0, rest = index; k < 3; rest = Math.floor(rest / size[k++]))
      scratch[k] = this.low[k] + this.voxel * (rest % size[k]);
    const triangle = tree.closest(scratch, 0);
    triangleNormal(tree.positions, tree.triangles, triangle, scratch, 3);
    let height = 0;
    for (let k = 0; k < 3; k++) height += (scratch[k] - tree.found[k]) * scratch[3 + k];
    // A cloud has no inside, and nor has the space past an open border.
    const inside = height < 0 && !foundOnBorder(tree, triangle, this.border);
    this.distances[index] = (inside ? -1 : 1) * Math.sqrt(tree.found[5]);
    return this.distances[index];
  }

  private at(index: number): number {
    const known = this.distances[index];
    return Number.isNaN(known) ? this.fill(index) : known;
  }

  /** Sets `value` for a point (x, y, z). Outside the map, the distance to its box is added. */
  read(point: Float64Array): void {
    const { size, voxel, within, value } = this;
    let first = 0;
    let outside = 0;
    for (let k = 2; k >= 0; k--) {
      const place = (point[k] - this.low[k]) / voxel;
      const clamped = Math.min(Math.max(place, 0), size[k] - 1.001);
      within[k] = clamped - Math.floor(clamped);
      first = first * size[k] + Math.floor(clamped);
      outside += Math.abs(place - clamped) * voxel;
    }
    const row = size[0];
    const slab = size[0] * size[1];
    value.fill(0);
    for (let edge = 0; edge < 4; edge++) {
      const index = first + (edge & 1) * row + (edge >> 1) * slab;
      const start = this.at(index);
      const rise = this.at(index + 1) - start;
      const middle = start + within[0] * rise;
      const wy = edge & 1 ? within[1] : 1 - within[1];
      const wz = edge >> 1 ? within[2] : 1 - within[2];
      value[0] += wy * wz * middle;
      value[1] += (wy * wz * rise) / voxel;
      value[2] += ((edge & 1 ? wz : -wz) * middle) / voxel;
      value[3] += ((edge >> 1 ? wy : -wy) * middle) / voxel;
    }
    value[0] += value[0] < 0 ? -outside : outside;
  }
}
