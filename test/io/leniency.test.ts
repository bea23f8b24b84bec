// Forms that solvers take, and that are easy to misread.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { loadMesh } from "../../src/cli/files.ts";
import { writeMesh } from "../../src/io/write.ts";
import { countByType } from "../../src/mesh/mesh.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { scratchFolder } from "../support/scratch.ts";
import { dataPath, hasSharedData } from "../support/sharedData.ts";
import { BLOCK, deckWith } from "./decks.ts";
import { elementsOf, file, meshIn, mirrored, readOne, setsOf, writtenText } from "./support.ts";

const at = scratchFolder();
const FEB = deckWith("feb", "");

test.each([
  ["nodes beyond an element's own", "a.inp", deckWith("inp", "").replace("1, 1, 2, 3, 4, 5, 6, 7, 8", "$&, 1, 2")],
  ["FEBio 2.0", "a.feb", FEB.replace('"4.0"', '"2.0"').replaceAll("Mesh>", "Geometry>")],
  ["a full block without its end mark", "a.cdb", deckWith("cdb", "").replace(/ +-1\n\s*$/, "")],
  ["Lagrange cells", "a.vtk", deckWith("vtk", "").replace(/^12$/gm, "72")],
  [
    "an array of bits",
    "a.vtk",
    deckWith("vtk", "CELL_DATA 8\nSCALARS hard bit\nLOOKUP_TABLE default\n0 1 0 1 0 1 0 1"),
  ],
])("%s", (_, name, text) => {
  expect(text).not.toBe(deckWith(name.slice(2), ""));
  expect(elementsOf(meshIn(file(name, text)))).toEqual(elementsOf(BLOCK));
});

test("Abaqus: GEN is GENERATE", () => {
  const mesh = meshIn(file("a.inp", deckWith("inp", "*NSET, NSET=BASE, GEN\n1, 4")));
  expect(setsOf(mesh.nodeSets, mesh.nodeIds)).toEqual({ BASE: [1, 2, 3, 4] });
});

test("Abaqus: includes are found in any letter case, and a data file is written in or named", () => {
  writeFileSync(at("mesh.inp"), deckWith("inp", ""));
  writeFileSync(at("heat.txt"), "1, 37.\n");
  writeFileSync(at("main.inp"), "*INCLUDE, INPUT=Mesh.INP\n*TEMPERATURE, INPUT=heat.txt\n*AMPLITUDE, INPUT=gone.txt\n");
  const { mesh, notes } = loadMesh(at("main.inp"));
  expect(writtenText(mesh, "b.inp")).toContain("*TEMPERATURE\n1, 37.\n*AMPLITUDE, INPUT=gone.txt\n");
  expect(notes.join()).toMatch(/gone.txt, which is not written/);
});

test("FEBio: names mind their case, materials make regions, and a section may be in another file", () => {
  const sets = '<NodeSet name="Fix">1</NodeSet><NodeSet name="fix">2</NodeSet></Mesh>';
  const part = file("part.feb", FEB.replace("</Mesh>", sets).replace('name="Part_hex8"', 'mat="3"'));
  const mesh = meshIn(file("a.feb", '<febio_spec version="4.0">\n<Mesh from="part.feb"/>\n</febio_spec>'), part);
  expect(setsOf(mesh.nodeSets, mesh.nodeIds)).toEqual({ Fix: [1], fix: [2] });
  expect(mesh.elementSets.map(({ name }) => name)).toEqual(["REGION_3"]);
  expect(elementsOf(meshIn(...writeMesh(mesh, "b.feb").files))).toEqual(elementsOf(BLOCK));
});

test("FEBio: ids rise within a block of a new file", () => {
  const text = writtenText({ ...BLOCK, elementIds: BLOCK.elementIds.toReversed() }, "a.feb");
  expect(text.match(/(?<=elem id=")\d+/g)?.join("")).toBe("12345678");
});

test("ANSYS: a listing of flat elements is a surface", () => {
  const nodes = file("a.node", "1 0 0 0\n2 1 0 0\n3 1 1 0.02\n4 0 1 0\n5 2 0 0\n6 2 1 0\n");
  const elements = file("a.elem", "1 2 3 4 0 0 0 0 1 1 1 1 0 1\n2 5 6 3 0 0 0 0 1 1 1 1 0 2\n");
  expect(readOne("surface", nodes, elements).surface.triangles.length).toBe(12);
});

test("ANSYS: a dropped mid-side node stays on its edge in a mirror", () => {
  const deck = writtenText(gridMesh("tet10", 1), "a.cdb").replace(/(?<= 1 {8}2 {8}3 {8}4 {8}5 {8})6/, "0");
  const mesh = meshIn(file("a.cdb", deck));
  expect(countByType(mesh)).toEqual({ tet4: 1, tet10: 5 });
  expect(writtenText(mirrored(mesh), "b.cdb").replace(/\s+/g, " ")).toContain(" 2 1 3 4 5 7 0 9 8 10 ");
});

test("Gmsh: a partitioned mesh keeps its groups, and a cut is none", () => {
  const text = `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 1 "bone"\n$EndPhysicalNames
$PartitionedEntities\n2\n0\n0 0 1 1\n7 3 1 2 1 2 0 0 0 1 1 1 1 1 0\n2 3 1 1 1 0 0 0 1 1 1 1 1 0\n$EndPartitionedEntities
$Nodes\n1 4 1 4\n3 2 0 4\n1 2 3 4\n0 0 0 1 0 0 0 1 0 0 0 1\n$EndNodes
$Elements\n2 2 1 2\n2 7 2 1\n1 1 2 3\n3 2 4 1\n2 1 2 3 4\n$EndElements\n`;
  const mesh = meshIn(file("a.msh", text));
  expect([setsOf(mesh.elementSets, mesh.elementIds), mesh.nodeSets]).toEqual([{ bone: [2] }, []]);
});

describe.skipIf(!hasSharedData)("public decks", () => {
  const folder = dataPath("decks/real");
  const decks = hasSharedData
    ? (readdirSync(folder, { recursive: true }) as string[]).filter((path) => /\.\w+$/.test(path))
    : [];

  test.each(decks.filter((path) => !path.includes("reduced_mesh")))("%s comes back byte for byte", async (path) => {
    const { code } = await atlasmorph("convert", `${folder}/${path}`, at(`real/${basename(path)}`));
    expect(code).toBe(0);
    expect(readFileSync(at(`real/${basename(path)}`)).equals(readFileSync(`${folder}/${path}`))).toBe(true);
  });
});
