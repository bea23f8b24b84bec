import { describe, expect, test } from "vitest";
import { writeMesh } from "../../../src/io/write.ts";
import { BLOCK, deckWith } from "../decks.ts";
import { file, meshIn } from "../support.ts";

const ALL = "*ELSET, ELSET=ALL, GEN\n1, 8\n";

describe("linear elastic materials", () => {
  const SOLVERS = ["inp", "cdb", "feb", "bdf", "k"];
  const materials = [
    { name: "Soft", youngsModulus: 500, poissonsRatio: 0.45, elements: Uint32Array.of(0, 3) },
    {
      name: "Hard",
      youngsModulus: 17000,
      poissonsRatio: 0.3,
      density: 1.9e-9,
      elements: Uint32Array.of(1, 2, 4, 5, 6, 7),
    },
  ];

  test.each(SOLVERS)("go from .%s into each other solver's format", (from) => {
    const mesh = meshIn(...writeMesh({ ...BLOCK, materials }, `a.${from}`).files);
    for (const to of SOLVERS) {
      const { files, notes } = writeMesh(mesh, `b.${to}`);
      const back = meshIn(...files);
      const found = back.materials?.map(({ elements, ...rest }) => ({
        ...rest,
        name: "",
        ids: Array.from(elements, (e) => back.elementIds[e]).sort(),
      }));
      expect(found).toEqual(
        materials.map(({ elements, ...rest }) => ({ ...rest, name: "", ids: Array.from(elements, (e) => e + 1) })),
      );
      expect(notes.join()).not.toMatch(/material/);
    }
  });

  test("a plastic one is dropped with a note, and not passed off as elastic", () => {
    const laws = "*MATERIAL, NAME=M\n*ELASTIC\n5., 0.3\n*PLASTIC\n1., 0.\n*SOLID SECTION, ELSET=ALL, MATERIAL=M";
    const { files, notes } = writeMesh(meshIn(file("a.inp", deckWith("inp", ALL + laws))), "b.feb");
    expect([meshIn(...files).materials, notes.join()]).toEqual([
      undefined,
      expect.stringMatching(/Dropped.*materials/),
    ]);
  });
});
