import { existsSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { loadLandmarks, loadMesh, loadSurface, saveFiles } from "../../src/cli/files.ts";
import { gatherPoints } from "../../src/geometry/points.ts";
import { writeExData } from "../../src/io/ex/writeEx.ts";
import { writeLandmarks, writeMesh } from "../../src/io/write.ts";
import { countByType } from "../../src/mesh/mesh.ts";
import { muscleSlices } from "../../src/samples/muscleSlices.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { scratchFolder } from "../support/scratch.ts";
import { bend, expectReady, gapsBetween, largest } from "../support/shapes.ts";
import { dataPath, FEMURS, hasSharedData } from "../support/sharedData.ts";
import { EX_PAIRS } from "./realCases.ts";

const at = scratchFolder();

async function report(...args: string[]) {
  const { code, stdout, stderr } = await atlasmorph(...args, "--json");
  expect(code, stderr + stdout).toBe(0);
  return JSON.parse(stdout);
}

describe("fit and host", () => {
  const slices = muscleSlices().positions;
  const own = gatherPoints(
    slices,
    Array.from({ length: 24 }, (_, i) => 29 * i),
  );
  const pairs = ["--from", at("own.csv"), "--to", at("targets.csv")];
  beforeAll(async () => {
    const names = Array.from({ length: 24 }, (_, i) => `L${i}`);
    const written = [
      writeExData(slices, "slices.exdata"),
      writeMesh(gridMesh("hex8", 2), "blocks.vtk"),
      writeLandmarks({ name: "", names, positions: own }, "own.csv"),
      writeLandmarks({ name: "", names, positions: bend(own) }, "targets.csv"),
    ];
    saveFiles(
      at("any"),
      written.flatMap(({ files }) => files),
    );
    await report(
      "fit",
      "builtin:cylinder",
      at("slices.exdata"),
      "-o",
      at("muscle.exnode"),
      "--along",
      "5",
      "--around",
      "6",
    );
  });

  it("checks, converts and refits what it wrote", async () => {
    expect(await report("check", at("muscle.exelem"))).toMatchObject({ ready: true, elements: { tricubic: 30 } });
    await report("convert", at("muscle.exnode"), at("muscle.inp"), "--element", "hex20");
    const { mesh } = loadMesh(at("muscle.inp"));
    expect(countByType(mesh)).toEqual({ hex20: 120, wedge15: 120 });
    expectReady(mesh);
    const again = await report("fit", at("muscle.exelem"), at("slices.exdata"), "-o", at("again.vtu"));
    expect(again).toMatchObject({ ok: true, converted: { ready: true }, seconds: expect.any(Number) });
    expect(again.rms).toBeLessThanOrEqual(again.firstRms);
    expect(await report("convert", at("blocks.vtk"), at("blocks.exf"))).toMatchObject({
      converted: { elements: { tricubic: 8 } },
    });
  });

  it("carries a Hermite mesh, a surface and points", async () => {
    expect(await report("host", at("muscle.exnode"), ...pairs, "-o", at("bent.exf"))).toMatchObject({
      ready: true,
      landmarks: 24,
    });
    await report("convert", at("muscle.exnode"), at("muscle.ply"));
    await report("convert", at("bent.exf"), at("bent.ply"));
    await report("host", at("muscle.ply"), ...pairs, "-o", at("carried.ply"));
    const [bent, carried] = ["bent.ply", "carried.ply"].map((name) => loadSurface(at(name)).surface.positions);
    expect(largest(gapsBetween(bent, carried))).toBeLessThan(1.5);
    const { maxGap } = await report("host", at("own.csv"), ...pairs, "-o", at("moved.csv"), "--host", "4x1x1");
    expect(largest(gapsBetween(loadLandmarks(at("moved.csv")).landmarks.positions, bend(own)))).toBeCloseTo(maxGap, 4);
  });

  it.each([
    [/no such design/, "fit", "builtin:ball", at("slices.exdata"), "-o", at("no.exf")],
    [/no elements to fit/, "fit", at("slices.exdata"), at("slices.exdata"), "-o", at("no.exf")],
    [/names no format/, "fit", "builtin:sheet", at("slices.exdata"), "-o", at("no.csv")],
    [/cannot be divided 0 times/, "fit", "builtin:sheet", at("slices.exdata"), "--divisions", "0", "-o", at("no.inp")],
    [/host cannot have 9 × 9 × 9/, "host", at("own.csv"), ...pairs, "--host", "9x9x9", "-o", at("no.csv")],
  ])("exits 2 with %s, and writes nothing", async (message, ...args) => {
    expect(await atlasmorph(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
    expect(existsSync(args.at(-1) as string)).toBe(false);
  });
});

describe.skipIf(!hasSharedData)("on real data", () => {
  it.each(EX_PAIRS)("fits %s to under a fifth of its first RMS, and reads that back", async (mesh, data) => {
    const first = await report("fit", dataPath(`hermite/${mesh}`), dataPath(`hermite/${data}`), "-o", at("real.exf"));
    expect(first.rms).toBeLessThan(first.firstRms / 5);
    const second = await report("fit", at("real.exf"), dataPath(`hermite/${data}`), "-o", at("again.exf"));
    expect(second.firstRms).toBeCloseTo(first.rms, 9);
  });

  it.each([
    ["tongue/patient.obj", 64, 1.3],
    ["femur/patients/z036_L.ply", 128, 1.5],
  ])("fits a cylinder to %s", async (path, elements, rms) => {
    const fitted = await report("fit", "builtin:cylinder", dataPath(path), "-o", at("real.exf"));
    expect(fitted.elements.tricubic).toBeLessThanOrEqual(elements);
    expect(fitted.rms).toBeLessThan(rms);
  });

  it.each(FEMURS.filter((name) => name.endsWith("R")))("takes the atlas to the landmarks of %s", async (name) => {
    const landmarks = [
      "--from",
      dataPath("femur/atlas-landmarks.csv"),
      "--to",
      dataPath(`femur/landmarks/${name}.csv`),
    ];
    expect(
      (await report("host", dataPath("femur/atlas-hex.inp"), ...landmarks, "-o", at("real.inp"))).rms,
    ).toBeLessThan(1.8);
  });
});
