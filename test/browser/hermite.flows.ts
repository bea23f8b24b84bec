import { describe, expect, test } from "vitest";
import { readEx } from "../../src/io/ex/readEx.ts";
import { writeEx } from "../../src/io/ex/writeEx.ts";
import { readMesh } from "../../src/io/read.ts";
import { cubes } from "../hermite/support.ts";
import { expectReady } from "../support/shapes.ts";
import { expectAccessible, openStudio, usedStudio } from "./suite.ts";

describe("Hermite meshes and hosts", () => {
  test("fits the sample, then a dropped EX mesh, and refines that", async () => {
    const studio = await usedStudio({ hash: "#/hermite" });
    await studio.click("Fit the mesh");
    expect(await studio.verdict()).toMatch(/^Ready for simulation/);
    expect(await studio.figure("RMS")).toBeLessThan(0.5);
    await expectAccessible(studio);

    await studio.drop(...writeEx(cubes(2), "cubes.exnode").files);
    await studio.click("Fit the mesh");
    expect(await studio.verdict()).toMatch(/moved onto the data/);
    const coarse = await studio.figure("RMS");
    await studio.click("Refine where the error is largest");
    await studio.click("Refine and fit again");
    await studio.sees("36 tricubic");
    expect(await studio.figure("RMS")).toBeLessThan(coarse);
    expect(readEx(await studio.download(/^Download/))).toMatchObject({ hermite: { depths: { length: 36 } } });
  });

  test("spoils an embedded mesh by hand, repairs it, and fits its host to landmarks", async () => {
    const studio = await openStudio({ hash: "#/host", sample: true });
    await studio.view();
    await studio.seesButton("Download mesh");
    const bars = () => studio.page.locator(".histogram svg").innerHTML();
    const atRest = await bars();
    await studio.drag(studio.button("Host node 2"), [0.5, 0.5], [30, 20]);
    await studio.sees("1 selected");
    expect(await bars()).not.toBe(atRest);
    await studio.click(/^Undo/);
    expect(await bars()).toBe(atRest);

    for (const node of [6, 10, 14]) await studio.button(`Host node ${node}`).press("Enter");
    await studio.page.getByRole("radio", { name: "X", exact: true }).check({ force: true });
    await studio.field("Angle in degrees").fill("100");
    await studio.click("Turn the selection");
    await studio.click("Repair the mesh");
    await studio.sees(/^Ready for simulation\.$/);
    expectReady(readMesh(await studio.download("Download mesh")).mesh);

    await studio.openStep("Landmarks");
    await studio.click("Use the synthetic patient's");
    await studio.click("Fit the host");
    expect(await studio.figure("Landmark RMS")).toBeLessThan(1.8);
    await expectAccessible(studio);
  });

  test("each lesson shows what its text says", async () => {
    const studio = await usedStudio({ hash: "#/learn/muscle" });
    const rms: number[] = [];
    for (let step = 1; step < 6; step++) {
      await studio.click("Next");
      await studio.drawn();
      rms.push(await studio.figure("RMS"));
    }
    const [first, , fitted, stiff, loose] = rms;
    expect([loose, fitted, stiff, first]).toEqual([...new Set(rms)].toSorted((a, b) => a - b));

    await studio.click("Next lesson");
    await studio.click("Step 4: Turn by 35°");
    expect(await studio.figure("Lifted by")).toBeGreaterThan(12);
    expect(await studio.figure("Not ready")).toBe(0);
    await studio.field("Angle").fill("0");
    expect(await studio.figure("Lifted by")).toBe(0);
  });
});
