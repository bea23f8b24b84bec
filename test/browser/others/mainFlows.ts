// Drop, morph, repair, review, save and reload, in Firefox and WebKit. scripts/try-browsers.js runs it.
import assert from "node:assert/strict";
import { mkdtemp, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readProject } from "../../../src/project/projectFile.ts";
import { ATLAS, meshFile, PATIENT, tangledBlock, textOf } from "../../studio/inputs.ts";
import { buildCommandLine, runCommandLine, serveSite, viteBuild } from "../site.ts";
import { drivenPage } from "./drivenPage.ts";
import { eventually, firefox, webkit } from "./drivers.ts";

export const BROWSERS = { firefox, webkit };
const BLOCK = meshFile(tangledBlock(), "block.inp");

type Page = ReturnType<typeof drivenPage>;

async function mainFlows(page: Page, url: string, expected: Record<string, string>, shoot) {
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
  assert.deepEqual(await page.faults(), []);
}

/** Whether the site and the one file both pass in every browser named. Screenshots go to `pictures`, if it is given. */
export async function tryBrowsers(names: string[], pictures?: string) {
  const site = await serveSite();
  let passed = true;
  try {
    await viteBuild(site.folder, "--config", "vite.file.config.ts");
    await buildCommandLine(site.folder);
    const expected = {
      morph: await runCommandLine(site.folder, [ATLAS, PATIENT], "morph", ATLAS.name, PATIENT.name, "--turn-loads"),
      repair: await runCommandLine(site.folder, [BLOCK], "repair", BLOCK.name),
    };
    const forms = { site: site.url, file: pathToFileURL(join(site.folder, "atlasmorph.html")).href };
    for (const name of names) {
      for (const [form, url] of Object.entries(forms)) {
        const driver = await BROWSERS[name](await mkdtemp(join(site.folder, "profile-")));
        const page = drivenPage(driver);
        const shoot = async (step: string) =>
          pictures && writeFile(join(pictures, `${name}-${form}-${step}.png`), await page.screenshot());
        try {
          await mainFlows(page, url, expected, shoot);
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
