import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { hexDistortion, sideLengths } from "../../src/blocks/distortion.ts";
import { wrapLayer } from "../../src/blocks/edit.ts";
import { findNonconforming } from "../../src/blocks/structure.ts";
import { saveFiles } from "../../src/cli/files.ts";
import { transformPoints } from "../../src/geometry/affine.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { thinPlateSpline } from "../../src/geometry/thinPlate.ts";
import { writeSurface } from "../../src/io/write.ts";
import { blocksJob } from "../../src/jobs/blocks/blocks.ts";
import type { BlocksOptions } from "../../src/jobs/blocks/options.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { isosurface } from "../../src/mesh/isosurface.ts";
import { boundaryFaces, skinOf, skinSurface } from "../../src/mesh/skin.ts";
import type { Surface } from "../../src/mesh/surface.ts";
import { cornerVolumes } from "../../src/mesh/winding.ts";
import { builtinAtlas, STRUCTURE_NAMES } from "../../src/samples/builtins.ts";
import { type Field, sampleShape } from "../../src/samples/implicit.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { hasCalculix } from "../support/peers.ts";
import { realMesh, realSurface } from "../support/realCases.ts";
import { scratchFolder } from "../support/scratch.ts";
import {
  expectReady,
  gapsBetween,
  hornMesh,
  hornPatient,
  largest,
  mapPoints,
  posed,
  randomPose,
} from "../support/shapes.ts";
import { hasSharedData } from "../support/sharedData.ts";

const at = scratchFolder();
const random = seededRandom(1);
const blocks = (surface: Surface, options?: BlocksOptions) => drain(blocksJob(surface, options));
const surfaceOf = (field: Field) =>
  isosurface("shape", sampleShape({ field, box: { min: [-16, -16, -6], max: [16, 16, 6] } }, 0.4), 0);

it("has the distortion's gradient, inverted corners included, and its least on the ideal brick", () => {
  const grid = gridMesh("hex8", 1);
  const brick = { ...grid, positions: mapPoints(grid.positions, (x, y, z) => [2 * x, y, z / 2]) };
  const gradient = new Float64Array(24);
  const energy = (x: Float64Array, epsilon = 0.3, out = new Float64Array(24)) =>
    hexDistortion(brick.connectivity, sideLengths(brick), 2, epsilon, x, out);
  energy(brick.positions, 0, gradient);
  expect(largest(gradient.map(Math.abs))).toBeLessThan(1e-12);
  const x = brick.positions.map((value) => value + 1.5 * (random() - 0.5));
  energy(x, 0.3, gradient);
  x.forEach((value, i) => {
    expect((energy(x.with(i, value + 1e-6)) - energy(x.with(i, value - 1e-6))) / 2e-6 / gradient[i]).toBeCloseTo(1, 4);
  });
});

it("has a thin-plate spline that meets its points and keeps an affine map", () => {
  const [from, to, others] = [30, 30, 12].map((length) => new Float64Array(length).map(random));
  expect(largest(gapsBetween(thinPlateSpline(from, to, from) ?? from, to))).toBeLessThan(1e-9);
  const pose = randomPose(1, 2);
  expect(
    largest(
      gapsBetween(thinPlateSpline(from, transformPoints(pose, from), others) ?? others, transformPoints(pose, others)),
    ),
  ).toBeLessThan(1e-8);
});

describe("with no structure", () => {
  it("fills a torus with its own volume and genus", () => {
    const { mesh, report } = blocks(
      posed(
        surfaceOf((x, y, z) => Math.hypot(Math.hypot(x, y) - 10, z) - 4),
        randomPose(2),
      ),
      { size: 1.5 },
    );
    expect(report).toMatchObject({ ok: true, elements: { hex8: mesh.types.length } });
    expect(report.patientToMesh.mean).toBeLessThan(0.05);
    expect(cornerVolumes(mesh).reduce((sum, volume) => sum + volume) / (2 * Math.PI ** 2 * 10 * 16)).toBeCloseTo(1, 1);
    // V − E + F = 0, and a closed surface of quadrilaterals has two edges for each.
    expect(skinOf(mesh).nodes.length).toBe(boundaryFaces(mesh).length);
  });

  it("leaves no hole in a wall thinner than an element", () => {
    const { mesh, report } = blocks(
      surfaceOf((x, y, z) => Math.max(Math.abs(z - 3 * Math.sin(x / 6)) - 0.5, Math.hypot(x, y) - 14)),
      { size: 2 },
    );
    expect(report.ready).toBe(true);
    expect(report.patientToMesh.mean).toBeLessThan(0.2);
    expect(skinOf(mesh).nodes.length - boundaryFaces(mesh).length).toBe(2);
  });

  it("closes a hole, but refuses a sheet, showing where, and a size in the wrong unit", () => {
    const box = skinSurface(gridMesh("hex8", 2));
    const { report } = blocks({ ...box, triangles: box.triangles.slice(12) }, { size: 0.4 });
    expect(report).toMatchObject({ ready: true, notes: [expect.stringContaining("Closed 1 cut or hole")] });
    expect(() => blocks({ ...box, name: "open.stl", triangles: box.triangles.slice(0, 12) })).toThrow(
      /open\.stl: The surface is an open sheet.*near \([01], [01], 0\)/,
    );
    expect(() => blocks(box, { size: 0.001 })).toThrow(/larger size/);
  });
});

