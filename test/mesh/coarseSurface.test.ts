import { expect, it } from "vitest";
import { measureTriangles } from "../../src/geometry/triangles.ts";
import { TriangleTree } from "../../src/geometry/triangleTree.ts";
import { coarseSurface } from "../../src/mesh/coarseSurface.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { gridMesh } from "../support/gridMesh.ts";

it("stands in for a dense surface with far fewer triangles, no holes, and nothing a cell away", () => {
  const { positions, ...cube } = skinSurface(gridMesh("hex8", 30));
  const ball = {
    ...cube,
    positions: positions.map((x, at) => {
      const [a, b, c] = positions.subarray(at - (at % 3));
      return (50 * (x - 15)) / Math.hypot(a - 15, b - 15, c - 15);
    }),
  };
  const coarse = coarseSurface(ball, 8);
  const areaOf = (surface) => measureTriangles(surface.positions, surface.triangles).area;
  expect(coarse.triangles.length).toBeLessThan(ball.triangles.length / 10);
  expect(areaOf(coarse) / areaOf(ball)).toBeCloseTo(1, 1);
  expect(Math.max(...new TriangleTree(coarse.positions, coarse.triangles).distances(ball.positions))).toBeLessThan(1);
});
