import { describe, expect, test } from "vitest";
import { transformPoint } from "../../../src/geometry/affine.ts";
import { pointAt } from "../../../src/geometry/vec3.ts";
import { writeMesh } from "../../../src/io/write.ts";
import { deckWith, MIRROR, movedDeck, SHIFT, TILT, TURN } from "../decks.ts";
import { expectClose, file, meshIn } from "../support.ts";

import { expectMoves } from "./support.ts";

const ALL = "*ELSET, ELSET=ALL, GEN\n1, 8\n";
const SECTION = `${ALL}*SOLID SECTION, ELSET=ALL, MATERIAL=M, ORIENTATION=O\n`;
const SHELL = "*ELEMENT, TYPE=S4, ELSET=SKIN\n20, 1, 2, 3, 4\n";

describe("Abaqus", () => {
  expectMoves(
    "inp",
    [
      [
        "a cylindrical system",
        SHIFT,
        `${SECTION}*ORIENTATION, NAME=O, SYSTEM=CYLINDRICAL\n0, 0, 0, 0, 0, 1`,
        "-30, 100, 0, -30, 100, 1",
      ],
      [
        "a further turn and a local direction",
        MIRROR,
        `${SECTION}*ORIENTATION, NAME=O, LOCAL DIRECTIONS=1\n1, 0, 0, 0, 1, 0\n1, 30.\n0.6, 0, 0.8`,
        "-1, 0, 0, 0, 1, 0\n1, -30\n0.6, 0, -0.8",
      ],
      [
        "a distribution",
        TURN,
        `${SECTION}*ORIENTATION, NAME=O\nD\n*DISTRIBUTION, NAME=D\n, 1, 0, 0, 0, 1, 0\n2, 0, 0, 1, 0, 1, 0`,
        ", 0, 0, -1, 0, 1, 0\n2, 1, 0, 0, 0, 1, 0",
      ],
      [
        "local node numbers",
        MIRROR,
        `${SECTION}*ORIENTATION, NAME=O, DEFINITION=OFFSET TO NODES\n2, 4`,
        "NODES\n1, 3, 2",
      ],
      [
        "a material in the global axes",
        TURN,
        `${ALL}*MATERIAL, NAME=M\n*ELASTIC, TYPE=ORTHO\n1\n*SOLID SECTION, ELSET=ALL, MATERIAL=M`,
        "0, 0, -1, 0, 1, 0\n*SOLID SECTION, ORIENTATION=ATLAS_AXES_1, ELSET",
      ],
      [
        "face labels",
        MIRROR,
        "*FILM\n1, F4FCNU1, 1\n*RADIATE\n1, R4CRNU, 2\n*DLOAD\n1, P4NP, 1",
        /F6FCNU1.*R6CRNU.*P6NP/s,
      ],
      [
        "a shell's edges",
        MIRROR,
        `${SHELL}*SURFACE, NAME=E\nSKIN, E2\n*DLOAD\nSKIN, EDSHR4, 2.`,
        /SKIN, E4.*SKIN, EDSHR2, -2/s,
      ],
      ["plies", MIRROR, `${SHELL}*SHELL SECTION, ELSET=SKIN, COMPOSITE\n0.1, 3, M, 45.`, "0.1, 3, M, -45"],
      [
        "rebar",
        MIRROR,
        `${ALL}*REBAR, ELEMENT=CONTINUUM, NAME=R\nALL, 1, 1, 30., 0.25, 1, 3\nALL, 1, 1, 30., 0.25, 2, 3`,
        "-30, 0.25, 1, 3\nALL, 1, 1, 30., 0.25, 4, 3",
      ],
      ["fluid facets", MIRROR, "*ELEMENT, TYPE=F3D4\n20, 1, 2, 3, 4", "20, 2, 1, 4, 3"],
      [
        "user elements",
        MIRROR,
        "*USER ELEMENT, TYPE=U1, NODES=8, COORDINATES=3\n1, 2, 3\n*ELEMENT, TYPE=U1\n20, 1, 2, 3, 4, 5, 6, 7, 8",
        "20, 2, 1, 4, 3, 6, 5, 8, 7",
      ],
      [
        "a swept surface",
        MIRROR,
        "*SURFACE, TYPE=CYLINDER, NAME=S\n1, 0, 0, 2, 0, 0\n1, 0, -1\nSTART, 0, 0\nLINE, 1, 0",
        "-1, 0, 0, -2, 0, 0\n-1, 0, 1\nSTART, 0, 0",
      ],
      ["initial stress", TURN, "*INITIAL CONDITIONS, TYPE=STRESS\n1, 1, 2, 3, 4, 0, 0", "1, 3, 2, 1, 0, 0, -4"],
      [
        "loads, left alone",
        TURN,
        "*CLOAD\n1, 3, 5.\n*DLOAD\n1, GRAV, 9.8, 0, 0, 1",
        "1, 3, 5.\n*DLOAD\n1, GRAV, 9.8, 0, 0, 1",
      ],
      [
        "loads, turned",
        TILT,
        "*CLOAD\n1, 1, 5.\n*DLOAD\n1, GRAV, 9.8, 1, 0, 0",
        "1, 1, 3\n1, 2, 4\n*DLOAD\n1, GRAV, 9.8, 0.6, 0.8, 0",
        true,
      ],
      ["a moment in a mirror", MIRROR, "*CLOAD\n1, 5, 5.", "1, 5, -5", true],
      [
        "a roller",
        TILT,
        "*BOUNDARY\n1, 1\n2, 1, 3",
        /NSET=ATLAS_AXES_1\n1\n\*TRANSFORM, NSET=ATLAS_AXES_1\n0\.6/,
        true,
      ],
    ],
    [
      ["a submodel", SHIFT, "*SUBMODEL\nALL", /^\*SUBMODEL \(a\.inp, line 40\)/],
      ["a parameter", TURN, `${SECTION}*ORIENTATION, NAME=O\n<x>, 0, 0, 0, 1, 0`, /ORIENTATION/],
      ["a spin that stays", SHIFT, "*DLOAD\n1, CENTRIF, 1., 0, 0, 0, 0, 0, 1", /DLOAD/],
      [
        "a user element without a twin",
        MIRROR,
        "*USER ELEMENT, TYPE=U1, NODES=5\n1\n*ELEMENT, TYPE=U1\n20, 1, 2, 3, 4, 5",
        /ELEMENT/,
      ],
    ],
  );

  const plate = `*PART, NAME=BONE\n${deckWith("inp", "").replace(/^.*\n.*\n/, "")}*END PART
*PART, NAME=PLATE\n*NODE\n1, 1., 0., 1.\n*SURFACE, TYPE=CYLINDER, NAME=FLAT\nSTART, 5., 0.\nLINE, 1., 0.\n*END PART
*ASSEMBLY\n*INSTANCE, NAME=B, PART=BONE\n*END INSTANCE\n*INSTANCE, NAME=P, PART=PLATE\n*END INSTANCE\n*END ASSEMBLY\n`;

  test("a part's analytical surface slides in its plane, or its instance is placed anew", () => {
    expect(movedDeck("inp", plate, SHIFT).text).toContain("START, -25, 100\nLINE, -29, 100");
    for (const motion of [TURN, MIRROR]) {
      const { text, mesh } = movedDeck("inp", plate, motion);
      expectClose(meshIn(file("b.inp", text)).positions, mesh.positions, 1e-9);
      // A node at the start of the line shows where the instance puts that.
      const probed = meshIn(file("b.inp", text.replace(/1,.*\n(?=\*SURFACE)/, "1, 5., 0., 0.\n")));
      expect(text).toContain("START, 5., 0.");
      expectClose(pointAt(probed.positions, 27), transformPoint(motion, [5, 0, 0]), 1e-9);
    }
  });

  test("a warning names the included file and its line, and writing repeats it", () => {
    const mesh = meshIn(
      file("a.inp", deckWith("inp", "*INCLUDE, INPUT=Step.INP")),
      file("step.inp", "**\n*SUBMODEL\n"),
    );
    expect(writeMesh({ ...mesh, positions: mesh.positions.map((x) => x + 1) }, "b.inp").notes.join()).toMatch(
      /Step.INP, line 2/,
    );
  });
});
