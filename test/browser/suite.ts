import axe from "axe-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import type { NamedBytes } from "../../src/io/contents.ts";
import { buildCommandLine, openSite, runCommandLine, type Site } from "./site.ts";
import { Studio } from "./studioPage.ts";

export let site: Site;

beforeAll(async () => {
  site = await openSite();
  await buildCommandLine(site.folder);
});
afterAll(() => site?.close());

/** The test fails if the page logs an error or reaches for another origin. */
export async function openStudio(options?: Parameters<typeof Studio.open>[1]) {
  const studio = await Studio.open(site, { coarse: true, ...options });
  onTestFinished(async () => {
    await studio.close();
    expect(studio.faults).toEqual([]);
  });
  return studio;
}

/** The file "out.inp" that the command line writes, given `files` and `args`. */
export const commandLine = (files: NamedBytes[], ...args: string[]) => runCommandLine(site.folder, files, ...args);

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
