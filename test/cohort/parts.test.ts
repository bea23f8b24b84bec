import { expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { fitSimilarity, transformPoints } from "../../src/geometry/affine.ts";
import { symmetricEigen } from "../../src/geometry/dense.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { innerProduct } from "../../src/geometry/vectors.ts";
import { readSurface } from "../../src/io/read.ts";
import { gatherStatistics } from "../../src/jobs/cohort/gather.ts";
import { morphPatient } from "../../src/jobs/cohort/morphPatient.ts";
import { listPatients, shardOf } from "../../src/jobs/cohort/patients.ts";
import { runPool } from "../../src/jobs/cohort/pool.ts";
import { packSample, unpackSample } from "../../src/jobs/cohort/sample.ts";
import { shapeModes } from "../../src/jobs/cohort/shapeModes.ts";
import { classShares } from "../../src/jobs/cohort/statistics.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { jrHistogram } from "../../src/quality/histogram.ts";
import { cohortPage } from "../../src/report/cohortPage.ts";
import { gapsBetween, largest, mapPoints, randomPose } from "../support/shapes.ts";
import { HORN, hornFile } from "./horns.ts";

it("names patients by their stems, and keeps clashing ones, pairs and clutter apart", () => {
  const files = "a.nii.gz b.seg.nrrd c.node c.ele d.nhdr d.raw.gz e.stl E.ply f.stl F.stl ._e.stl notes.pdf lone.ele";
  const { patients, notes } = listPatients(files.split(" "));
  expect(patients.map(({ name }) => name).join(" ")).toBe("E.ply F.stl-2 a b c d e.stl f.stl-8 lone");
  expect(notes.join(" ")).toMatch(/notes\.pdf.*4 files share a stem/);
});

it.each([0, 1])("covers every patient once with shards counted from %i", (first) => {
  const items = [0, 1, 2, 3, 4, 5, 6];
  expect([0, 1, 2].flatMap((i) => shardOf(items, first + i, 3)).sort()).toEqual(items);
});

it("starts no more work after a lane fails", async () => {
  const started: number[] = [];
  const work = async (_: string, item: number) => {
    if (started.push(item) === 1) throw new Error("The disk is full.");
    await new Promise(setImmediate);
  };
  await expect(runPool(["a", "b"], [1, 2, 3, 4], work)).rejects.toThrow("full");
  await new Promise(setImmediate);
  expect(started).toEqual([1, 2]);
});

it("sorts ratios into five classes", () => {
  expect(classShares(jrHistogram([-1, 0.19, 0.21, 0.5, 0.79, 0.81, 1, 1]))).toEqual([2, 1, 1, 1, 3].map((n) => n / 8));
});

it("finds the modes that a full eigendecomposition gives, whatever the shapes' poses", () => {
  const random = seededRandom(3);
  const shapes = Array.from({ length: 30 }, (_, seed) => {
    const weights = Array.from({ length: 14 }, (_, k) => (random() - 0.5) * 4 * 0.7 ** k);
    const wave = (x: number, y: number) =>
      weights.reduce((sum, w, k) => sum + w * Math.cos((k + 1) * (x / 20 + y / 9)), 0);
    return transformPoints(
      randomPose(seed),
      mapPoints(HORN.positions, (x, y, z) => [x, y, z + wave(x, y)]),
    );
  });
  const { mean, modes } = shapeModes(HORN.positions, shapes.length, (i) => shapes[i]);
  const deviations = shapes.map((shape) =>
    transformPoints(fitSimilarity(shape, mean, true), shape).map((x, i) => x - mean[i]),
  );
  const { values } = symmetricEigen(
    deviations.flatMap((a) => deviations.map((b) => innerProduct(a, b) / 29)),
    30,
  );
  expect(modes).toHaveLength(5);
  modes.forEach(({ vector, share }, k) => {
    expect(innerProduct(vector, vector) / values[k]).toBeCloseTo(1, 3);
    expect(share).toBeCloseTo(values[k] / values.reduce((a, b) => a + b), 3);
  });
});

it.each([1, 4])("finds no mode among %i copies of one shape", (count) => {
  const { mean, modes } = shapeModes(HORN.positions, count, (i) => transformPoints(randomPose(i), HORN.positions));
  expect(modes).toEqual([]);
  expect(largest(gapsBetween(mean, HORN.positions))).toBeLessThan(1e-9);
});

it("takes the same shape from a mirrored result in either frame", () => {
  const { surface } = readSurface(hornFile("left.stl", 1, 1.1, true));
  const [a, b] = (["patient", "atlas"] as const).map((frame) =>
    Float64Array.from(unpackSample(HORN, packSample(drain(morphJob(HORN, surface, { frame })))).shape),
  );
  expect(largest(gapsBetween(a, b))).toBeLessThan(1e-4);
});

it("maps how often each element was repaired, over the ready meshes alone", () => {
  const plan = { atlases: [HORN], options: {} };
  const { row, sample = new Uint8Array() } = morphPatient(plan, { file: "a.stl", name: "a" }, () =>
    readSurface(hornFile("a.stl", 1)),
  );
  const repaired = sample.slice();
  new Float32Array(repaired.buffer).fill(1, -1);
  const rows = [row, { ...row, name: "b" }, { ...row, name: "c", status: "doubtful" as const }];
  const statistics = gatherStatistics(plan, rows, ({ name }) => (name === "a" ? sample : repaired));
  expect([...statistics[0].repairShare.slice(-2)]).toEqual([0, 0.5]);
  expect(cohortPage(rows, statistics, { subject: "", settings: [], inputs: [] })).toContain("Where repairs happen");
});
