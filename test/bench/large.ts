import { drain } from "../../src/base/job.ts";
import { writeMesh, writeSurface } from "../../src/io/write.ts";
import { blocksJob } from "../../src/jobs/blocks/blocks.ts";
import { TYPICAL_FEMUR } from "../../src/samples/femur.ts";
import { SAMPLE_PATIENT, syntheticPatient } from "../../src/samples/syntheticPatient.ts";
import { openSite } from "../browser/site.ts";
import { Studio } from "../browser/studioPage.ts";
import { command, printTable, save, scratch } from "./harness.ts";
import { refinedMesh, refinedSurface } from "./largeCase.ts";
import { peakMemory } from "./peakMemory.js";

/** A synthetic atlas and patient of at least so many elements, and twice as many triangles. */
function largeFiles(elements: number, meshCuts: number, surfaceCuts: number) {
  const typical = syntheticPatient({ ...SAMPLE_PATIENT, ...TYPICAL_FEMUR }).surface;
  let [mesh, surface] = [undefined, undefined];
  for (let size = 8; !mesh || mesh.types.length * meshCuts ** 3 < elements; size *= 0.98)
    mesh = drain(blocksJob(typical, { size })).mesh;
  for (let spacing = 2.2; !surface || surface.triangles.length * surfaceCuts ** 2 < 6 * elements; spacing *= 0.98) {
    surface = syntheticPatient({ ...SAMPLE_PATIENT, side: "left" }, spacing).surface;
  }
  const [atlas, patient] = [refinedMesh(mesh, meshCuts), refinedSurface(surface, surfaceCuts)];
  const paths = [save(writeMesh(atlas, "large.inp")), save(writeSurface(patient, "large.stl"))];
  return { paths, sizes: [atlas.types.length, patient.triangles.length / 3] };
}

/** From choosing the files to the verdict, and the peak memory of the tab with its workers, in kB. Linux only. */
async function inChromium(paths: string[]) {
  const site = await openSite();
  try {
    const studio = await Studio.open(site, { sample: true });
    await studio.view();
    const [chooser] = await Promise.all([studio.page.waitForEvent("filechooser"), studio.click("Open")]);
    const started = performance.now();
    await chooser.setFiles(paths);
    await studio.button(/^Download (mesh|anyway)$/).waitFor({ timeout: 600_000 });
    const seconds = (performance.now() - started) / 1000;
    const { processInfo } = await (await site.browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
    return {
      ready: (await studio.verdict()).startsWith("Ready"),
      seconds,
      memory: Math.max(...processInfo.filter(({ type }) => type === "renderer").map(({ id }) => peakMemory(id))),
    };
  } finally {
    await site.close();
  }
}

export async function benchLarge() {
  const row = (name: string, sizes: number[], { ready, seconds, memory }) => [
    name,
    ...sizes,
    ready ? "yes" : "no",
    seconds,
    memory / 1e6,
  ];
  const inNode = ({ paths, sizes }) => row("Node", sizes, command("morph", ...paths, "-o", scratch("out.inp")));
  const rows = [inNode(largeFiles(1e5, 3, 2))];
  const million = largeFiles(1e6, 6, 8);
  rows.push(inNode(million));
  if (process.platform === "linux")
    rows.push(row("Chromium, reading and drawing included", million.sizes, await inChromium(million.paths)));
  printTable("Large synthetic femurs", ["", "elements", "triangles", "ready", "seconds", "peak memory, GB"], rows);
}
