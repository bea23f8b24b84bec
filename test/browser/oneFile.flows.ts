import { mkdtemp, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { HORN_FILE, hornFile } from "../cohort/horns.ts";
import { textOf } from "../studio/inputs.ts";
import { viteBuild } from "./site.ts";
import { commandLine, openStudio, site } from "./suite.ts";

const PATIENT = hornFile("patient.stl", 1);

test("the studio in one file is downloaded from the site, and morphs from a disk with no request", async () => {
  await viteBuild(site.folder, "--config", "vite.file.config.ts");
  const online = await openStudio({ hash: "#/learn" });
  await online.page.getByTitle("Privacy and storage").click();
  const { name, bytes } = await online.download(() => online.page.getByRole("link", { name: /one file/ }).click());
  expect(name).toBe("atlasmorph.html");
  expect(Buffer.compare(bytes, await readFile(join(site.folder, name)))).toBe(0);
  expect(await readFile(join(site.folder, "studio/offline.js"), "utf8")).not.toContain(name);

  const path = join(await mkdtemp(join(site.folder, "alone-")), name);
  await writeFile(path, bytes);
  const url = pathToFileURL(path).href;
  const studio = await openStudio({ url, offline: true });
  const { page } = studio;
  const verdict = await studio.morph(HORN_FILE, PATIENT);
  expect(verdict).toMatch(/^Ready/);
  await studio.view();
  expect(textOf(await studio.download("Download mesh"))).toBe(
    await commandLine([HORN_FILE, PATIENT], "morph", HORN_FILE.name, PATIENT.name, "--turn-loads"),
  );
  expect(await page.locator("h1 img").evaluate((icon) => icon.naturalWidth)).toBeGreaterThan(0);
  expect(await page.evaluate(() => [...document.fonts].map(({ status }) => status))).toEqual(["loaded"]);
  await studio.button("Saved in this browser").waitFor();
  await page.reload();
  expect(await studio.verdict()).toBe(verdict);

  expect(studio.requested.filter((address) => !/^(blob|data):/.test(address))).toEqual([url, url]);
  const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  expect(policy).toMatch(/^default-src 'none';(?!.*(unsafe|http|connect-src|\*))/);
});
