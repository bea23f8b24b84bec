import { readFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import type { NamedBytes } from "../../src/io/contents.ts";
import { ATLAS, PATIENT, textOf } from "../studio/inputs.ts";
import { commandLine, usedStudio } from "./suite.ts";

describe("live", () => {
  test("a pull is previewed without a verdict, is repeated by the command line, undoes, and works by touch", async () => {
    const studio = await usedStudio();
    const { page } = studio;
    const mesh = async () => textOf(await studio.download("Download mesh"));
    await studio.morph(ATLAS, PATIENT);
    const before = await mesh();
    await studio.choose("Colour by", "Distance to the patient");
    await studio.click("Pull");
    expect(await studio.field("Colour by").locator(":checked").innerText()).toBe("Stretch");
    await studio.view();
    const box = await page.locator(".viewport-free").boundingBox();
    // The bone is bowed, so the pointer looks for it across the middle of the view.
    const y = box.y + box.height / 2;
    let x = box.x + box.width / 2 - 60;
    const isOnMesh = async () => {
      x += 8;
      await page.mouse.move(x, y);
      await studio.drawn();
      return page.getByRole("tooltip").isVisible();
    };
    await expect.poll(isOnMesh, { interval: 1, timeout: 20_000 }).toBe(true);
    await page.mouse.down();
    await page.mouse.move(x + 4, y - 6, { steps: 2 });
    await studio.sees("Preview, not checked yet");
    expect([await page.locator(".verdict").count(), await studio.button(/^Download/).count()]).toEqual([0, 0]);
    await page.mouse.up();
    expect(await studio.verdict()).toMatch(/^Ready for simulation/);
    const pulled = await mesh();
    expect(pulled === before).toBe(false);

    await studio.openStep("Export");
    await studio.click("Landmark pairs and pulls");
    const pairs: Promise<NamedBytes>[] = [];
    page.on("download", (file) =>
      pairs.push(file.path().then(async (path) => ({ name: file.suggestedFilename(), bytes: await readFile(path) }))),
    );
    await studio.click("Download the pairs");
    await expect.poll(() => pairs.length).toBe(2);
    const files = (await Promise.all(pairs)).sort((a, b) => a.name.localeCompare(b.name));
    const flags = ["--atlas-landmarks", files[0].name, "--patient-landmarks", files[1].name, "--turn-loads"];
    const repeated = await commandLine([ATLAS, PATIENT, ...files], "morph", ATLAS.name, PATIENT.name, ...flags);
    expect(repeated === pulled).toBe(true);
    await studio.click("Undo: pull the mesh");
    expect((await mesh()) === before).toBe(true);

    // `x` is at the bone's edge, so a finger beside it takes hold where a mouse would turn the view.
    const devtools = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => devtools.send("Input.dispatchTouchEvent", { type, touchPoints });
    const bars = () => page.locator(".histogram svg").innerHTML();
    const atRest = await bars();
    await touch("touchStart", { x: x - 10, y });
    for (const up of [20, 60]) await touch("touchMove", { x: x - 10, y: y - up });
    await studio.sees("one pull goes no further");
    expect(await bars()).not.toBe(atRest);
    await touch("touchEnd");
    expect(await studio.verdict()).toMatch(/^Ready for simulation/);
    await studio.choose("Colour by", "Jacobian ratio");
  });
});
