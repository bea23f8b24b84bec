import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { beforeAll, describe, expect, it } from "vitest";
import { currentRecord } from "../../src/cli/cohort/records.ts";
import { loadMesh } from "../../src/cli/files.ts";
import { sha256 } from "../../src/cli/report.ts";
import { fitSimilarity, scaling, transformPoints } from "../../src/geometry/affine.ts";
import { encodeText } from "../../src/io/bytes/text.ts";
import { writeMesh } from "../../src/io/write.ts";
import { summaryCsv } from "../../src/jobs/cohort/summaryCsv.ts";
import { viteBuild } from "../browser/site.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { scratchFolder } from "../support/scratch.ts";
import { bend, expectReady, gapsBetween, mean, posed } from "../support/shapes.ts";
import { emptyFile, HORN, HORN_FILE, hornFile, MARKUP, writeFolder } from "./horns.ts";

const at = scratchFolder();
const ATLAS = at("atlas.inp");
const text = (...names: string[]) => readFileSync(at(...names), "utf8");
const visible = (folder: string) => readdirSync(at(folder)).filter((name) => !name.startsWith("."));

async function cohort(patients: string, out: string, ...rest: string[]) {
  const run = await atlasmorph(
    "cohort",
    ATLAS,
    ...rest,
    "--patients",
    at(patients),
    "-o",
    at(out),
    "--jobs",
    "1",
    "--json",
  );
  return { ...run, report: run.stdout && JSON.parse(run.stdout) };
}

beforeAll(() => void writeFolder(at(), [HORN_FILE]));

