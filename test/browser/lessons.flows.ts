import { describe, expect, test } from "vitest";
import type { Studio } from "./studioPage.ts";
import { expectAccessible, usedStudio } from "./suite.ts";

async function next(studio: Studio, title: string) {
  await studio.click("Next");
  await studio.page.getByRole("heading", { name: title, exact: true }).waitFor();
  await studio.drawn();
}

describe("lessons", () => {
  test("each shows what its text says, from its own link to the last", async () => {
    const studio = await usedStudio({ hash: "#/learn/jacobian" });
    const { page } = studio;
    expect(await studio.figure("Jacobian ratio")).toBe(1);
    await studio.drag(studio.button("Corner 7"), [0.5, 0.5], [-200, 110]);
    await studio.sees("Not ready: inverted");
    expect(await studio.figure("Jacobian ratio")).toBeLessThan(0);
    await expectAccessible(studio);
    await studio.click("Step 4: Corners are not enough");
    await studio.sees("Not ready: folded inside");
    expect(await studio.figure("Jacobian ratio")).toBeGreaterThan(0);

    await studio.click("Next lesson");
    const gaps = [await studio.figure("Mean gap")];
    for (const title of ["Rigid", "Affine", "Elastic, coarse", "Elastic, fine", "The nodes themselves"]) {
      await next(studio, title);
      gaps.push(await studio.figure("Mean gap"));
    }
    expect(gaps).toEqual(gaps.toSorted((a, b) => b - a));
    expect(new Set(gaps).size).toBeGreaterThanOrEqual(5);

    await studio.click("Next lesson");
    expect(await studio.figure("Inverted elements")).toBe(0);
    await next(studio, "Snap the surface");
    expect(await studio.figure("Inverted elements")).toBeGreaterThan(10);
    await next(studio, "The tangle");
    await next(studio, "Repair");
    expect(await studio.figure("Inverted elements")).toBe(0);
    await page.keyboard.press("PageDown");

    await studio.click("Next lesson");
    const honest = await studio.figure("Landmark error");
    await next(studio, "Slide along the surface");
    expect(await studio.figure("Landmark error")).toBeGreaterThan(honest + 10);
    expect(await studio.figure("Mean gap")).toBeLessThan(0.25);
    expect(page.url()).toMatch(/#\/learn\/correspondence$/);

    await studio.click("Lessons");
    const typeSize = () => page.evaluate(() => Number.parseFloat(getComputedStyle(document.body).fontSize));
    const usual = await typeSize();
    await studio.click("Presentation mode");
    await studio.click("Use the dark theme");
    expect(await typeSize()).toBeGreaterThan(1.15 * usual);
    await expectAccessible(studio);
    await studio.click("Presentation mode");
  });
});
