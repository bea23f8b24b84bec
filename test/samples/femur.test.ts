import { describe, expect, test } from "vitest";
import { drain } from "../../src/base/job.ts";
import { boundingBox } from "../../src/geometry/points.ts";
import { distance, pointAt } from "../../src/geometry/vec3.ts";
import { repairJob } from "../../src/jobs/repair/repair.ts";
import { measureQuality, summarizeQuality } from "../../src/quality/meshQuality.ts";
import { builtinAtlas } from "../../src/samples/builtins.ts";
import { femur, TYPICAL_FEMUR } from "../../src/samples/femur.ts";
import { SAMPLE_PATIENT, syntheticPatient } from "../../src/samples/syntheticPatient.ts";
import { tangledFemur } from "../../src/samples/tangledFemur.ts";
import { expectClosedManifold, signedVolume } from "../support/closedSurface.ts";

const landmark = ({ names, positions }, name) => pointAt(positions, names.indexOf(name));

describe("the synthetic femur", () => {
  test("has an adult's proportions", () => {
    const { surface, landmarks } = syntheticPatient({ ...TYPICAL_FEMUR, noise: 0, side: "right" });
    const { min, max } = boundingBox(surface.positions);
    expect(Math.abs(max[2] - min[2] - TYPICAL_FEMUR.length)).toBeLessThan(3);
    const width = distance(landmark(landmarks, "Medial epicondyle"), landmark(landmarks, "Lateral epicondyle"));
    expect(width).toBeGreaterThan(75);
    expect(width).toBeLessThan(90);
    expect(signedVolume(surface) / 1000).toBeGreaterThan(400);
    expect(signedVolume(surface) / 1000).toBeLessThan(650);
  });

  test.each([
    { length: 380, neckShaftAngle: 110, anteversion: -10, bow: 0, noise: 1, side: "left" },
    { length: 520, neckShaftAngle: 145, anteversion: 40, bow: 30, noise: 0, side: "right" },
  ])("is closed, with its landmarks on it, at the sliders' ends: %o", (shape) => {
    const { surface } = syntheticPatient(shape, 4);
    expectClosedManifold(surface);
    const { field, landmarks, box } = femur(shape);
    for (const name of landmarks.names) expect(field(...landmark(landmarks, name))).toBeCloseTo(0, 1);
    expect(boundingBox(surface.positions).max[2]).toBeLessThan(box.max[2]);
  });

  test("a left one is the mirror image of a right one, wound outwards", () => {
    const [right, left] = ["right", "left"].map((side) => syntheticPatient({ ...SAMPLE_PATIENT, side }, 5));
    expect(signedVolume(left.surface) / signedVolume(right.surface)).toBeCloseTo(1, 2);
    expect(landmark(left.landmarks, "Pole of head")[0]).toBe(-landmark(right.landmarks, "Pole of head")[0]);
  });
});

test("the built-in femur is ready with room to spare, and every set has members", () => {
  const { mesh } = builtinAtlas("femur");
  const { ready, minJR } = summarizeQuality(measureQuality(mesh));
  expect(ready).toBe(true);
  expect(minJR).toBeGreaterThan(0.1);
  for (const set of [...mesh.nodeSets, ...mesh.elementSets]) expect(set.members.length).toBeGreaterThan(0);
});

test("the tangled femur has faults in several places, and can be repaired", () => {
  const { ok, repair } = drain(repairJob(tangledFemur(builtinAtlas("femur").mesh))).report;
  expect(repair.regions.length).toBeGreaterThan(4);
  expect(ok).toBe(true);
});

test("an unknown built-in is refused with the choices", () => {
  expect(() => builtinAtlas("constructor")).toThrow(/builtin:constructor.*femur/);
});
