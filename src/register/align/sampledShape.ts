import { boundingBox } from "../../geometry/points.ts";
import { cubeRoot } from "../../geometry/portable.ts";
import type { Samples } from "../../geometry/triangles.ts";
import { pointTriangles, TriangleTree } from "../../geometry/triangleTree.ts";
import { length, subtract } from "../../geometry/vec3.ts";

/** Cells in the cache of nearest samples. They come out finer than the samples are spaced, which point-to-plane error forgives. */
const CACHE_CELLS = 400_000;

/** Samples that answer "which is nearest?" roughly and fast: the answer for each cell of a grid is found once. */
export class SampledShape implements Samples {
  readonly points: Float64Array;
  readonly normals: Float64Array;
  private readonly tree: TriangleTree;
  private readonly low: Float64Array;
  private readonly cells: Int32Array;
  private readonly perUnit: number;
  /** Per cell, 1 + the nearest sample; 0 until asked for. */
  private readonly known: Uint16Array;
  private readonly centre: Float64Array = new Float64Array(3);

  /** It takes at most 65,535 samples. */
  constructor({ points, normals }: Samples) {
    this.points = points;
    this.normals = normals;
    this.tree = new TriangleTree(points, pointTriangles(points.length / 3));
    const { min, max } = boundingBox(points);
    const margin = 0.08 * length(subtract(max, min));
    const sides = subtract(max, min).map((side) => side + 2 * margin);
    this.perUnit = cubeRoot(CACHE_CELLS / (sides[0] * sides[1] * sides[2]));
    this.low = Float64Array.from(min, (value) => value - margin);
    this.cells = Int32Array.from(sides, (side) => Math.ceil(side * this.perUnit));
    this.known = new Uint16Array(this.cells[0] * this.cells[1] * this.cells[2]);
  }

  nearest(point: Float64Array): number {
    const { low, cells, perUnit, centre, known } = this;
    let cell = 0;
    for (let k = 0; k < 3; k++) {
      const index = Math.min(Math.max(Math.floor((point[k] - low[k]) * perUnit), 0), cells[k] - 1) | 0;
      centre[k] = low[k] + (index + 0.5) / perUnit;
      cell = cell * cells[k] + index;
    }
    if (known[cell] === 0) known[cell] = 1 + this.tree.closest(centre, 0);
    return known[cell] - 1;
  }
}
