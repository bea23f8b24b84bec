import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { seededRandom } from "../../src/geometry/random.ts";
import { TriangleTree } from "../../src/geometry/triangleTree.ts";
import { writeMesh } from "../../src/io/write.ts";
import { reportShapes } from "../../src/jobs/check/shapeReport.ts";
import { ELEMENT_TYPES } from "../../src/mesh/elementTypes.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { type MetricName, measureMetric } from "../../src/quality/metrics.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { hasPython, PYTHON } from "../support/peers.ts";
import { scratchFolder } from "../support/scratch.ts";
import { largest, mapPoints } from "../support/shapes.ts";

const inFolder = scratchFolder();
const reshaped = (mesh: Mesh, map: Parameters<typeof mapPoints>[1]) => ({
  ...mesh,
  positions: mapPoints(mesh.positions, map),
});

it.each(ELEMENT_TYPES)("keeps a block's volume when its inner nodes move, in $name", (type) => {
  const random = seededRandom(type.code);
  const mesh = reshaped(gridMesh(type.name, 2), (...at) =>
    at.map((x) => (at.every((c) => c > 0 && c < 2) ? x + 0.1 * random() : x)),
  );
  const volumes = measureMetric(mesh, "volume");
  expect(volumes.reduce((sum, volume) => sum + volume)).toBeCloseTo(8, 8);
  expect(new Set(volumes).size).toBeGreaterThan(1);
});

it("measures a sheared, stretched brick and a twisted one", () => {
  const sheared = reportShapes(
    reshaped(gridMesh("hex8", 1), (x, y, z) => [x + y, y, 12 * z]),
    "abaqus",
  );
  const expected = {
    jr: 1,
    scaledJacobian: Math.SQRT1_2,
    aspectRatio: 12,
    edgeRatio: 12,
    warpingFactor: 0,
    minAngle: 45,
    maxAngle: 135,
    volume: 12,
  };
  for (const [name, value] of Object.entries(expected))
    expect(sheared.metrics[name as MetricName].mean, name).toBeCloseTo(value, 9);
  expect(sheared.limits.filter(({ elementIds }) => elementIds.length)).toMatchObject([
    { metric: "edgeRatio", elementIds: [1] },
  ]);
  const saddle = reshaped(gridMesh("hex8", 1), (x, y, z) => [x, y, z + 0.2 * z * (x ^ y)]);
  expect(measureMetric(saddle, "warpingFactor")[0]).toBeCloseTo(0.2, 9);
});

it.skipIf(!hasPython("vtk")).each(["tet4", "hex8"] as const)("agrees with vtkMeshQuality on random %s", (type) => {
  const random = seededRandom(2);
  const mesh = reshaped(gridMesh(type, 3), (...at) => at.map((x) => x + 0.35 * random()));
  writeFileSync(inFolder("mesh.vtu"), writeMesh(mesh, "mesh.vtu").files[0].bytes);
  const script = fileURLToPath(new URL("verdict.py", import.meta.url));
  const theirs: Record<string, number[]> = JSON.parse(
    execFileSync(PYTHON, [script, inFolder("mesh.vtu")], { encoding: "utf8" }),
  );
  for (const [name, values] of Object.entries(theirs)) {
    // VTK 9.1 can overlook a hexahedron's longest or shortest edge when it is one of the four upright ones.
    if (type === "hex8" && name === "edgeRatio") continue;
    // Older Verdicts take a hexahedron's volume from its centre alone; ours is the exact integral.
    const tolerance = type === "hex8" && name === "volume" ? 0.02 : 1e-9;
    expect(
      largest(measureMetric(mesh, name as MetricName).map((ours, e) => Math.abs(ours / values[e] - 1))),
      name,
    ).toBeLessThan(tolerance);
  }
});

it("finds where a ring's ends pass through each other, and nothing while they are apart", () => {
  const crossings = (turn: number, depth: number, isExcused = false) => {
    const ring = reshaped(gridMesh("hex8", 12), (x, y, z) => {
      const [angle, radius] = [(turn * x) / 12, 30 - y * (1 + x / 100) + x / 10];
      return [radius * Math.cos(angle), radius * Math.sin(angle), z + x / 7];
    });
    const { positions, triangles } = skinSurface(ring);
    // In one plane, nothing crosses.
    const apart = positions.map((value, at) => (at % 3 === 0 ? 0 : value));
    return new TriangleTree(positions, triangles).findCrossing(isExcused ? positions : apart, depth) !== undefined;
  };
  expect(crossings(6.2, 0)).toBe(false);
  expect(crossings(6.4, 0.1)).toBe(true);
  expect(crossings(6.4, 5)).toBe(false);
  expect(crossings(6.4, 0, true)).toBe(false);
});
