import { describe, expect, test } from "vitest";
import { sha256 } from "../../src/cli/report.ts";
import { readMesh } from "../../src/io/read.ts";
import { checkMesh } from "../../src/jobs/check/check.ts";
import { readProject } from "../../src/project/projectFile.ts";
import { meshFile, tangledBlock, textOf } from "../studio/inputs.ts";
import { commandLine, expectAccessible, openStudio, picture } from "./suite.ts";

const BLOCK = meshFile(tangledBlock(), "block.inp");

describe("repair", () => {
  test("a tangled mesh is checked, opened up, and repaired as the command line does, by both methods", async () => {
    const studio = await openStudio();
    const { page } = studio;
    await studio.drop(BLOCK);
    await studio.sees("Not ready for simulation");
    await studio.click("Element quality and solver limits");
    await studio.choose("Limits of", "ANSYS, warnings");
    await expect.poll(() => page.getByRole("row", { name: "Jacobian ratio" }).innerText()).toMatch(/0\.033\s+[1-9]/);
    await studio.choose("Limits of", "None");

    await (await studio.view()).press("Enter");
    const card = page.getByRole("region", { name: "Picked element" });
    expect(await card.innerText()).toMatch(/Element \d+.*Sets\s+LOWER/s);
    expect(await card.locator(".corners dd").allInnerTexts()).toEqual(new Array(8).fill("1"));
    await expectAccessible(studio);
    const pictures = [await picture(studio)];
    await studio.click("Look inside");
    await studio.field("Peel").fill("1");
    pictures.push(await picture(studio));
    await studio.field("Shrink elements").fill("0.3");
    pictures.push(await picture(studio));
    await studio.click("Show");
    await studio.field("LOWER").uncheck();
    pictures.push(await picture(studio));
    await studio.drag(page.getByRole("slider", { name: /^Histogram/ }), [0.01, 0.5], [40, 0]);
    await studio.sees(/^\d+ elements, up to/);
    pictures.push(await picture(studio));
    expect(new Set(pictures).size).toBe(pictures.length);

    await studio.click("Repair the mesh");
    expect(await studio.verdict()).toMatch(/^Ready for simulation\.\s+2 regions repaired/);
    expect(textOf(await studio.download("Download mesh"))).toBe(await commandLine([BLOCK], "repair", BLOCK.name));
    await studio.openStep("Repair");
    await studio.choose("Repair method", "Gradient ascent");
    await studio.click("Repair the mesh");
    await studio.verdict();
    expect(textOf(await studio.download(/^Download (mesh|anyway)/))).toBe(
      await commandLine([BLOCK], "repair", BLOCK.name, "--method", "ascent"),
    );

    await studio.openStep("Repair");
    await studio.click("Fixed node sets");
    await studio.field("ALL").check();
    await studio.click("Repair the mesh");
    expect(await studio.verdict()).toMatch(/^Not ready/);
    await studio.click(/elements not ready$/);
    await studio.sees("all its nodes are fixed");
  });

  test("regions are walked through, judged, repaired again and undone", async () => {
    const studio = await openStudio({ hash: "#/repair", colorScheme: "dark" });
    const { page } = studio;
    const opened = page.locator(".region-row[aria-expanded=true] .region-number");
    const lowestJR = async () => checkMesh(readMesh(await studio.download("Download mesh")).mesh).report.quality.minJR;
    await studio.pick("Open a mesh", BLOCK);
    await studio.click("Repair the mesh");
    await studio.verdict();
    const pictures = [await picture(studio)];
    await page.keyboard.press("n");
    expect(await opened.innerText()).toBe("1");
    pictures.push(await picture(studio));
    await studio.field("Before and after the repair").fill("0");
    await studio.sees(/^[1-9]\d* not ready$/);
    pictures.push(await picture(studio));
    await studio.click("Replay the repair");
    await studio.sees("0 not ready");
    await page.keyboard.press("a");
    await studio.click("Next region (N)");
    expect(await opened.innerText()).toBe("2");
    pictures.push(await picture(studio));
    expect(new Set(pictures).size).toBe(pictures.length);
    await studio.click("Flag");
    await studio.field("Note").fill("Near the implant, and pinched");
    const saved = await studio.download(() => studio.field("Note").press("Control+s"));
    expect(readProject(saved).repair.reviews[2].note).toBe("Near the implant, and pinched");
    await studio.sees("2 of 2 reviewed");
    await expectAccessible(studio);

    const first = await lowestJR();
    for (const region of [2, 1]) {
      await studio.click("Repair again with other limits");
      await studio.field("Lowest JR").fill("0.3");
      await studio.click("Repair this region");
      await studio.button(`Undo: repair region ${region} again`).waitFor();
      await studio.click("Previous region (P)");
    }
    expect(first).toBeLessThan(0.3);
    expect(await lowestJR()).toBeGreaterThanOrEqual(0.3);
    await studio.click(/^Undo/);
    await studio.click(/^Undo/);
    expect(await lowestJR()).toBe(first);
    await studio.openStep("Export");
    expect(JSON.parse(textOf(await studio.download("Download the figures as JSON"))).reviews).toEqual({
      1: { status: "accepted" },
      2: { status: "flagged", note: "Near the implant, and pinched" },
    });
    const report = textOf(await studio.download("Download the report"));
    expect(report).toMatch(/Accepted\..*Flagged\.<\/b> Near the implant, and pinched/s);
    expect(report).toContain(sha256(BLOCK.bytes));
  });
});
