// Writes docs/studio.png, the README's picture, from the synthetic sample: node scripts/studio-picture.js
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

const pathOf = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const load = async (path) => (await runnerImport(pathOf(path), { configFile: false })).module;
const { openSite } = await load("test/browser/site.ts");
const { Studio } = await load("test/browser/studioPage.ts");

const site = await openSite();
try {
  const studio = await Studio.open(site, {
    viewport: { width: 1280, height: 800 },
    deviceScaleFactor: 1.5,
    sample: true,
  });
  await studio.click("Morph the atlas");
  await studio.verdict();
  await studio.click("All figures");
  await studio.click("Look inside");
  await studio.field("Y").check();
  await studio.field("Position").fill("0.45");
  await studio.field("Position").blur();
  // Zoom in on the hip.
  const view = await (await studio.view()).boundingBox();
  await studio.page.mouse.move(view.x + 0.42 * view.width, view.y + 0.09 * view.height);
  await studio.page.mouse.wheel(0, -760);
  await studio.button("Saved in this browser").waitFor();
  await studio.page.mouse.move(0, 0);
  await studio.view();
  await studio.page.screenshot({ path: pathOf("docs/studio.png") });
} finally {
  await site.close();
}
