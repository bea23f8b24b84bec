import axe from "axe-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import type { NamedBytes } from "../../src/io/contents.ts";
import { buildCommandLine, openSite, runCommandLine, type Site } from "./site.ts";
import { type OpenOptions, SMALL_PROJECT, Studio, WINDOW } from "./studioPage.ts";

export let site: Site;

let commandLineBuilt: Promise<void>;

beforeAll(async () => {
  site = await openSite();
  commandLineBuilt = buildCommandLine(site.folder);
});
afterAll(async () => {
  await commandLineBuilt;
  await site?.close();
});

/** The test fails if the page logs an error or reaches for another origin. */
export async function openStudio(options?: OpenOptions) {
  const studio = await Studio.open(site, { coarse: true, ...options });
  onTestFinished(async () => {
    await studio.close();
    expect(studio.faults).toEqual([]);
  });
  return studio;
}

let used: Studio | undefined;

/**
 * The studio that earlier tests have used, with a small project opened in it. Its code is loaded and warm, which saves
 * seconds. What is no part of a project stays, so a test puts back the export's choices and the view's that it changes.
 */
export async function usedStudio(options: Pick<OpenOptions, "hash" | "viewport" | "colorScheme"> = {}) {
  const { hash = "#/morph", viewport = WINDOW, colorScheme = "light" } = options;
  if (used) {
    const { page } = used;
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.goto(`${site.url}#/learn`);
    await used.sees("Learn how it works");
    await used.drop({ name: "small.atlasmorph", bytes: SMALL_PROJECT });
    await used.seesButton("Morph the atlas");
    await used.button("Dismiss").evaluateAll((buttons) => buttons.map((button) => button.click()));
    await page.goto(site.url + hash);
  }
  used ??= await Studio.open(site, { coarse: true, ...options });
  const studio = used;
  onTestFinished(async ({ task }) => {
    if (task.result?.state === "fail") {
      used = undefined;
      await studio.close();
    }
    expect(studio.faults.splice(0)).toEqual([]);
  });
  return studio;
}

/** The file "out.inp" that the command line writes, given `files` and `args`. */
export const commandLine = (files: NamedBytes[], ...args: string[]) =>
  commandLineBuilt.then(() => runCommandLine(site.folder, files, ...args));

export async function expectAccessible({ page }: Studio) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    "axe.run({ resultTypes: ['violations'], preload: false })",
  );
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}

/** What the 3D view shows, through its own button for that. */
export async function picture(studio: Studio) {
  await studio.view();
  return Buffer.from((await studio.download("Save a picture")).bytes).toString("base64");
}
