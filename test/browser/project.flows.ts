import { describe, expect, onTestFinished, test } from "vitest";
import { HORN_FILE, hornFile } from "../cohort/horns.ts";
import { textOf } from "../studio/inputs.ts";
import { expectAccessible, openStudio, site } from "./suite.ts";

const PATIENT = hornFile("patient.stl", 1);

describe("projects and privacy", () => {
  test("work survives a reload without the server, can be cleared, and comes back from its file", async () => {
    const studio = await openStudio({ serviceWorkers: "allow" });
    const { page } = studio;
    const verdict = await studio.morph(HORN_FILE, PATIENT);
    const mesh = textOf(await studio.download("Download mesh"));
    const project = await studio.download("Save project");
    await studio.seesButton("Saved in this browser");
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    const devtools = await page.context().newCDPSession(page);
    const { data, errors } = await devtools.send("Page.getAppManifest");
    expect(errors).toEqual([]);
    expect(JSON.parse(data)).toMatchObject({ display: "standalone", start_url: "./" });
    const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
    expect(policy.replace(" script-src 'self' 'wasm-unsafe-eval';", "")).toMatch(
      /^default-src 'self';(?!.*(-src (?!'none')|\*))/,
    );

    // A second copy, for the workers, would take the first screen past its 600 kB.
    expect(new Set(site.requested.filter((path) => path.includes("/kernels-"))).size).toBe(1);

    site.isDown = true;
    onTestFinished(() => {
      site.isDown = false;
    });
    await page.reload();
    expect(await studio.verdict()).toBe(verdict);
    await studio.field("Timeline").waitFor();

    await studio.click("Saved in this browser");
    await studio.sees("patient data included");
    await expectAccessible(studio);
    await studio.click("Clear my work and start afresh");
    await studio.sees("has been cleared");
    expect(await studio.button("Undo").isDisabled()).toBe(true);
    await page.reload();
    await studio.seesButton("Morph the atlas");
    expect(await page.getByText(PATIENT.name).count()).toBe(0);

    await studio.drop(project);
    expect(await studio.verdict()).toBe(verdict);
    expect(textOf(await studio.download("Download mesh"))).toBe(mesh);
  });
});
