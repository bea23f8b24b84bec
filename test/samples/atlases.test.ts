import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { saveFiles } from "../../src/cli/files.ts";
import { diagonalOf, distanceBetween } from "../../src/geometry/points.ts";
import { TriangleTree } from "../../src/geometry/triangleTree.ts";
import { writeMesh } from "../../src/io/write.ts";
import { checkMesh } from "../../src/jobs/check/check.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { flagsAt, nodesOf } from "../../src/mesh/mesh.ts";
import { elementSetMembers } from "../../src/mesh/sets.ts";
import { boundaryFaces, skinOf, skinSurface } from "../../src/mesh/skin.ts";
import { applyWarp } from "../../src/register/warp/warp.ts";
import {
  ATLAS_NAMES,
  BUILTIN_NAMES,
  builtinAtlas,
  builtinStructure,
  builtinSurface,
} from "../../src/samples/builtins.ts";
import { samplePatient } from "../../src/samples/samplePatient.ts";
import { hasCalculix } from "../support/peers.ts";
import { scratchFolder } from "../support/scratch.ts";

const at = scratchFolder();

/** The vertebral and obturator foramina. */
const HOLES = { vertebra: 1, hip: 1, "spine-segment": 2 };
/** By Euler's formula, for a closed surface in one piece. */
const holesIn = ({ positions, triangles }) => 1 - (positions.length / 3 - triangles.length / 6) / 2;
const gapsTo = ({ positions, triangles }, points) => new TriangleTree(positions, triangles).distances(points);

it.each(["vertebra", "hip", "mandible", "spine-segment"])(
  "has a ready builtin:%s with its holes, sets and landmarks, at rising densities",
  (name) => {
    const atlases = ["-coarse", "", "-fine"].map((density) => builtinAtlas(name + density));
    for (const { mesh, landmarks } of atlases) {
      expect(checkMesh(mesh).report.ok).toBe(true);
      expect(holesIn(skinSurface(mesh))).toBe(HOLES[name] ?? 0);
      expect([...mesh.nodeSets, ...mesh.elementSets].filter(({ members }) => members.length < 12)).toEqual([]);
      expect(Math.max(...gapsTo(skinSurface(mesh), landmarks.positions))).toBeLessThan(1.5);
    }
    const [coarse, medium, fine] = atlases.map(({ mesh }) => mesh.types.length);
    expect(Math.min(medium / coarse, fine / medium)).toBeGreaterThan(2);
    expect(() => builtinStructure(name)).toThrow(/no block structure.*femur, tibia/s);
  },
);

it.each(BUILTIN_NAMES)("gives the bare shape of builtin:%s as a light surface", (name) => {
  const surface = builtinSurface(name);
  expect(holesIn(surface)).toBe(HOLES[name] ?? 0);
  expect(surface.triangles.length / 3).toBeGreaterThan(3000);
  expect(surface.triangles.length / 3).toBeLessThan(6000);
});

it.each(ATLAS_NAMES)("morphs builtin:%s onto its synthetic patient, and finds the true landmarks", (name) => {
  const { mesh, landmarks } = builtinAtlas(`${name}-coarse`);
  const patient = samplePatient(name);
  const { report, warp } = drain(morphJob(mesh, patient.surface));
  expect(report.ok).toBe(true);
  expect(report.distortion).toBeGreaterThan(0.02);
  // A shape that is its own mirror image fits either way, so each landmark is held to the nearest true one.
  const carried = applyWarp(warp, landmarks.positions);
  const all = [...landmarks.names.keys()];
  const misses = all.map((i) =>
    Math.min(...all.map((j) => distanceBetween(carried, i, patient.landmarks.positions, j))),
  );
  expect(Math.max(...misses) / diagonalOf(patient.surface.positions)).toBeLessThan(0.03);
});

it("makes the same patient from one seed, and another from the next", () => {
  expect(samplePatient("disc", 2).landmarks).toEqual(samplePatient("disc", 2).landmarks);
  expect(samplePatient("disc", 3).landmarks).not.toEqual(samplePatient("disc", 2).landmarks);
});

describe("builtin:spine-segment", () => {
  it.each(["-coarse", "", "-fine"])("joins its bones by the disc alone, with room in the facets%s", (density) => {
    const { mesh } = builtinAtlas(`spine-segment${density}`);
    const nodesIn = (set) => new Set([...elementSetMembers(mesh, set)].flatMap((e) => [...nodesOf(mesh, e)]));
    const shared = (a, b) => [...a].filter((node) => b.has(node)).length;
    const [upper, lower, disc] = ["UPPER", "LOWER", "DISC"].map(nodesIn);
    expect(shared(upper, lower)).toBe(0);
    expect(Math.min(shared(upper, disc), shared(lower, disc))).toBeGreaterThan(80);
    const [above, below] = ["UPPER", "LOWER"].map((set) =>
      skinSurface(mesh, skinOf(mesh, boundaryFaces(mesh, flagsAt(elementSetMembers(mesh, set), mesh.types.length)))),
    );
    const gap = Math.min(...gapsTo(above, below.positions), ...gapsTo(below, above.positions));
    expect(gap).toBeGreaterThan(0.8);
    expect(gap).toBeLessThan(2.5);
  });

  it.skipIf(!hasCalculix)("settles under its load in CalculiX by about a millimetre", () => {
    saveFiles(at("any"), writeMesh(builtinAtlas("spine-segment-coarse").mesh, "segment.inp").files);
    expect(execFileSync("ccx", ["segment"], { cwd: at(), encoding: "utf8" })).not.toMatch(/ERROR/);
    const rows = readFileSync(at("segment.dat"), "utf8").match(/^ +\d+( +\S+E\S+){3}$/gm);
    const sinking = -rows.reduce((sum, row) => sum + Number(row.split(/ +/).at(-1)), 0) / rows.length;
    expect(sinking).toBeGreaterThan(0.2);
    expect(sinking).toBeLessThan(2);
  });
});
