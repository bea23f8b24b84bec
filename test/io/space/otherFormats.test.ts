import { describe, test } from "vitest";
import { pointAt } from "../../../src/geometry/vec3.ts";
import { fibresOf } from "../../../src/io/space/carryDeck.ts";
import { writeMesh } from "../../../src/io/write.ts";
import { deckWith, MIRROR, movedDeck, SHIFT, TILT, TURN } from "../decks.ts";
import { expectClose, meshIn, writtenText } from "../support.ts";

import { expectMoves } from "./support.ts";

describe("ANSYS", () => {
  const orthotropic = "MP,EX,1,10\nMP,EY,1,500";
  expectMoves(
    "cdb",
    [
      ["a system", TURN, "LOCAL,11,1,1,0,0", "LOCAL,11,1,0.,0.,-1.,0.,0.,90."],
      [
        "a system as CDWRITE has it",
        TILT,
        "LOCAL,R5.0,LOC,11,0,5.,0.,0.\nLOCAL,R5.0,ANG,11,0,10.,0.,0.",
        /11,0,3\.,4\.,0\.\n.*11,0,63\.130102354/,
      ],
      [
        "a material in the global axes",
        TURN,
        orthotropic,
        /LOCAL,11,0,0.,0.,0.,0.,0.,90.\nCSYS,0\nEBLOCK.*\n.*\n 1 1 1 1 11 /,
      ],
      ["a pressure that varies", MIRROR, "SFE,1,3,PRES,1,1,2,3,4", "SFE,1,5,PRES,1,2,1,4,3"],
      ["forces", TILT, "F,1,FX,5", "F,1,FX,3.\nF,1,FY,4.", true],
      ["a roller", TILT, "D,2,UX,0", / 2 0 0 0\.6 0\.8 0\. 53\.13/, true],
      ["a selection that holds", [1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0], "NSEL,S,LOC,Y,0", "NSEL,S,LOC,Y,0"],
    ],
    [["a selection by place", SHIFT, "NSEL,S,LOC,Y,0", /NSEL \(a.cdb, line \d+\).*its 9 nodes/]],
  );
});

describe("Nastran", () => {
  expectMoves(
    "bdf",
    [
      [
        "a system",
        SHIFT,
        "CORD2C,5,,0.,0.,0.,0.,0.,1.\n,1.,0.,0.",
        "CORD2C,5,,-30.,100.,0.,-30.,100.,1.\n,-29.,100.,0.",
      ],
      [
        "a material in the basic system",
        TURN,
        "PSOLID,1,1\nMAT9,1,5.",
        /PSOLID,1,1,1\n.*CORD2R 1 0. 0. 0. 1. 0. 0.\+\n\+ 0. 0. -1./s,
      ],
      ["a pressure", MIRROR, "PLOAD,1,-1.,1,2,3,4", "PLOAD,1,-1.,2,1,4,3"],
      ["a pressure that varies", MIRROR, "PLOAD4,1,1,1.,2.,3.,4.,1,3", "PLOAD4,1,1,1.,4.,3.,2.,1,3"],
      [
        "a shell's corners",
        MIRROR,
        "CQUAD4,20,2,1,2,3,4,30.\n,,,.1,.2,.3,.4",
        "CQUAD4,20,2,2,1,4,3,-30.,\n,,,.2,.1,.4,.3",
      ],
      ["a force", TILT, "FORCE,1,2,,5.,1.,0.,0.", "FORCE,1,2,,5.,0.6,0.8,0.", true],
      ["a roller", TILT, "SPC1,1,1,2", /GRID\* 2 0 0.6 0.8\*\n\* 0. 1\n.*CORD2R 1/s, true],
    ],
    [["a weld", SHIFT, "CWELD,30,1", /CWELD/]],
  );
});

