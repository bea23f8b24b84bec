import { join } from "node:path";
import { unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { sha256 } from "../../src/cli/report.ts";
import { emptyFile, HORN_FILE, hornFile, MARKUP, writeFolder } from "../cohort/horns.ts";
import record from "../fixtures/version-1.cohort-record.json";
import { textOf } from "../studio/inputs.ts";
import type { Studio } from "./studioPage.ts";
import { commandLine, expectAccessible, openStudio, picture, site } from "./suite.ts";

const PATIENTS = [hornFile(`${MARKUP}.stl`, 1, 0.9), hornFile("left.stl", 2, 1.1, true), emptyFile("empty.stl")];

/** A page cannot make a drop that holds a folder, so the browser is asked to. */
async function dropPaths({ page }: Studio, ...files: string[]) {
  const devtools = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await devtools.send("Input.dispatchDragEvent", {
      type,
      x: 500,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
}

/** What the browser's storage holds of patients, without their files. */
const stored = ({ page }: Studio) =>
  page.evaluate<(typeof record)[]>(`new Promise((done) => {
    indexedDB.open("keyval-store").onsuccess = ({ target }) => {
      const all = target.result.transaction("keyval").objectStore("keyval").getAll();
      all.onsuccess = () => done(all.result.flatMap(({ version, row }) => (row ? [{ version, row }] : [])));
    };
  })`);

describe("cohorts", () => {
  test("a dropped folder is morphed, sorted, exported, resumed after a reload, reviewed and cleared", async () => {
    const folder = writeFolder(join(site.folder, "horns"), PATIENTS);
    const atlas = join(writeFolder(site.folder, [HORN_FILE]), HORN_FILE.name);
    const studio = await openStudio({ hash: "#/repair" });
    const { page } = studio;
    const names = () => page.getByRole("rowheader").allInnerTexts();
    await dropPaths(studio, folder, atlas);
    await studio.sees("2 of 3 patients ready");
    expect((await names())[0]).toBe("empty");
    await studio.sees("empty.stl: The file is empty.");
    await studio.click("Patient");
    expect(await names()).toEqual([MARKUP, "empty", "left"]);
    await expectAccessible(studio);

    await page.getByText("Shape", { exact: true }).click();
    const mean = await picture(studio);
    await page.getByLabel(/^Mode 1/).fill("2");
    expect(await picture(studio)).not.toBe(mean);

    const zip = unzipSync((await studio.download("Download all as a zip")).bytes);
    const mesh = await commandLine([HORN_FILE, PATIENTS[1]], "morph", "atlas.inp", "left.stl", "--turn-loads");
    expect(Object.keys(zip)).toEqual([`${MARKUP}.inp`, "left.inp", "summary.csv", "shape/mean.inp", "shape/modes.vtu"]);
    expect(sha256(zip["left.inp"])).toBe(sha256(mesh));
    await studio.openStep("Export");
    const report = await page.context().newPage();
    await report.setContent(textOf(await studio.download("Download the report")));
    expect(await report.getByRole("rowheader").allInnerTexts()).toContain(MARKUP);
    expect(await report.locator("img, script").count()).toBe(0);
    expect(await report.locator("code").allInnerTexts()).toContain(sha256(HORN_FILE.bytes));
    await report.close();

    // A patient that is morphed again takes another time, so the times show which were.
    const before = await stored(studio);
    expect(before[0].version).toBe(record.version);
    expect(Object.keys(before[0].row.figures)).toEqual(expect.arrayContaining(Object.keys(record.row.figures)));
    writeFolder(folder, [hornFile(`${MARKUP}.stl`, 3)]);
    await page.reload();
    await studio.seesButton("Choose a folder");
    await studio.drop(HORN_FILE);
    await studio.sees("125 hexahedra");
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), studio.click("Choose a folder")]);
    await chooser.setFiles(folder);
    await studio.sees("2 of 3 patients ready");
    const after = await stored(studio);
    expect(after[0]).not.toEqual(before[0]);
    expect(after[1]).toEqual(before[1]);

    await studio.click("left");
    expect(await studio.verdict()).toMatch(/^Ready for simulation.*mirrored/s);
    expect(textOf(await studio.download("Download mesh"))).toBe(mesh);

    await page.getByRole("link", { name: "Cohort" }).click();
    await page.getByTitle("Privacy and storage").click();
    await studio.click("Clear my work and start afresh");
    await studio.sees("has been cleared");
    expect([await names(), await stored(studio)]).toEqual([[], []]);
  });
});
