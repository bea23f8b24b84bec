import { type Heap, heapFor } from "../base/kernels.ts";
import type { Address } from "../base/kernelTypes.ts";
import type { Samples } from "./triangles.ts";
import type { Vec3 } from "./vec3.ts";

/** The most that a tree takes for each triangle, while it is built and searched. */
export const TREE_BYTES = 104;
/** Points go to the kernels in batches of this many, which any heap has room for. */
const BATCH = 16_384;
const NO_HINTS = new Int32Array();

/** Each point as a triangle of no size, so that a tree can hold a cloud. */
export function pointTriangles(count: number): Uint32Array {
  return new Uint32Array(3 * count).map((_, i) => i / 3);
}

/** A box tree over triangles, from kernels/tree. It keeps `positions` by reference: move them and `refit`. */
export class TriangleTree {
  readonly positions: Float64Array;
  readonly triangles: Uint32Array;
  /** The last answer: the point's x, y and z, its weights on the second and third vertex, its squared distance. */
  readonly found: Float64Array;
  /** Triangles, leaf by leaf: neighbours in space mostly follow each other. */
  readonly order: Int32Array;
  /** Where it lies, for other kernels that search it. */
  readonly heap: Heap;
  readonly address: Address<"Tree">;

  /** Needs at least one triangle. */
  constructor(positions: Float64Array, triangles: Uint32Array) {
    this.positions = positions;
    this.triangles = triangles;
    this.heap = heapFor(2 * positions.byteLength + (TREE_BYTES * triangles.length) / 3);
    const { kernels } = this.heap;
    this.address = kernels.buildTree(positions, triangles);
    this.found = kernels.foundOf(this.address);
    this.order = kernels.orderOf(this.address);
  }

  refit(): void {
    this.heap.kernels.positionsOf(this.address).set(this.positions);
    this.heap.direct.refit(this.address);
  }

  /**
   * The triangle closest to point `index` of `points`; the rest is in `found`. The search starts from triangle `hint`,
   * or from the last answer if that is −1. Any hint gives the same distance.
   */
  closest(points: Float64Array, index: number, hint: number = -1): number {
    return this.heap.direct.closest(
      this.address,
      points[3 * index],
      points[3 * index + 1],
      points[3 * index + 2],
      hint,
    );
  }

  /** Distance from each of `points`. Fastest when neighbours follow each other, or with a triangle to start from for each. */
  distances(points: Float64Array, hints: Int32Array = NO_HINTS): Float64Array {
    const result = new Float64Array(points.length / 3);
    for (let from = 0, to = BATCH; from < result.length; from = to, to += BATCH)
      this.heap.kernels.distancesTo(
        this.address,
        points.subarray(3 * from, 3 * to),
        hints.subarray(from, to),
        result.subarray(from, to),
      );
    return result;
  }

  /**
   * Whether the ray from `origin` along `direction` meets a triangle. With `counts`, only one for which that is true;
   * it must not search a tree itself.
   */
  isHitBy(origin: Vec3, direction: Vec3, counts?: (triangle: number) => boolean): boolean {
    const { address, heap } = this;
    heap.direct.castRay(address, ...origin, ...direction);
    for (let hit = heap.direct.nextHit(address); hit >= 0; hit = heap.direct.nextHit(address))
      if (counts?.(hit) ?? true) return true;
    return false;
  }

  get area(): number {
    return this.heap.direct.areaOf(this.address);
  }

  /** `count` points spread evenly by area, with no randomness. Each is near the last, and every k-th of them is evenly spread too. */
  sample(count: number): Samples {
    const points = new Float64Array(3 * count);
    const normals = new Float64Array(3 * count);
    for (let from = 0, to = BATCH; from < count; from = to, to += BATCH)
      this.heap.kernels.sampleByArea(
        this.address,
        count,
        from,
        points.subarray(3 * from, 3 * to),
        normals.subarray(3 * from, 3 * to),
      );
    return { points, normals };
  }

  /** A triangle that passes through another by more than `depth`, and did not with the vertices at `before`. */
  findCrossing(before: Float64Array, depth: number): number | undefined {
    const triangle = this.heap.kernels.findCrossing(this.address, before, depth);
    return triangle < 0 ? undefined : triangle;
  }
}
