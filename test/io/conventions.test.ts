// What each format's own manual or reader lays down, and no program here checks.
import { describe, expect, test } from "vitest";
import { pointAt } from "../../src/geometry/vec3.ts";
import { writeMesh } from "../../src/io/write.ts";
import { countByType, type Mesh, nodesOf } from "../../src/mesh/mesh.ts";
import { ANSYS_ARCHIVE, ANSYS_INPUT, FEBIO_25, FLAT_DECK, nrrd } from "./samples.ts";
import {
  elementsOf,
  errorFor,
  file,
  meshIn,
  mirrored,
  readOne,
  sampleMesh,
  setsOf,
  textOf,
  writtenText,
} from "./support.ts";

describe("ANSYS", () => {
  const mesh = meshIn(file("a.dat", ANSYS_INPUT));

  test("reads single commands, and takes a facet whose type is a parameter for no brick", () => {
    expect(countByType(mesh)).toEqual({ hex8: 1, wedge6: 1 });
    expect([pointAt(mesh.positions, 8), pointAt(mesh.positions, 9)].flat()).toEqual([2, 0.5, 0, 2, 0.5, 1]);
    expect(setsOf(mesh.elementSets, mesh.elementIds)).toEqual({ REGION_3: [4], REGION_2: [6] });
  });

  test("writes single commands back, mirrored and with a new set", () => {
    const changed = { ...mirrored(mesh), nodeSets: [{ name: "New", members: Uint32Array.of(3) }] };
    const text = writtenText(changed, "b.cdb");
    const back = meshIn(file("b.cdb", text));
    expect([back.positions, elementsOf(back), back.nodeSets]).toEqual([
      changed.positions,
      elementsOf(changed),
      changed.nodeSets,
    ]);
    for (const part of ["n,10,-2.,0.5,1.,30 ! turned", "  0  6  5  8  7  1  4  3  2\n", "sfe,4,5,"])
      expect(text).toContain(part);
  });

  test.each([
    [ANSYS_INPUT.replace("/prep7", "csys,1"), /local coordinate system/],
    [`${ANSYS_INPUT}EGEN,2,10,ALL\n`, /EGEN generates/],
    [ANSYS_INPUT.replace("EMORE,5", "EMORE,i+1"), /nodes are computed/],
    [ANSYS_ARCHIVE.replace("SOLID185", "SOLID187"), /Element 1 lacks some of its nodes/],
    [ANSYS_ARCHIVE.replace("SOLID185", "188").replace("2,181", "2,188"), /only beams/],
  ])("refuses what it would misread, case %#", (text, message) => {
    expect(errorFor(file("a.cdb", text))).toMatch(message);
  });

  test.each(["DBLOCK", "FBLOCK"])("%s counts as a load", (block) => {
    expect(meshIn(file("a.cdb", ANSYS_ARCHIVE.replace(/SFE.*/, `${block},1`))).source?.hasLoads).toBe(true);
  });
});

describe("FEBio", () => {
  test("a new file has nodes without gaps, a domain for each block, and no empty or repeated element set", () => {
    const mesh = sampleMesh("hex8");
    const elementSets = [...mesh.elementSets, { name: "Part_hex8", members: new Uint32Array() }];
    const { files, notes } = writeMesh({ ...mesh, elementSets }, "a.feb");
    const named = (tag: string) => textOf(files[0]).match(new RegExp(`(?<=<${tag} .*name=")[^"]*`, "g"));
    expect(named("Elements")).toEqual(["Core", "Part_hex8_"]);
    expect([named("SolidDomain"), named("ElementSet")]).toEqual([named("Elements"), null]);
    const back = meshIn(...files);
    expect(back.nodeIds).toEqual(mesh.nodeIds.map((_, node) => node + 1));
    expect(elementsOf(back)).toEqual(elementsOf(mesh));
    expect(notes.join()).toMatch(/numbered anew/);
  });

  test("named nodes are a set, and a changed set is written under a name of its own", () => {
    const mesh = meshIn(file("a.feb", FEBIO_25.replace("<Nodes>", '<Nodes name="All">')));
    const changed = { ...mesh, nodeSets: [{ name: "All", members: Uint32Array.of(0) }] };
    const back = meshIn(...writeMesh(changed, "b.feb").files);
    expect(setsOf(back.nodeSets, back.nodeIds)).toMatchObject({ All: [1, 2, 3, 4], All_2: [1] });
  });
});