describe("LS-DYNA", () => {
  const orthotropic = (option: number) =>
    `*MAT_ORTHOTROPIC_ELASTIC\n1,1,5,1,1\n1,1,1,${option}\n1,1,0,1,0,0\n0,0,1,0,1,0`;
  expectMoves(
    "k",
    [
      ["an element's axes", TURN, "*ELEMENT_SOLID_ORTHO\n20,2,1,2,3,4,5,6,7,8\n1,0,0\n0,1,0", "0.,0.,-1.\n0.,1.,0."],
      ["a material's vectors", TURN, orthotropic(2), "1,1,0,0.,0.,-1.\n0,0,1,0.,1.,0."],
      ["a material's cylinder", SHIFT, orthotropic(4), "-29.,101.,0.,1,0,0\n0,0,1,"],
      [
        "a system, in columns",
        SHIFT,
        `*DEFINE_COORDINATE_SYSTEM_TITLE\nhip\n         1${"1.".padStart(40)}\n${"1.".padStart(20)}`,
        "hip\n 1 -30. 100. 0. -29. 100. 0.\n -30. 101. 0.",
      ],
      ["a box", TURN, "*DEFINE_BOX\n1,0,1,0,2,0,0.5", "1,0.,.5,0.,2.,-1.,0."],
      ["a wall", SHIFT, "*RIGIDWALL_PLANAR\n0\n0,0,0,0,0,1,0.2", "-30.,100.,0.,-30.,100.,1.,0.2"],
      ["inertia", TURN, "*PART_INERTIA\nhead\n1,1,1\n1,0,0,5\n1,0,0,2,0,3\n0,0,0", "0.,0.,-1.,5\n3.,0.,0.,2.,0.,1."],
      [
        "a force",
        TILT,
        "*LOAD_NODE_POINT\n2,1,1,5.",
        "*DEFINE_COORDINATE_VECTOR\n1,0.6,0.8,0.,-0.8,0.6,0.\n*LOAD_NODE_POINT\n2,1,1,5.,1",
        true,
      ],
      ["a prescribed motion", MIRROR, "*BOUNDARY_PRESCRIBED_MOTION_NODE\n2,1,2,1", "2,1,2,1,-1.", true],
    ],
    [["another anisotropic material", TURN, "*MAT_HEART_TISSUE\n1,1", /\*MAT_HEART_TISSUE \(a.k, line/]],
  );
});

describe("VTK", () => {
  const cells = (head: string, tuple: string) => `CELL_DATA 8\n${head}\n${`${tuple}\n`.repeat(8)}`;
  expectMoves(
    "vtk",
    [
      ["fibres", TURN, cells("VECTORS fibre double", "0 0 1"), "VECTORS fibre double\n1 0 0\n1 0 0\n"],
      ["tensors", TURN, cells("TENSORS stress float", "1 0 0 0 2 0 0 0 3"), "float\n3 0 0 0 2 0 0 0 1\n"],
      [
        "vectors at points",
        TILT,
        `POINT_DATA 27\nFIELD f 1\nforce 3 27 double\n${"5 0 0\n".repeat(27)}`,
        "double\n3 4 0\n",
      ],
      ["colours", TURN, cells("FIELD f 1\nRGB 3 8 float", "0 0 1"), "float\n0 0 1\n"],
    ],
    [["whole-number vectors", TILT, cells("VECTORS v int", "1 0 0"), /The array v/]],
  );

  test("fibres and sheets stay unit and orthogonal under a shear, in the other VTK format too", () => {
    const deck = deckWith(
      "vtk",
      `${cells("VECTORS sheet double", "1 0 0")}VECTORS fibre double\n${"0 1 0\n".repeat(8)}`,
    );
    const { mesh } = movedDeck("vtk", deck, [1, 0.75, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]);
    const text = writtenText(meshIn(...writeMesh(mesh, "b.vtu").files), "c.vtk");
    const firstOf = (name: string) => text.split(`${name} 3 8 double\n`)[1].split(/\s/, 3).map(Number);
    expectClose([...firstOf("fibre"), ...firstOf("sheet")], [0.6, 0.8, 0, 0.8, -0.6, 0], 1e-9);
    const { before, after, centres } = fibresOf(mesh);
    expectClose(
      [...pointAt(before, 0), ...pointAt(after, 0), ...pointAt(centres, 0)],
      [0, 1, 0, 0.6, 0.8, 0, 0.875, 0.5, 0.5],
      1e-9,
    );
  });
});
