import { describe, expect, test } from "vitest";
import { HORN_FILE, hornFile } from "../cohort/horns.ts";
import { openStudio, picture } from "./suite.ts";

const PATIENT = hornFile("patient.stl", 1);

/** The browser of a locked-down hospital computer: no WebGL, and no room to store anything. */
function withoutGraphicsOrStorage() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind.startsWith("webgl") ? null : getContext.call(this, kind, ...rest);
  };
  IDBObjectStore.prototype.put = () => {
    throw new DOMException("No room.", "QuotaExceededError");
  };
}

/** Once `window.trap` is set, the worker that is given the next morph never answers, or reports that it has died. */
function trapNextMorph() {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message, ...rest) {
    const trap = message.path?.[0] === "morph" && window.trap;
    if (!trap) return postMessage.call(this, message, ...rest);
    window.trap = undefined;
    if (trap === "crash") this.dispatchEvent(new ErrorEvent("error", { message: "Out of memory" }));
  };
}

describe("when things go wrong", () => {
  test("without WebGL or storage the studio says so, and still morphs and saves", async () => {
    const studio = await openStudio({ before: withoutGraphicsOrStorage, sample: true });
    await studio.sees("This browser cannot draw in 3D.");
    expect(await studio.morph(HORN_FILE, PATIENT)).toMatch(/^Ready/);
    await studio.sees("storage is full");
    expect((await studio.download("Save project")).name).toBe("patient.atlasmorph");
  });

  test("a drop in the middle of a run, a crashed worker and a lost context lose no work", async () => {
    const studio = await openStudio({ before: trapNextMorph });
    const { page } = studio;
    await page.evaluate("window.trap = 'hang'");
    await studio.click("Morph the atlas");
    await studio.seesButton("Cancel");
    const verdict = await studio.morph(HORN_FILE, PATIENT);
    await studio.sees("The run was stopped for the new files");
    expect(verdict).toMatch(/^Ready/);

    await page.evaluate("window.trap = 'crash'");
    await studio.openStep("Morph");
    await studio.click("Morph again");
    await studio.sees("The background worker stopped unexpectedly");
    await studio.seesButton("Download mesh");
    await studio.click("Morph again");
    await page.locator(".verdict").waitFor();
    expect(await studio.verdict()).toBe(verdict);

    const before = await picture(studio);
    await page.evaluate(() =>
      document.querySelector("canvas").getContext("webgl2").getExtension("WEBGL_lose_context").loseContext(),
    );
    await studio.click("Restart the view");
    await expect.poll(() => picture(studio)).toBe(before);
  });
});
