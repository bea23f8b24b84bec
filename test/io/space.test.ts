// What each format says about space, under motions whose right answer is plain.
import { describe, expect, test } from "vitest";
import { type Affine, IDENTITY, transformPoint } from "../../src/geometry/affine.ts";
import { pointAt } from "../../src/geometry/vec3.ts";
import { fibresOf } from "../../src/io/space/carryDeck.ts";
import { writeMesh } from "../../src/io/write.ts";
import { BLOCK, deckWith, MIRROR, movedDeck, SHIFT, TILT, TURN } from "./decks.ts";
import { expectClose, file, meshIn, writtenText } from "./support.ts";

type Case = [title: string, motion: Affine, given: string, written: string | RegExp, turnLoads?: boolean];
type Fault = [title: string, motion: Affine, given: string, warning: RegExp, turnLoads?: boolean];

function expectMoves(
  extension: string,
  cases: Case[],
  faults: Fault[],
  make = (given: string) => deckWith(extension, given),
) {
  test.each(cases)("%s", (_, motion, given, written, turnLoads) => {
    const { text, warnings } = movedDeck(extension, make(given), motion, turnLoads);
    expect(text.replace(/ +/g, " ")).toMatch(written);
    expect(warnings).toEqual([]);
    expectClose(meshIn(file(`b.${extension}`, text)).positions.subarray(3, 6), transformPoint(motion, [1, 0, 0]), 1e-9);
    expect(movedDeck(extension, make(given), IDENTITY, turnLoads).text).toBe(make(given));
  });
  test.each(faults)("warns of %s, but not while the mesh stays", (_, motion, given, warning, turnLoads) => {
    expect(movedDeck(extension, make(given), motion, turnLoads).warnings.join()).toMatch(warning);
    expect(movedDeck(extension, make(given), IDENTITY, turnLoads).warnings).toEqual([]);
  });
}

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

describe("FEBio", () => {
  const material = (inner: string, type = "trans iso Mooney-Rivlin") =>
    `<Material><material id="1" name="Part" type="${type}">${inner}</material></Material>`;
  const data = (attributes: string, entry: string) =>
    `<MeshData><ElementData ${attributes} elem_set="Part_hex8"><e lid="1">${entry}</e></ElementData></MeshData>`;
  const roller = '<Boundary><bc type="zero displacement" node_set="s"><x_dof>1</x_dof><y_dof>0</y_dof></bc></Boundary>';
  expectMoves(
    "feb",
    [
      ["fibres", TURN, data('type="fiber"', "0,0,1"), '<e lid="1">1,0,0</e>'],
      ["axes", TURN, data('type="mat_axis"', "<a>1,0,0</a><d>0,1,0</d>"), "<a>0,0,-1</a><d>0,1,0</d>"],
      ["values at nodes", MIRROR, data('name="t"', "1,2,3,4,5,6,7,8"), ">2,1,4,3,6,5,8,7<"],
      ["a shared fibre", TILT, material('<fiber type="vector">1,0,0</fiber>'), ">0.6,0.8,0<"],
      [
        "angles",
        TURN,
        material('<fiber type="angles"><theta>0</theta><phi>0</phi></fiber>'),
        "<theta>0</theta><phi>90</phi>",
      ],
      [
        "a fibre within axes",
        TURN,
        material('<mat_axis type="vector"><a>1,0,0</a><d>0,1,0</d></mat_axis><fiber type="vector">0,0,1</fiber>'),
        '<a>0,0,-1</a><d>0,1,0</d></mat_axis><fiber type="vector">0,0,1<',
      ],
      [
        "a material in the global axes",
        TURN,
        material("<E1>1</E1>", "orthotropic elastic"),
        '<mat_axis type="vector"><a>0,0,-1</a><d>0,1,0</d>',
      ],
      ["local nodes", MIRROR, material('<fiber type="local">1,3</fiber>'), ">2,4<"],
      [
        "a cylinder",
        SHIFT,
        material('<fiber type="cylindrical"><center>1,1,0</center><axis>0,0,1</axis><vector>0,1,0</vector></fiber>'),
        "<center>-29,101,0</center><axis>0,0,1</axis><vector>0,1,0<",
      ],
      [
        "centres and joints",
        SHIFT,
        `${material("<center_of_mass>1,1,1</center_of_mass>", "rigid body")}<Rigid><rigid_connector><joint_origin>9,0,0</joint_origin></rigid_connector></Rigid>`,
        /-29,101,1<.*>-21,100,0</,
      ],
      [
        "a wall",
        SHIFT,
        '<Contact><contact type="rigid_wall"><plane lc="1">0,1,0,2</plane></contact></Contact>',
        ">0,1,0,102<",
      ],
      [
        "a force",
        TILT,
        '<Loads><nodal_load type="nodal_load"><dof>x</dof><scale lc="1">5</scale></nodal_load></Loads>',
        /<dof>x<\/dof><scale lc="1">3<.*<dof>y<\/dof><scale lc="1">4</s,
        true,
      ],
      ["a roller", TURN, roller, '"s"><z_dof>1</z_dof></bc>', true],
    ],
    [
      ["a tilted roller", TILT, roller, /<bc>.*global axis/, true],
      ["an expression", SHIFT, material('<E type="math">10*X</E>', "neo-Hookean"), /<E>/],
    ],
  );

  test("a shell's corners keep their thickness, though it has a solid's id", () => {
    const shell = '<Elements type="quad4" name="skin"><elem id="1">1,2,3,4</elem></Elements></Mesh>';
    const deck = deckWith(
      "feb",
      data('type="shell thickness"', "0.1,0.2,0.3,0.4").replace("Part_hex8", "skin"),
    ).replace("</Mesh>", shell);
    expect(movedDeck("feb", deck, MIRROR).text).toMatch(/>2,1,4,3<.*>0.2,0.1,0.4,0.3</s);
  });
});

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