it.each(["warp", "thesis"] as const)("maps blocks onto a mirrored, turned surface by %s", (map) => {
  const { report, structure } = blocks(posed(hornPatient(), randomPose(3, 1, true)), {
    structure: wrapLayer(hornMesh("hex8", 3), 3),
    size: 5,
    map,
  });
  expect(report).toMatchObject({ ok: true, mirrored: true });
  expect(report.patientToMesh.mean).toBeLessThan(0.15);
  expect(report.quality.minScaledJacobian).toBeGreaterThan(0.1);
  expect(structure?.types).toHaveLength(27 + 54);
});

it.each(STRUCTURE_NAMES)("has a ready builtin:%s with sets, landmarks and blocks, at rising densities", (name) => {
  const atlases = ["-coarse", "", "-fine"].map((density) => builtinAtlas(name + density));
  for (const { mesh, structure, landmarks } of atlases) {
    expectReady(mesh);
    expectReady(structure);
    expect(findNonconforming(structure)).toBeUndefined();
    expect([...mesh.nodeSets, ...mesh.elementSets].filter(({ members }) => members.length < 4)).toEqual([]);
    expect(landmarks.names.length).toBeGreaterThan(5);
  }
  const [coarse, medium, fine] = atlases.map(({ mesh }) => mesh.types.length);
  expect(Math.min(medium / coarse, fine / medium)).toBeGreaterThan(2);
});

it.skipIf(!hasCalculix)(
  "writes a model that CalculiX stretches as a bar should be, and that a morph keeps",
  async () => {
    const grid = gridMesh("hex8", 8);
    saveFiles(
      at("any"),
      writeSurface(
        skinSurface({ ...grid, positions: mapPoints(grid.positions, (x, y, z) => [10 * x, 1.5 * y, z]) }),
        "bar.stl",
      ).files,
    );
    const model = [
      "--node-set=<base>=-1,-1,-1,0.3,13,9",
      "--node-set=TIP=79.7,-1,-1,81,13,9",
      "--material=1000,0",
      "--fix=<base>",
      "--load=TIP=960,0,0",
    ];
    expect(await atlasmorph("blocks", at("bar.stl"), "-o", at("bar.inp"), "--size=2", ...model)).toMatchObject({
      code: 0,
    });
    expect(await atlasmorph("morph", at("bar.inp"), at("bar.stl"), "-o", at("morphed.inp"))).toMatchObject({ code: 0 });
    execFileSync("ccx", ["morphed"], { cwd: at() });
    const moves = [...readFileSync(at("morphed.dat"), "utf8").matchAll(/^ +\d+ +(\S+) +\S+ +\S+$/gm)].map(([, x]) =>
      Number(x),
    );
    // F L / (E A) = 960 × 80 / (1000 × 96).
    expect(moves.reduce((sum, move) => sum + move) / moves.length).toBeCloseTo(0.8, 1);
  },
);

describe.skipIf(!hasSharedData)("on real anatomy", () => {
  it("maps builtin:femur's blocks, and morphs its mesh, onto a bowed left femur", () => {
    const [patient, atlas] = [realSurface("femur/patients/z036_L.ply"), builtinAtlas("femur")];
    const { report } = blocks(patient, { structure: atlas.structure, size: 3 });
    expect(report).toMatchObject({ ok: true, mirrored: true });
    expect(report.quality.meanScaledJacobian).toBeGreaterThan(0.75);
    expect(report.quality.minScaledJacobian).toBeGreaterThan(0.1);
    expect(drain(morphJob(atlas.mesh, patient)).report).toMatchObject({ ok: true, mirrored: true });
  });

  it("meshes the boundary of a tangled phalanx, ready", () => {
    expect(
      blocks(realSurface("broken/phalanx-3500.vtk"), { structure: realMesh("blocks/phalanx-blocks.vtk"), size: 1 })
        .report.ready,
    ).toBe(true);
  });
});
