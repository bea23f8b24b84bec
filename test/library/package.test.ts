import { get } from "node:http";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { serveFolder } from "../../src/cli/serveFolder.ts";
import * as library from "../../src/library/index.ts";
import { emptyFile, HORN_FILE, hornFile, writeFolder } from "../cohort/horns.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { scratchFolder } from "../support/scratch.ts";
import { gapsBetween, largest } from "../support/shapes.ts";

const at = scratchFolder();

it("morphs, carries points, checks and repairs, from bytes to bytes", () => {
  const { mesh: atlas } = library.readMesh(HORN_FILE);
  const { surface } = library.readSurface(hornFile("patient.stl", 1));
  const stages = new Set<string>();
  const { mesh, warp, report } = library.morph(atlas, surface, { onProgress: ({ stage }) => stages.add(stage) });
  expect(report.ok).toBe(true);
  expect(stages).toContain("Aligning");
  expect(largest(gapsBetween(library.applyWarp(warp, atlas.positions), mesh.positions))).toBeLessThan(1e-6);
  const written = library.readMesh(library.writeMesh(mesh, "out.vtu").files[0]).mesh;
  expect(library.check(written, { patient: surface }).report.ok).toBe(true);
  const spoiled = { ...atlas, positions: atlas.positions.with(3 * atlas.connectivity[6], 0) };
  expect([library.check(spoiled), library.repair(spoiled)].map(({ report }) => report.ready)).toEqual([false, true]);
  expect(() => library.readMesh(emptyFile("empty.inp"))).toThrow(library.InputError);
});

it("gives every command an example in its help", async () => {
  const { stdout } = await atlasmorph("--help");
  const commands = [...stdout.split("Commands:")[1].matchAll(/^ {2}(?!help)([a-z]+) /gm)].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(["morph", "cohort", "studio", "demo"]));
  for (const name of commands)
    expect((await atlasmorph(name, "--help")).stdout).toContain(`Example:\n  atlasmorph ${name}`);
});

it("runs the demo, but not over a user's own files", async () => {
  expect((await atlasmorph("demo", at("demo"))).code).toBe(0);
  expect((await atlasmorph("check", at("demo", "morphed.inp"), "--patient", at("demo", "patient.stl"))).code).toBe(0);
  const { code, stderr } = await atlasmorph("demo", writeFolder(at("own"), [HORN_FILE]));
  expect(code).toBe(2);
  expect(stderr).toContain("would overwrite");
});

it("serves the studio's folder on loopback, and nothing beside it", async () => {
  writeFolder(at(), [emptyFile("beside.txt")]);
  writeFolder(at("site", "assets"), [emptyFile("main.js")]);
  const folder = pathToFileURL(writeFolder(at("site"), [emptyFile("index.html")]));
  const { url, close } = await serveFolder(folder, 0);
  onTestFinished(close);
  const { hostname, port } = new URL(url);
  const status = (path: string, headers = {}) =>
    new Promise((done) =>
      get({ hostname, port, path, headers, agent: false }, (answer) => done(answer.resume().statusCode)),
    );
  expect(hostname).toBe("127.0.0.1");
  for (const path of ["/", "/?x", "/assets/main.js"]) expect(await status(path)).toBe(200);
  for (const path of ["/../beside.txt", "/%2e%2e/beside.txt", "/assets", "/%"]) expect(await status(path)).toBe(404);
  expect(await status("/", { host: "elsewhere.invalid" })).toBe(403);
  await expect(serveFolder(folder, Number(port))).rejects.toThrow(/in use.*--port/);
});