describe("a cohort of three patients and two broken files", () => {
  // One is the other side and one is in metres. Their sizes average 1.
  const good = [
    hornFile("=1+1.stl", 1, 0.95),
    hornFile(`${MARKUP}.ply`, 2, 1.05, true),
    hornFile("metres.obj", 3, 0.001),
  ];
  const meshes = [`${MARKUP}.inp`, "=1+1.inp", "metres.inp"];
  let whole: Awaited<ReturnType<typeof cohort>>;
  const expectSameAsWhole = (folder: string) => {
    expect(visible(folder)).toEqual(visible("whole"));
    for (const name of [...meshes, "summary.csv", "shape/mean.inp"])
      expect(text(folder, name)).toBe(text("whole", name));
  };

  beforeAll(async () => {
    const broken = [emptyFile("empty.stl"), { name: "cut.stl", bytes: good[0].bytes.subarray(0, 999) }];
    writeFolder(at("scans"), [...good, ...broken, emptyFile(".DS_Store"), emptyFile("README.md")]);
    whole = await cohort("scans", "whole", "--report", at("cohort.html"), "--zip", at("all.zip"));
  });

  it("writes a ready mesh for each patient, and says why each broken file failed", () => {
    expect(whole.code).toBe(1);
    expect(whole.report.counts).toEqual({ ready: 3, failed: 2, doubtful: 0, "not-ready": 0 });
    expect(visible("whole")).toEqual([...meshes, "shape", "summary.csv"]);
    for (const name of meshes) expectReady(loadMesh(at("whole", name)).mesh);
    expect(text("whole", "summary.csv")).toMatch(/^empty,empty.stl,failed,.*empty.stl: The file is empty/m);
    expect(text("whole", "summary.csv")).toMatch(/^'=1\+1,'=1\+1.stl,ready,'=1\+1.inp,/m);
    expect(whole.stderr).toMatch(/\[1\/5\].*about \d+ s left/);
  });

  it("takes mirrored results and other units back before it averages them", () => {
    const { mesh } = loadMesh(at("whole", "shape", "mean.inp"));
    const truth = bend(HORN.positions);
    expectReady(mesh);
    const placed = transformPoints(fitSimilarity(mesh.positions, truth, true), mesh.positions);
    expect(mean(gapsBetween(placed, truth))).toBeLessThan(2);
    expect(whole.report.shapes[0].modeShares[0]).toBeGreaterThan(0.9);
  });

  it("packs a zip, and writes a report in which names stay text", () => {
    const packed = unzipSync(readFileSync(at("all.zip")));
    expect(Object.keys(packed)).toEqual([...meshes, "summary.csv", "shape/mean.inp", "shape/modes.vtu"]);
    expect(sha256(packed["metres.inp"])).toBe(sha256(text("whole", "metres.inp")));
    expect(text("cohort.html")).toContain("&#60;img src=x onerror=alert(1)&#62;");
    expect(text("cohort.html")).not.toMatch(/<img|<script/);
    for (const { bytes } of [HORN_FILE, ...good]) expect(text("cohort.html")).toContain(sha256(bytes));
  });

  it("gives the same files on threads when it is killed half-way and run again", async () => {
    await viteBuild(at("built"), "--config", "vite.node.config.ts");
    writeFileSync(at("package.json"), '{ "type": "module" }');
    const args = [
      at("built", "atlasmorph.js"),
      "cohort",
      ATLAS,
      "--patients",
      at("scans"),
      "-o",
      at("killed"),
      "--jobs",
      "2",
    ];
    const child = spawn(process.execPath, args);
    child.stderr.on("data", (line) => /: ready/.test(line) && child.kill("SIGKILL"));
    expect((await once(child, "exit"))[1]).toBe("SIGKILL");
    expect(visible("killed")).not.toContain("summary.csv");
    for (const name of visible("killed")) expect(text("killed", name)).toBe(text("whole", name));

    writeFileSync(at("killed", ".metres.inp.123.part"), "half");
    const again = spawnSync(process.execPath, [...args, "--json"], { encoding: "utf8" });
    expect(JSON.parse(again.stdout).kept).toBeGreaterThan(0);
    expectSameAsWhole("killed");
    expect(readdirSync(at("killed")).filter((name) => name.endsWith(".part"))).toEqual([]);
  });

  it("gathers shards that were counted from 0", async () => {
    for (const shard of ["0/2", "1/2"]) await cohort("scans", "shards", "--shard", shard);
    expect(visible("shards")).toEqual(meshes);
    expect((await cohort("scans", "shards")).report.kept).toBe(3);
    expectSameAsWhole("shards");
  });
});

it("redoes only what is missing or changed, and takes away a mesh whose patient now fails", async () => {
  writeFolder(at("few"), [hornFile("a.stl", 1), hornFile("b.stl", 2)]);
  const redone = async (...flags: string[]) =>
    (await cohort("few", "few/out", ...flags)).stderr.match(/\w\.stl/g) ?? [];
  expect((await cohort("few", "few/out")).code).toBe(0);
  expect(await redone()).toEqual([]);
  appendFileSync(at("few", "out", "a.inp"), "** edited\n");
  expect(await redone()).toEqual(["a.stl"]);
  writeFolder(at("few"), [emptyFile("b.stl")]);
  expect(await redone()).toEqual(["b.stl"]);
  expect(existsSync(at("few", "out", "b.inp"))).toBe(false);
  rmSync(at("few", "b.stl"));
  expect(await redone("--mirror", "no")).toEqual(["a.stl"]);
});

it("gives each patient the atlas with the least distortion, and reads a deck with its include as one patient", async () => {
  const squashed = posed(HORN, scaling(1, 1, 0.7));
  writeFolder(at(), writeMesh(squashed, "squashed.vtu").files);
  const deck = new TextDecoder().decode(writeMesh(squashed, "flat.inp").files[0].bytes);
  const cut = deck.search(/^\*element/im);
  writeFolder(at("two"), [
    hornFile("round.stl", 1),
    { name: "flat.inp", bytes: encodeText(`${deck.slice(0, cut)}*INCLUDE, INPUT=elements.inp\n`) },
    { name: "elements.inp", bytes: encodeText(deck.slice(cut)) },
  ]);
  expect((await cohort("two", "chosen", at("squashed.vtu"))).code).toBe(0);
  expect(visible("chosen")).toEqual(["flat.vtu", "round.inp", "shape", "summary.csv"]);
  expect(visible("chosen/shape")).toEqual(["mean-1.inp", "mean-2.vtu", "modes-1.vtu", "modes-2.vtu"]);
});

it.each([
  ["nowhere", "never", [], /no such file or folder/],
  ["hollow", "never", [], /holds no patients/],
  ["one", "one", [], /folder of its own/],
  ["one", "", [], /would overwrite this atlas/],
  ["one", "never", ["--shard", "1/0"], /I\/N/],
  ["one", "never", ["--min-jr", "2"], /error/],
  ["one", "never", ["--report", "report.inp"], /\.html/],
])("refuses patients %s into %s with %j, and writes nothing", async (patients, out, flags, message) => {
  writeFolder(at("hollow"), [emptyFile(".hidden")]);
  writeFolder(at("one"), [emptyFile("atlas.stl")]);
  const { code, stderr } = await cohort(patients, out, ...flags);
  expect([code, existsSync(at(out, "summary.csv"))]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

it("resumes from a record of version 1, and from no other version or damaged one", () => {
  const stored = readFileSync(new URL("../fixtures/version-1.cohort-record.json", import.meta.url), "utf8");
  const word = (name: string) => ({ name, bytes: encodeText("horn") });
  writeFolder(at("old"), [word("horn.stl"), word("horn.inp")]);
  const run = { atlases: [], options: {}, recipe: "fixture", patientFolder: at("old"), outFolder: at("old") };
  const resume = (record: string) => {
    writeFolder(at("old", ".atlasmorph"), [word("horn.sample"), { name: "horn.json", bytes: encodeText(record) }]);
    return currentRecord(run, { file: "horn.stl", name: "horn" });
  };
  const rows = [resume(stored)].flatMap((record) => record?.row ?? []);
  expect(new TextDecoder().decode(summaryCsv(rows))).toContain(
    "horn,horn.stl,ready,horn.inp,atlas.inp,true,0.2,1.1,0.1,0.6,0.3,0.7,0,0,0.05,",
  );
  expect(resume(stored.replace('"version": 1', '"version": 2'))).toBeUndefined();
  expect(resume(stored.slice(0, 99))).toBeUndefined();
});
