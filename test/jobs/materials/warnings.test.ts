import { describe, expect, it } from "vitest";
import { chain, scaling, translation } from "../../../src/geometry/affine.ts";
import type { Vec3 } from "../../../src/geometry/vec3.ts";
import type { MaterialsOptions } from "../../../src/jobs/materials/options.ts";
import { builtinAtlas, builtinSurface } from "../../../src/samples/builtins.ts";
import { syntheticScan } from "../../../src/samples/syntheticScan.ts";
import { expectClose } from "../../io/support.ts";
import { scanOf } from "../../support/scans.ts";

import { around, CUBE, map, moduliOf, moved, ramp } from "./support.ts";

describe("what must not pass in silence", () => {
  const owned = {
    ...CUBE,
    materials: [
      { name: "Bone", youngsModulus: 7000, poissonsRatio: 0.3, elements: Uint32Array.from(CUBE.types.keys()) },
    ],
  };

  it("leaves elements outside the scan their material, in a set", () => {
    const { mesh, report } = map(owned, around(ramp, 8));
    expect([report.ok, report.materials.outside, moduliOf(mesh)[8]]).toEqual([true, 4, 7000]);
    expect(mesh.elementSets).toEqual([{ name: "OUTSIDE_SCAN", members: Uint32Array.of(4, 5, 6, 7) }]);
    expect(Object.keys(moduliOf(map(CUBE, around(ramp, 8)).mesh))).toHaveLength(8);
  });

  it.each([
    ["off-scan", moved(owned, translation([500, 0, 0])), around(ramp), [505, 5, 5]],
    ["off-scan", owned, around(([x, y, z]) => (Math.min(x, y, z) > 4 ? -1000 : 900)), [7.5, 7.5, 7.5]],
    ["metal", owned, around(([x, y, z]) => (x > 7 && y < 3 && z < 3 ? 3071 : 400)), [7.5, 2.5, 2.5]],
    ["not-ct", owned, around(() => 75), [5, 5, 5]],
  ])("warns of %s, with the place", (kind, mesh, scan, place) => {
    const { ok, verdict, warnings } = map(mesh, scan).report;
    expect([ok, verdict.startsWith("Do not use"), warnings[0].kind]).toEqual([false, true, kind]);
    expectClose(warnings[0].place, place, 1e-9);
  });

  it("leaves a disc its materials, unless its set is named", () => {
    const { mesh } = builtinAtlas("spine-segment-coarse");
    const scan = scanOf([4, 4, 4], chain(translation([-1.5, -1.5, -1.5]), scaling(200)), () => 300);
    const named = (options?: MaterialsOptions) =>
      map(mesh, scan, options).mesh.materials?.map(({ youngsModulus }) => youngsModulus);
    expect(named()).toEqual([4.2, 1, expect.any(Number)]);
    expect(named({ sets: ["nucleus"] })).toEqual([100, 12000, 4.2, expect.any(Number)]);
  });
});

describe("a mesh that is off its bone", () => {
  const { mesh } = builtinAtlas("vertebra-coarse");
  const { scan } = syntheticScan(builtinSurface("vertebra"), 1e6);
  const warningsAt = (by: Vec3) => map(moved(mesh, translation(by)), scan).report.warnings;

  it.each([[[3, 0, 0]], [[0, -2, 2]], [[-4, 5, 3]]] as Vec3[][])("by %j mm is told the way back", (by) => {
    const [{ kind, message }] = warningsAt(by);
    expect(kind).toBe("off-scan");
    const back = message.match(/shifted by \((.*)\) mm/)?.[1].split(", ") ?? [];
    expect(back).toHaveLength(3);
    for (const [k, part] of back.entries()) expect(Math.abs(Number(part) + by[k])).toBeLessThan(0.6);
  });

  it("is found in metres too", () => {
    const inMetres = moved(mesh, chain(translation([0, 0, 4]), scaling(0.001)));
    expect(map(inMetres, scan).report.verdict).toMatch(/^Do not use.*does not lie on the scan's bone/);
  });

  it("by less than a voxel, or not at all, draws no warning", () => {
    expect([...warningsAt([0, 0, 0]), ...warningsAt([0.5, 0, 0.5])]).toEqual([]);
  });
});
