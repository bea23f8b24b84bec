import { type Heap, heapFor } from "../../base/kernels.ts";
import type { Address } from "../../base/kernelTypes.ts";
import { boundingBox } from "../../geometry/points.ts";
import { cubeRoot } from "../../geometry/portable.ts";
import { type Samples, thinSamples } from "../../geometry/triangles.ts";
import { TREE_BYTES } from "../../geometry/triangleTree.ts";
import { length, subtract } from "../../geometry/vec3.ts";

/** Cells in the cache of nearest samples. They come out finer than the samples are spaced, which point-to-plane error forgives. */
const CACHE_CELLS = 400_000;

/** Samples that answer "which is nearest?" roughly and fast: the answer for each cell of a grid is found once. */
export class SampledShape implements Samples {
  readonly points: Float64Array;
  readonly normals: Float64Array;
  readonly heap: Heap;
  readonly address: Address<"SampledShape">;
  private readonly thinned: Map<number, Samples> = new Map();

  /** It takes at most 65,535 samples. */
  constructor({ points, normals }: Samples) {
    this.points = points;
    this.normals = normals;
    const { min, max } = boundingBox(points);
    const margin = 0.08 * length(subtract(max, min));
    const sides = subtract(max, min).map((side) => side + 2 * margin);
    const perUnit = cubeRoot(CACHE_CELLS / (sides[0] * sides[1] * sides[2]));
    const low = min.map((value) => value - margin);
    const cells = sides.map((side) => Math.ceil(side * perUnit) || 1);
    this.heap = heapFor(2 * cells[0] * cells[1] * cells[2] + 2 * points.byteLength + (TREE_BYTES * points.length) / 3);
    this.address = this.heap.kernels.makeSampledShape(points, normals, low, cells, perUnit);
  }

  /** `thinSamples` of it, which is kept for the next pass. */
  some(count: number): Samples {
    const samples = this.thinned.get(count) ?? thinSamples(this, count);
    this.thinned.set(count, samples);
    return samples;
  }
}
