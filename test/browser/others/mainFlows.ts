// Drop, morph, pull, repair, review, save, reload and a cohort, in Firefox and WebKit. scripts/try-browsers.js runs it.
import assert from "node:assert/strict";
import { mkdtemp, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { strFromU8, unzipSync, zipSync } from "fflate";
import type { NamedBytes } from "../../../src/io/contents.ts";
import { readProject } from "../../../src/project/projectFile.ts";
import { HORN_FILE, hornFile } from "../../cohort/horns.ts";
import { ATLAS, meshFile, PATIENT, tangledBlock, textOf } from "../../studio/inputs.ts";
import { buildCommandLine, runCommandLine, serveSite, viteBuild } from "../site.ts";
import { drivenPage } from "./drivenPage.ts";
import { eventually, firefox, webkit } from "./drivers.ts";

export const BROWSERS = { firefox, webkit };
const BLOCK = meshFile(tangledBlock(), "block.inp");
const LEFT = hornFile("left.stl", 2, 1.1, true);
const HORNS = {
  name: "horns.zip",
  bytes: zipSync(
    Object.fromEntries([hornFile("a.stl", 1), LEFT, hornFile("b.stl", 3, 0.9)].map(({ name, bytes }) => [name, bytes])),
  ),
};

type Page = ReturnType<typeof drivenPage>;

/** The mesh that the command line writes, given `files` and `args`. */
type CommandLine = (files: NamedBytes[], ...args: string[]) => Promise<string>;

async function pullFlow(page: Page, commandLine: CommandLine, shoot) {
  const histogram = () => page.run(() => document.querySelector(".histogram svg").innerHTML);
  await page.click("Pull");
  await page.sees("Drag a point");
  const atRest = await histogram();
  const release = await page.holdMesh(14);
  await page.sees("Preview");
  await eventually("the histogram to follow", async () => (await histogram()) !== atRest);
  await shoot("pull");
  await release();
  assert.match(await page.verdict(), /^Ready for simulation/);
  const pulled = textOf(await page.download("Download mesh"));
  await page.click("Export");
  await page.click("Landmark pairs and pulls");
  const pairs = [await page.download("Download the pairs"), await page.nextDownload()];
  const [onAtlas, onPatient] = pairs.map(({ name }) => name).sort();
  const flags = ["--atlas-landmarks", onAtlas, "--patient-landmarks", onPatient, "--turn-loads"];
  const repeated = await commandLine([ATLAS, PATIENT, ...pairs], "morph", ATLAS.name, PATIENT.name, ...flags);
  assert.ok(pulled === repeated, "The pull is not the command line's.");
  await page.click("Undo: pull the mesh");
  await page.click("Review");
}

/** It ends by opening the cohort from the project file, so that files made in the page are read too. */
async function cohortFlow(page: Page, expected: string, shoot) {
  const isAsExpected = async () => {
    const zip = unzipSync((await page.download("Download all as a zip")).bytes);
    assert.ok(strFromU8(zip["left.inp"]) === expected, "The cohort's mesh is not the command line's.");
    assert.ok(zip["shape/mean.inp"], "The cohort has no mean shape.");
  };
  await page.click("Cohort");
  await page.sees("Choose a folder");
  await page.drop(HORN_FILE);
  await page.sees("125 hexahedra");
  await page.drop(HORNS);
  await page.sees("3 of 3 patients ready");
  await shoot("cohort");
  await isAsExpected();
  await page.click("left");
  await page.sees("left.stl");
  assert.match(await page.verdict(), /^Ready for simulation/);
  const project = await page.download("Save project");
  await page.open();
  await page.verdict();
  await page.drop(project);
  await page.seesButton("Undo: open a project");
  await page.click("Cohort");
  await page.sees("3 of 3 patients ready");
  await isAsExpected();
}

async function mainFlows(page: Page, url: string, expected: Record<string, string>, commandLine: CommandLine, shoot) {
  const isAsExpected = async (job: string) =>
    assert.ok(textOf(await page.download("Download mesh")) === expected[job], `The ${job} is not the command line's.`);
  const reload = async () => {
    await page.sees("Saved in this browser");
    assert.deepEqual(await page.faults(), []);
    await page.open();
  };
  await page.open(url);
  await page.sees("Morph the atlas");
  await eventually("the 3D view", () => page.run(() => !!document.querySelector(".viewport canvas[data-engine]")));
  await shoot("first");

  await page.drop(ATLAS, PATIENT);
  await page.sees(PATIENT.name);
  const verdict = await page.verdict();
  assert.match(verdict, /^Ready for simulation/);
  await isAsExpected("morph");
  const picture = await page.download("Save a picture");
  assert.ok(picture.bytes.length > 20_000, "The 3D view is blank.");
  await shoot("morph");
  await pullFlow(page, commandLine, shoot);
  await isAsExpected("morph");
  await reload();
  assert.equal(await page.verdict(), verdict);

  await page.click("Repair");
  await page.sees("Open a mesh");
  await page.drop(BLOCK);
  await page.click("Repair the mesh");
  await page.sees("2 regions repaired");
  assert.match(await page.verdict(), /^Ready for simulation/);
  await isAsExpected("repair");
  await page.press("n");
  await eventually("a region", () => page.run(() => !!document.querySelector(".region-detail")));
  await shoot("review");
  await page.press("a");
  await page.sees("1 of 2 reviewed");
  const project = await page.download("Save project");
  assert.deepEqual(readProject(project).repair.reviews, { 1: { status: "accepted" } });
  await reload();
  await page.sees("1 of 2 reviewed");

  await page.click("Saved in this browser");
  await page.click("Clear my work and start afresh");
  await page.sees("has been cleared");
  await page.drop(project);
  await page.verdict();
  await page.click("Repair");
  await page.sees("1 of 2 reviewed");
  await isAsExpected("repair");
  await cohortFlow(page, expected.cohort, shoot);
  assert.deepEqual(await page.faults(), []);
}

/** Whether the site and the one file both pass in every browser named. Screenshots go to `pictures`, if it is given. */
export async function tryBrowsers(names: string[], pictures?: string) {
  const site = await serveSite();
  let passed = true;
  try {
    await viteBuild(site.folder, "--config", "vite.file.config.ts");
    await buildCommandLine(site.folder);
    const commandLine: CommandLine = (files, ...args) => runCommandLine(site.folder, files, ...args);
    const expected = {
      cohort: await commandLine([HORN_FILE, LEFT], "morph", HORN_FILE.name, LEFT.name, "--turn-loads"),
      morph: await commandLine([ATLAS, PATIENT], "morph", ATLAS.name, PATIENT.name, "--turn-loads"),
      repair: await commandLine([BLOCK], "repair", BLOCK.name),
    };
    const forms = { site: site.url, file: pathToFileURL(join(site.folder, "atlasmorph.html")).href };
    for (const name of names) {
      for (const [form, url] of Object.entries(forms)) {
        const driver = await BROWSERS[name](await mkdtemp(join(site.folder, "profile-")));
        const page = drivenPage(driver);
        const shoot = async (step: string) =>
          pictures && writeFile(join(pictures, `${name}-${form}-${step}.png`), await page.screenshot());
        try {
          await mainFlows(page, url, expected, commandLine, shoot);
          console.log(`${name} ${driver.version}, ${form}: passed`);
        } catch (error) {
          passed = false;
          console.log(`${name} ${driver.version}, ${form}: FAILED`, error, await page.faults());
          await shoot("failed");
        } finally {
          await driver.close();
        }
      }
    }
  } finally {
    await site.close();
  }
  return passed;
}
