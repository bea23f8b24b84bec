import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { writeHermite, writeMesh } from "../../src/io/write.ts";
import { HORN, hornFile, writeFolder } from "../cohort/horns.ts";
import { cubes } from "../hermite/support.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { scratchFolder } from "../support/scratch.ts";
import { hornMesh } from "../support/shapes.ts";

const at = scratchFolder();
const TETS = hornMesh("tet4", 3);
const LISTING = writeMesh(TETS, "m.node").files;
const snapshot = (folder: string) =>
  Object.fromEntries(readdirSync(at(folder)).map((name) => [name, readFileSync(at(folder, name), "latin1")]));

async function expectRefused(folder: string, ...args: string[]) {
  const before = snapshot(folder);
  const { code, stderr } = await atlasmorph(...args);
  expect(stderr).toMatch(/would overwrite|one file/);
  expect(code).toBe(2);
  expect(snapshot(folder)).toEqual(before);
}

it("does not write the other half of a pair over an input, by any spelling of its path", async () => {
  writeFolder(at("pair"), LISTING);
  symlinkSync(at("pair"), at("link"));
  for (const out of [at("pair", "m.ele"), at("link", "m.ele")])
    for (const args of [
      ["convert", at("pair", "m.node"), out],
      ["repair", at("pair", "m.elem"), "-o", out],
    ])
      await expectRefused("pair", ...args);
});

it("does not write over a file that a deck includes", async () => {
  const [{ bytes }] = writeMesh(TETS, "m.inp").files;
  writeFolder(at("deck"), [
    { name: "m.node", bytes },
    { name: "a.inp", bytes: Buffer.from("*INCLUDE, INPUT=m.node\n") },
  ]);
  await expectRefused("deck", "convert", at("deck", "a.inp"), at("deck", "m.ele"));
});

it("replaces a pair that is named as both input and output", async () => {
  writeFolder(at("same"), writeMesh(HORN, "m.node").files);
  writeFolder(at(), [hornFile("p.stl", 1, 1, true)]);
  const patient = at("p.stl");
  const before = snapshot("same");
  expect((await atlasmorph("morph", at("same", "m.node"), patient, "-o", at("same", "m.node"))).code).toBe(0);
  for (const name of ["m.node", "m.elem"]) expect(snapshot("same")[name]).not.toBe(before[name]);
});

it("writes nothing if one of several outputs is refused", async () => {
  writeFolder(at("many"), [...writeMesh(HORN, "atlas.inp").files, hornFile("p.stl", 1)]);
  const [atlas, patient, mesh, warp] = ["atlas.inp", "p.stl", "out.node", "out.elem"].map((name) => at("many", name));
  await expectRefused("many", "morph", atlas, patient, "-o", mesh, "--save-warp", warp);
});

it("knows EX by its content, gzipped too, like any other format", async () => {
  const [{ bytes }] = writeHermite(cubes(2), "a.exf").files;
  writeFolder(at("ex"), [{ name: "cubes.txt.gz", bytes: gzipSync(bytes) }]);
  const { stdout } = await atlasmorph("check", at("ex", "cubes.txt.gz"), "--json");
  expect(JSON.parse(stdout)).toMatchObject({ ready: true, elements: { tricubic: 8 } });
  expect((await atlasmorph("convert", at("ex", "cubes.txt.gz"), at("ex", "b.exf"))).code).toBe(0);
  expect(readFileSync(at("ex", "b.exf")).equals(bytes)).toBe(true);
});
