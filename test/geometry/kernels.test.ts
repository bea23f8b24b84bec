import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { GENERATED, generate } from "../../scripts/build-kernels.js";
import { Heap, heapFor, kernels } from "../../src/base/kernels.ts";
import { distanceBetween } from "../../src/geometry/points.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { measureTriangles } from "../../src/geometry/triangles.ts";
import { pointTriangles, TriangleTree } from "../../src/geometry/triangleTree.ts";
import { groupByKey } from "../../src/mesh/adjacency.ts";

it("ships the kernels as their source builds them (or run `npm run build:kernels`)", async () => {
  expect((await generate()) === readFileSync(GENERATED, "utf8").replaceAll("\r", "")).toBe(true);
});

describe("a heap", () => {
  const ones = new Float32Array([1, 1, 1, 0]);

  it("frees what a call took, even one that fails", () => {
    const heap = new Heap(2 ** 17);
    const before = heap.room;
    expect(heap.kernels.innerProduct(ones, ones)).toBe(3);
    expect(() => heap.kernels.twinHalfEdges(Uint32Array.of(0, 1, 2), 1e6)).toThrow(/not enough memory/);
    expect(heap.room).toBe(before);
  });

  it("works on its own arrays in place, and copies others back", () => {
    const heap = heapFor(64);
    const own = heap.keep(Float32Array, 4);
    const other = new Float32Array(4);
    heap.kernels.addScaled(own, own, 2, ones);
    heap.kernels.addScaled(other, own, 1, ones);
    expect([...own, ...other]).toEqual([2, 2, 2, 0, 3, 3, 3, 0]);
  });

  it("takes any list of numbers for what it only reads", () => {
    expect(kernels.innerProduct([1, 2, 3, 0], Float64Array.of(1, 1, 1, 0))).toBe(6);
  });

  it("is made larger for a kernel that needs far more than it was given", () => {
    expect([...kernels.twinHalfEdges(Uint32Array.of(0, 1, 2, 2, 1, 3), 5e6)]).toEqual([-1, 3, -1, 1, -1, -1]);
    expect([...groupByKey(Int32Array.of(2, -1, 0, 2), 3).items]).toEqual([2, 0, 3]);
  });

  it("is given back, so that far more can be made than fit in the address space", () => {
    const corners = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0);
    const first = new TriangleTree(corners, Uint32Array.of(0, 1, 2));
    for (let i = 0; i < 400; i++) heapFor(2 ** 26).keep(Uint8Array, 1);
    expect([...first.distances(Float64Array.of(0, 0, 2))]).toEqual([2]);
  });
});

describe("a tree's boxes in single precision", () => {
  const random = seededRandom(8);

  it.each([
    { size: 1e-9, offset: 0 },
    { size: 1e12, offset: 0 },
    { size: 1, offset: 1e7 },
  ])("lose no closest point at a size of $size, $offset from the origin", ({ size, offset }) => {
    // Clusters far finer than single precision can tell apart, in a shape a million times as large.
    const centres = new Float64Array(30).map(() => offset + size * random());
    const cloud = (count: number) =>
      new Float64Array(3 * count).map((_, at) => centres[at % 30] + 1e-8 * size * random());
    const points = cloud(400);
    const queries = cloud(100);
    const nearest = (i: number) =>
      Math.min(...Array.from({ length: 400 }, (_, j) => distanceBetween(points, j, queries, i)));
    const found = new TriangleTree(points, pointTriangles(400)).distances(queries);
    expect([...found]).toEqual([...found].map((_, i) => nearest(i)));
  });

  it("have room for any layout of triangles, and for every search", () => {
    // Each cut takes off one point, which makes the most nodes and the longest paths.
    const count = 120_000;
    const points = new Float64Array(3 * count).map(
      (_, at) => (at % 3 === (at / 3) % 3 ? 0.5 ** (at % 31) : 0) + Math.floor(at / 90),
    );
    const tree = new TriangleTree(points, pointTriangles(count));
    expect(tree.distances(points).every((gap) => gap === 0)).toBe(true);
    expect(tree.findCrossing(points, 0)).toBeUndefined();
  });

  it("spread samples by area, over more than one batch", () => {
    const corners = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 5, 3, 0, 5, 0, 1, 5);
    const tree = new TriangleTree(corners, Uint32Array.of(0, 1, 2, 3, 4, 5));
    const { points, normals } = tree.sample(40_000);
    expect(tree.area).toBe(measureTriangles(corners, tree.triangles).area);
    expect(points.filter((value, at) => at % 3 === 2 && value > 1).length).toBe(30_000);
    expect(normals.every((value, at) => value === Number(at % 3 === 2))).toBe(true);
    expect(Math.max(...tree.distances(points))).toBeLessThan(1e-12);
  });
});
