import { readFileSync } from "node:fs";
import { beforeEach, expect, test, vi } from "vitest";
import { readProject } from "../../src/project/projectFile.ts";
import { openPage } from "./fakePage.ts";

const KEY = "atlasmorph project";
const PREFERENCES = "atlasmorph preferences";
const PROJECT = new Uint8Array(readFileSync(new URL("../fixtures/version-1.atlasmorph", import.meta.url)));

const browser = vi.hoisted(() => ({ database: new Map(), local: new Map(), downloads: [], failingReads: 0 }));
vi.mock("idb-keyval", () => ({
  get: async (key) => (browser.failingReads-- > 0 ? Promise.reject(new Error("Busy.")) : browser.database.get(key)),
  set: async (key, value) => browser.database.set(key, value),
  keys: async () => [...browser.database.keys()],
  delMany: async (keys) => keys.map((key) => browser.database.delete(key)),
}));
vi.mock("../../src/studio/kit/download.ts", () => ({
  download: (name, bytes) => browser.downloads.push({ name, bytes }),
}));

async function openTab() {
  vi.resetModules();
  const page = openPage(browser.local);
  const storage = await import("../../src/studio/work/storage.ts");
  const { repairSlot } = await import("../../src/studio/work/sharedSlots.ts");
  const { holdDraft } = await import("../../src/studio/kit/typing.ts");
  await storage.resumeWork();
  const state = () => storage.useStored.getState().stored;
  const setLimit = (minJR: number) => repairSlot.edit("limit", { options: { minJR } });
  const settled = () => vi.waitFor(() => expect(state()).not.toBe("saving"), 60_000);
  return { ...page, ...storage, holdDraft, state, setLimit, settled };
}

const limitIn = (bytes: Uint8Array) => readProject({ name: "stored", bytes }).repair.options.minJR;

beforeEach(() => {
  Object.assign(browser, { database: new Map([[KEY, PROJECT]]), local: new Map(), downloads: [], failingReads: 0 });
});

test("an edit is stored, and the page asks before it is left only until then", async () => {
  const tab = await openTab();
  expect(tab.asksBeforeLeaving()).toBe(false);
  tab.setLimit(0.2);
  expect(tab.asksBeforeLeaving()).toBe(true);
  await tab.settled();
  expect(limitIn(browser.database.get(KEY))).toBe(0.2);
  expect(tab.asksBeforeLeaving()).toBe(false);
});

test("with storing off, the page asks before it is left unless the project is in a file", async () => {
  browser.database.set("atlasmorph cohort/a", {}).set("another site's", {});
  const tab = await openTab();
  tab.setKeepWork(false);
  await vi.waitFor(() => expect([...browser.database.keys()]).toEqual(["another site's"]));
  expect(tab.asksBeforeLeaving()).toBe(true);
  await tab.downloadProject();
  expect(tab.asksBeforeLeaving()).toBe(false);
  tab.setLimit(0.2);
  expect(tab.asksBeforeLeaving()).toBe(true);
});

test("a tab stops storing once another has turned that off, even before it is told", async () => {
  const tab = await openTab();
  browser.local.set(PREFERENCES, '{"keepWork":false}');
  browser.database.clear();
  tab.setLimit(0.2);
  await tab.settled();
  expect(browser.database.size).toBe(0);
  expect(tab.asksBeforeLeaving()).toBe(true);
});

test.each([
  ["is damaged", PROJECT.slice(0, 500), 0],
  ["could not be read at first", PROJECT, 1],
])("stored work that %s is not overwritten until the user deletes it", async (_, bytes, failingReads) => {
  browser.database.set(KEY, bytes);
  browser.failingReads = failingReads;
  const tab = await openTab();
  tab.setLimit(0.2);
  await tab.settled();
  expect(tab.state()).toBe("blocked");
  expect(browser.database.get(KEY)).toBe(bytes);
  expect(tab.asksBeforeLeaving()).toBe(true);
  await tab.downloadUnopened();
  expect(browser.downloads[0].bytes).toBe(bytes);
  await tab.deleteUnopened();
  await tab.settled();
  expect(limitIn(browser.database.get(KEY))).toBe(0.2);
});

test("saving takes in what is being typed", async () => {
  const tab = await openTab();
  tab.holdDraft(() => tab.setLimit(0.3));
  await tab.downloadProject();
  expect(limitIn(browser.downloads[0].bytes)).toBe(0.3);
  await tab.settled();
});
