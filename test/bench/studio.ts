import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { openSite, type Site } from "../browser/site.ts";
import { Studio } from "../browser/studioPage.ts";
import { dataPath, hasSharedData } from "../support/sharedData.ts";

const RUNS = 20;
/** Runs before the first reading, while caches and compiled code still grow. */
const WARM_UP = 3;
const WINDOW = { viewport: { width: 1440, height: 900 }, sample: true };

/** Events of the browser's trace during which the page's thread runs our code. */
const SCRIPTS = new Set(["FunctionCall", "EvaluateScript", "RunMicrotasks", "v8.evaluateModule"]);

interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  /** In microseconds: on the clock, and on the processor. */
  dur?: number;
  tdur?: number;
  args: { name?: string };
}

const gzippedKilobytes = (site: Site, paths: Iterable<string>): number =>
  [...new Set(paths)].reduce((sum, path) => sum + gzipSync(readFileSync(join(site.folder, "studio", path))).length, 0) /
  1000;

/** What the first screen fetches. The copy for use offline follows in the background, and is blocked here. */
async function firstLoad(site: Site): Promise<number> {
  const studio = await Studio.open(site, WINDOW);
  await studio.view();
  await studio.close();
  return gzippedKilobytes(site, site.requested);
}

/** From the drop, or the click on the sample, to the downloaded mesh, with the morph played out. */
async function longestScript(site: Site, studio: Studio): Promise<{ clock: number; processor: number }> {
  const files = ["femur/atlas-hex.inp", "femur/patients/z036_L.ply"].map(dataPath);
  await studio.view();
  // The browser reads these from disk, so that no script of the benchmark's own is in the trace.
  const chooser =
    hasSharedData && (await Promise.all([studio.page.waitForEvent("filechooser"), studio.click("Open")]))[0];
  await site.browser.startTracing(studio.page, { categories: ["devtools.timeline", "v8.execute", "v8"] });
  await (chooser ? chooser.setFiles(files) : studio.click("Morph the atlas"));
  await studio.page.locator(".verdict").waitFor();
  await studio.download("Download mesh");
  const events: TraceEvent[] = JSON.parse((await site.browser.stopTracing()).toString()).traceEvents;
  const threadOf = ({ pid, tid }: TraceEvent): string => `${pid} ${tid}`;
  const pages = new Set(events.filter(({ args }) => args?.name === "CrRendererMain").map(threadOf));
  const scripts = events.filter((event) => SCRIPTS.has(event.name) && pages.has(threadOf(event)));
  if (scripts.length === 0) throw new Error("The trace holds no script.");
  const longest = (key: "dur" | "tdur"): number =>
    scripts.reduce((most, event) => Math.max(most, event[key] ?? 0), 0) / 1000;
  return { clock: longest("dur"), processor: longest("tdur") };
}

/** Megabytes of the page's typed arrays and of its objects and compiled code, before and after the runs. */
async function memoryOverRuns(studio: Studio): Promise<number[][]> {
  const devtools = await studio.page.context().newCDPSession(studio.page);
  await studio.page.emulateMedia({ reducedMotion: "reduce" });
  const readingAfter = async (runs: number): Promise<number[]> => {
    for (let run = 0; run < runs; run++) {
      await studio.openStep("Morph");
      await studio.click("Morph again");
      await studio.page.locator(".verdict").waitFor();
    }
    await studio.button("Saved in this browser").waitFor();
    for (let round = 0; round < 3; round++) await devtools.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize } = await devtools.send("Runtime.getHeapUsage");
    return [backingStorageSize / 1e6, usedSize / 1e6];
  };
  return [await readingAfter(WARM_UP), await readingAfter(RUNS)];
}

export async function benchStudio(): Promise<void> {
  const site = await openSite();
  try {
    const load = await firstLoad(site);
    const studio = await Studio.open(site, { ...WINDOW, reducedMotion: "no-preference" });
    const { clock, processor } = await longestScript(site, studio);
    const [before, after] = await memoryOverRuns(studio);
    const femur = hasSharedData ? "a real femur" : "the synthetic femur";
    const rows = [
      [`Studio, Chromium ${site.browser.version()}`, "Measured", "Limit"],
      ["---", "---", "---"],
      ["First screen, gzipped", `${load.toFixed(0)} kB`, "600 kB"],
      [
        `Longest script on the page's thread, ${femur}`,
        `${clock.toFixed(0)} ms (${processor.toFixed(0)} ms of processor)`,
        "100 ms",
      ],
      ...["typed arrays", "objects and compiled code"].map((kind, k) => [
        `The page's ${kind}, before and after ${RUNS} runs`,
        `${before[k].toFixed(1)} MB, ${after[k].toFixed(1)} MB`,
        "no growth",
      ]),
    ];
    console.log(rows.map((row) => `| ${row.join(" | ")} |`).join("\n"));
  } finally {
    await site.close();
  }
}
