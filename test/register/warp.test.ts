import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { centroidOf, gatherPoints } from "../../src/geometry/points.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { ELEMENT_TYPES } from "../../src/mesh/elementTypes.ts";
import { type Mesh, nodesOf, typeOf } from "../../src/mesh/mesh.ts";
import { shapeValues } from "../../src/mesh/shapeFunctions.ts";
import { frameDeterminant } from "../../src/mesh/winding.ts";
import { readWarp, warpMesh, writeWarp } from "../../src/project/warpFile.ts";
import { BUMP } from "../../src/register/mmrep/bumps.ts";
import { strainEnergy } from "../../src/register/mmrep/elasticProbes.ts";
import { applyWarp, invertWarp, stepsAround, type Warp } from "../../src/register/warp/warp.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { expectReady, gapsBetween, hornMesh, hornPatient, largest, posed, randomPose } from "../support/shapes.ts";

const random = seededRandom(1);

/** The same material point of each element, wherever the mesh stands. */
function innerPoints(mesh: Mesh) {
  return Float64Array.from(
    [...mesh.types.keys()].flatMap((e) => {
      const weights = shapeValues(typeOf(mesh, e), [0.15, 0.3, 0.45]);
      return centroidOf(
        gatherPoints(mesh.positions, nodesOf(mesh, e)).map((x, at) => x * weights.length * weights[Math.floor(at / 3)]),
      );
    }),
  );
}

it.each(ELEMENT_TYPES)("carries points inside a $name by its shape functions", (type) => {
  const mesh = gridMesh(type.name, 2);
  const to = mesh.positions.map((x) => x + 0.08 * random());
  const warp: Warp = [{ ...mesh, kind: "nodes", from: mesh.positions, to }];
  expect(
    largest(gapsBetween(applyWarp(warp, innerPoints(mesh)), innerPoints({ ...mesh, positions: to }))),
  ).toBeLessThan(1e-8);
});

describe.each(["auto", "mmrep", "mesh-matching"] as const)("the warp of %s", (method) => {
  const atlas = hornMesh("hex8", 6);
  const { warp, mesh } = drain(morphJob(atlas, posed(hornPatient(), randomPose(2, 1, true)), { method }));
  const probes = new Float64Array(900).map((_, at) => [120, 70, 60][at % 3] * (random() - 0.5));

  it("takes the atlas onto the final mesh", () => {
    const warped = warpMesh(warp, atlas);
    expectReady(warped);
    expect(largest(gapsBetween(warped.positions, mesh.positions))).toBeLessThan(1e-9);
  });

  it("keeps each inner point's place in its element", () => {
    expect(
      largest(gapsBetween(applyWarp(warp, innerPoints(atlas)), innerPoints({ ...atlas, positions: mesh.positions }))),
    ).toBeLessThan(1e-7);
  });

  it("is undone by its inverse, inside the mesh and out", () => {
    expect(largest(gapsBetween(applyWarp(invertWarp(warp), applyWarp(warp, probes)), probes))).toBeLessThan(0.02);
  });

  it("folds space nowhere", () => {
    const frames = new Float64Array(4 * probes.length).map(
      (_, at) => probes[3 * Math.floor(at / 12) + (at % 3)] + ([3, 7, 11].includes(at % 12) ? 1e-4 : 0),
    );
    const moved = applyWarp(warp, frames);
    // Negative throughout, since this patient is a mirror image.
    expect(
      largest(Array.from({ length: 300 }, (_, i) => frameDeterminant(moved, 4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3))),
    ).toBeLessThan(0);
  });

  it("moves points to the same bits once saved and read", () => {
    expect(applyWarp(readWarp({ name: "w", bytes: writeWarp(warp) }), probes)).toEqual(applyWarp(warp, probes));
  });

  it.runIf(method === "mmrep")("moves no grid node by more than a tenth of its cell", () => {
    const { bumps } = stepsAround(warp).find((step) => step.kind === "bumps") ?? { bumps: new Float64Array() };
    const shares = Array.from(
      { length: bumps.length / BUMP },
      (_, b) => Math.hypot(...bumps.subarray(BUMP * b + 4, BUMP * b + 7)) / bumps[BUMP * b + 3],
    );
    expect(largest(shares)).toBeCloseTo(0.1, 9);
  });
});

it("stores no elastic energy in a turn, and the known amount in a stretch", () => {
  expect(strainEnergy(Float64Array.of(0, -1, 0, 1, 0, 0, 0, 0, 1), 0)).toBeCloseTo(0, 12);
  // ε = 1.5 along x, and λ + 2μ = 10/9 at ν = 0.2.
  expect(strainEnergy(Float64Array.of(2, 0, 0, 0, 1, 0, 0, 0, 1), 0)).toBeCloseTo(2.5, 12);
});

describe("a saved warp", () => {
  const bytes = readFileSync(new URL("../fixtures/version-1.warp", import.meta.url));
  const edited = (from: string, to: string) => () =>
    readWarp({ name: "old.warp", bytes: Buffer.from(bytes.toString().replace(from, to)) });

  it("of version 1, with a step of every kind, still moves a point to the same place", () => {
    // Each step shifts this point by a round amount: x + 1, y + 0.5, z + 0.1, x + 0.25, y + 0.125, z + 0.2.
    expect(
      gapsBetween(
        applyWarp(readWarp({ name: "old.warp", bytes }), Float64Array.of(0, 0, 0)),
        Float64Array.of(1.25, 0.625, 0.3),
      )[0],
    ).toBeLessThan(1e-12);
  });

  it("of version 1 still moves the space round its mesh", () => {
    const lastStep = readWarp({ name: "old.warp", bytes }).slice(-1);
    expect([...applyWarp(lastStep, Float64Array.of(100, 0, 0))]).toEqual([100, 0, 7]);
  });

  it("of version 2 still moves what is in and round each bone with that bone", () => {
    const joint = readFileSync(new URL("../fixtures/version-2.warp", import.meta.url));
    const points = Float64Array.of(0.1, 0.1, 0.1, -9, 0, 0, 100.1, 0.1, 0.1, 110, 0, 0);
    const moved = applyWarp(readWarp({ name: "joint.warp", bytes: joint }), points);
    const expected = Float64Array.of(0.1, 2.1, 0.1, -9, 2, 0, 100.1, 0.1, 5.1, 110, 0, 5);
    expect(Math.max(...gapsBetween(moved, expected))).toBeLessThan(1e-9);
  });

  it("is refused by name when it is newer, damaged or something else", () => {
    expect(edited('"version": 1', '"version": 3')).toThrow(/old.warp.*newer/);
    expect(edited("[0, 1, 2, 3]", "[0, 1, 2, 9]")).toThrow(/old.warp.*damaged/);
    expect(edited("]\n}", "")).toThrow(/cut off/);
    expect(edited("atlasmorph-warp", "other")).toThrow(/not a saved warp/);
  });
});
