import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { scaling } from "../../src/geometry/affine.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { faceCoefficients, outerFaces, tessellate } from "../../src/hermite/faces.ts";
import { project, rmsBetween } from "../../src/hermite/fit/projection.ts";
import { coefficientsOf, evaluate } from "../../src/hermite/hermiteMesh.ts";
import { hermiteFitJob } from "../../src/jobs/hermite/hermiteFit.ts";
import type { FitStart, HermiteFitOptions } from "../../src/jobs/hermite/options.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { muscleSlices } from "../../src/samples/muscleSlices.ts";
import { syntheticPatient } from "../../src/samples/syntheticPatient.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { hornMesh, hornPatient, mapPoints, posed, randomPose } from "../support/shapes.ts";
import { cubes, muscle, shaken } from "./support.ts";

const CYLINDER: FitStart = { design: { name: "cylinder", along: 6, around: 6 } };
const fitted = (start: FitStart, data = muscleSlices(), options?: HermiteFitOptions) =>
  drain(hermiteFitJob(start, data, options));
const cloud = (positions: Float64Array) => ({ name: "cloud", positions, triangles: new Uint32Array() });
const patchesOf = (mesh: ReturnType<typeof cubes>) => faceCoefficients(outerFaces(mesh), coefficientsOf(mesh));

describe("face fitting", () => {
  it("projects points of the faces onto themselves", () => {
    const patches = patchesOf(muscle());
    const random = seededRandom(3);
    const points = Float64Array.from(
      Array.from({ length: 300 }, (_, i) =>
        evaluate(patches, i % 30, [0.1 + 0.8 * random(), 0.1 + 0.8 * random()]),
      ).flat(),
    );
    expect(rmsBetween(points, project(patches, points).foot)).toBeLessThan(1e-4);
  });

  it("recovers a shape that its elements can take", () => {
    const data = cloud(tessellate(patchesOf(shaken(cubes(1), 0.08)), 12).positions);
    const { report } = fitted({ hermite: cubes(1) }, data, { align: false, sobolev: [0, 0, 0, 0, 0], rounds: 20 });
    expect(report.rms).toBeLessThan(report.firstRms / 50);
  });

  it.each(["tricubic", "bicubic-linear", "bicubic"] as const)(
    "fits slices with %s elements, down to their noise",
    (basis) => {
      const { report } = fitted({ design: { ...CYLINDER.design, basis } });
      expect(report).toMatchObject({ ok: true, ready: true });
      expect(report.rms).toBeLessThan(0.45);
      expect(report.firstRms).toBeGreaterThan(1.5);
    },
  );

  it("fits a sheet that wraps round a bone", () => {
    const slab = skinSurface(gridMesh("hex8", 12));
    const positions = mapPoints(slab.positions, (x, y, z) => [
      15 * x,
      (40 + 0.8 * z) * Math.sin((y - 6) / 6),
      (40 + 0.8 * z) * Math.cos((y - 6) / 6),
    ]);
    const { report } = fitted({ design: { name: "sheet", along: 4 } }, { ...slab, positions });
    expect(report).toMatchObject({ ok: true, elements: { tricubic: 40 } });
    expect(report.rms).toBeLessThan(report.firstRms / 3);
  });

  it("finds the pose and size of the data for blocks", () => {
    const { report } = fitted({ blocks: hornMesh("hex8", 2) }, posed(hornPatient(), randomPose(4, 3)));
    expect(report.ok).toBe(true);
    expect(report.rms).toBeLessThan(1);
    expect(report.notes.join()).toMatch(/moved onto the data/);
  });

  it("does not fold on a femur, whose head and condyles stand off the axis", () => {
    const { report } = fitted({ design: { name: "cylinder" } }, syntheticPatient().surface);
    expect(report).toMatchObject({ ok: true, elements: { tricubic: 128 } });
    expect(report.rms).toBeLessThan(1);
  });

  it("gains by refinement, loses by smoothing, and gives the same in metres and again", () => {
    const usual = fitted(CYLINDER);
    expect(fitted(CYLINDER, undefined, { refine: 6 }).report.rms).toBeLessThan(0.97 * usual.report.rms);
    expect(fitted(CYLINDER, undefined, { sobolev: [5, 5, 5, 5, 5] }).report.rms).toBeGreaterThan(2 * usual.report.rms);
    expect((1000 * fitted(CYLINDER, posed(muscleSlices(), scaling(0.001))).report.rms) / usual.report.rms).toBeCloseTo(
      1,
      1,
    );
    expect(fitted(CYLINDER).hermite).toEqual(usual.hermite);
  });

  it("streams each round, and calls a poor fit poor", () => {
    const seen: number[] = [];
    const job = hermiteFitJob({ hermite: cubes(1) }, muscleSlices(), {
      align: false,
      sobolev: [1e5, 1e5, 1e5, 1e5, 1e5],
      rounds: 2,
    });
    const { report } = drain(job, ({ fraction }) => seen.push(fraction));
    expect(seen).toHaveLength(report.history.length);
    expect(seen).toEqual(seen.toSorted());
    expect(report).toMatchObject({ ok: false, verdict: expect.stringMatching(/fit is poor/) });
  });

  it("refuses what cannot be fitted", () => {
    expect(() => fitted(CYLINDER, cloud(muscleSlices().positions.slice(0, 3 * 48)))).toThrow(/cloud: .*one plane/);
    expect(() => fitted({ blocks: gridMesh("tet4") })).toThrow(/not 8-node hexahedra/);
    expect(() => fitted({ design: { name: "sheet", around: 7 } })).toThrow(/even number/);
    expect(() => fitted(CYLINDER, undefined, { sobolev: [1, 2] })).toThrow(/Give 5 numbers/);
  });
});
