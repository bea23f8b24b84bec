import { describe, expect, test } from "vitest";
import { writeSurface } from "../../src/io/write.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { warpSurface } from "../../src/project/warpFile.ts";
import { TILT } from "../io/decks.ts";
import { file, textOf, writtenText } from "../io/support.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { commandLine, expectAccessible, picture, usedStudio } from "./suite.ts";

const grid = gridMesh("hex8", 4);
const bar = {
  ...grid,
  positions: grid.positions.map(
    (x, i, all) => x * [5 - 0.3 * all[i + 2], 3 + 0.3 * all[i - 1], 10 + 0.4 * all[i - 1]][i % 3],
  ),
};
const ATLAS = file(
  "bar.inp",
  `${writtenText(bar, "bar.inp")}*ELSET, ELSET=ALL, GENERATE\n1, 64\n*ORIENTATION, NAME=O\n1, 0, 0, 0, 1, 0
*SOLID SECTION, ELSET=ALL, MATERIAL=M, ORIENTATION=O\n*STEP\n*CLOAD\n2, 1, 5.\n*END STEP\n`,
);
const [PATIENT] = writeSurface(warpSurface([{ kind: "affine", matrix: TILT }], skinSurface(bar)), "tilted.stl").files;

describe("decks", () => {
  test("loads turn by default, the report lists what moved, and fibres are drawn", async () => {
    const studio = await usedStudio({ viewport: { width: 1200, height: 760 } });
    expect(await studio.morph(ATLAS, PATIENT)).toMatch(
      /^Ready.*Moved with the mesh.*\*ORIENTATION \(bar.inp, line \d+\); \*CLOAD/s,
    );
    expect(textOf(await studio.download("Download mesh"))).toBe(
      await commandLine([ATLAS, PATIENT], "morph", ATLAS.name, PATIENT.name, "--turn-loads"),
    );
    const plain = await picture(studio);
    await studio.click("Show");
    await studio.page.getByLabel("Fibres").check();
    await expectAccessible(studio);
    await expect.poll(() => picture(studio)).not.toBe(plain);
    await studio.openStep("Morph");
    expect(await studio.page.getByLabel("Turn loads with the mesh").isChecked()).toBe(true);
  });
});