test("Nastran: a free line may hold a whole card", () => {
  const mesh = sampleMesh("wedge15");
  const text = writtenText(mesh, "a.bdf").replace(/^(CPENTA|SET3)(.*\+\n\+)*.*/gm, (card) =>
    card.split(/[\s+]+/).join(),
  );
  expect(text).toMatch(/^CPENTA(,\d+){17}$/m);
  const back = meshIn(file("a.bdf", text));
  expect([elementsOf(back), back.nodeSets]).toEqual([elementsOf(mesh), mesh.nodeSets]);
  expect(elementsOf(meshIn(...writeMesh(mirrored(back), "b.bdf").files))).toEqual(elementsOf(mirrored(back)));
});

describe("Abaqus", () => {
  // The corners of each face, as the solvers' manuals number them.
  const [tet, wedge, brick] = ["123 142 243 341", "123 456 1254 2365 3146", "1234 5876 1562 2673 3784 4851"];

  test.each([
    ["tet4", tet],
    ["tet10", tet],
    ["wedge6", wedge],
    ["wedge15", wedge],
    ["hex8", brick],
    ["hex20", brick],
  ] as const)("each face of a mirrored %s keeps its nodes", (type, table) => {
    const faces = table.split(" ");
    const lines = faces.map((_, k) => `9, S${k + 1}\n`).join("");
    const mesh = meshIn(file("a.inp", `${writtenText(sampleMesh(type), "a.inp")}*SURFACE, NAME=All\n${lines}`));
    const text = writtenText(mirrored(mesh), "b.inp");
    const cornersOf = (of: Mesh, face: string) => [...face].map((k) => nodesOf(of, 0)[Number(k) - 1]).sort();
    const back = meshIn(file("b.inp", text));
    expect(Array.from(text.matchAll(/^9, S(\d)/gm), ([, n]) => cornersOf(back, faces[Number(n) - 1]))).toEqual(
      faces.map((face) => cornersOf(mesh, face)),
    );
  });

  test("a shell's edge that is named as a face is renumbered", () => {
    const mesh = meshIn(file("a.inp", FLAT_DECK.replace("Solid, S6", "Skin, S4")));
    expect(writtenText(mirrored(mesh), "b.inp")).toContain("Skin, S6\n");
  });
});

describe("Slicer", () => {
  test.each([
    `# Markups fiducial file version = 5.2\n# CoordinateSystem = LPS
# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID
1,0,0,0,0,0,0,1,1,1,0,skipped,,,0,0\n2,1,2,3,0,0,0,1,1,1,0,tip,,,2,0\n`,
    "label,l,p,s,defined,selected\nskipped,0,0,0,0,1\ntip,1,2,3,1,1\n",
  ])("a point that was never placed is left out, case %#", (text) => {
    const { landmarks, notes } = readOne("landmarks", file("a.csv", text));
    expect([landmarks.names, ...landmarks.positions]).toEqual([["tip"], 1, 2, 3]);
    expect(notes.join()).toMatch(/never placed: skipped/);
  });

  test("segments with a value and no layer share the first, and a missing frame is noted", () => {
    const fields = "Segment0_Name:=a\nSegment0_LabelValue:=1\nSegment1_Name:=b\nSegment1_LabelValue:=2";
    const { labelMap, notes } = readOne(
      "labelMap",
      nrrd(3, (x) => x, fields),
    );
    expect(labelMap.labels.map(({ name, voxelCount }) => name + voxelCount)).toEqual(["a9", "b9"]);
    expect(notes.join()).toMatch(/no anatomical frame/);
  });
});
