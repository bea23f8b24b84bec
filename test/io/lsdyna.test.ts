import { expect, test } from "vitest";
import { pointAt } from "../../src/geometry/vec3.ts";
import { writeMesh } from "../../src/io/write.ts";
import { countByType } from "../../src/mesh/mesh.ts";
import { cornerVolumes } from "../../src/mesh/winding.ts";
import { expectSurvivesMutation } from "./mutate.ts";
import { KEYWORD_DECK } from "./samples.ts";
import { elementsOf, errorFor, expectClose, file, meshIn, mirrored, setsOf, textOf, writtenText } from "./support.ts";

const deck = file("body.k", KEYWORD_DECK);
const mesh = meshIn(deck);

test("every form of card is read, with parts, sets and materials", () => {
  expect(countByType(mesh)).toEqual({ hex8: 1, wedge6: 1, tet4: 1, pyramid5: 1 });
  expectClose(cornerVolumes(mesh), [8, 4, 2 / 3, 2], 1e-12);
  expect(setsOf(mesh.nodeSets, mesh.nodeIds)).toEqual({ base: [1, 2, 3, 4] });
  expect(setsOf(mesh.elementSets, mesh.elementIds)).toEqual({ bone: [1], REGION_2: [2, 3, 4], SET_SOLID_1: [2, 4] });
  expect(mesh.materials).toEqual([
    { name: "cortex", youngsModulus: 1000, poissonsRatio: 0.3, density: 2e-9, elements: Uint32Array.of(0) },
  ]);
  expect(writtenText(mesh, "b.k")).toBe(KEYWORD_DECK);
});

test("a mirror keeps collapsed forms, constraint codes, corner values and the sides of segments", () => {
  const text = writtenText(mirrored(mesh), "b.k");
  const back = meshIn(file("b.k", text));
  expectClose(back.positions, mirrored(mesh).positions, 0);
  expect(elementsOf(back)).toEqual(elementsOf(mirrored(mesh)));
  expect(text).toMatch(/^3,2,(\d+ *,){3}( *\d+) *(,\2 *){4}$/m);
  for (const part of [" 0. 7 0\n", " 0.3 0.2 0.6 0.7 -30.\n", "\n3,2,6,7\n6,5,11,11\n"])
    expect(text.replace(/ +/g, " ")).toContain(part);
});

const twice = (step: string) =>
  file(
    "main.k",
    `*KEYWORD\n*INCLUDE\nbody.k\n*INCLUDE_TRANSFORM\nbody.k\n100,100,100,100,100\n\n\n1\n*DEFINE_TRANSFORMATION\n1\n${step}\n*END\n`,
  );

test.each([
  ["ROTATE,0,0,1,0,0,0,90\nTRANSL,10", [10, 2, 0]],
  ["MIRROR,5,0,0,6,0,0", [8, 0, 0]],
  ["SCALE,2", [4, 0, 0]],
])("a file that is included twice is placed by %s, and written back in its own frame and ids", (step, point) => {
  const both = meshIn(twice(step), deck);
  expectClose(pointAt(both.positions, both.nodeIds.indexOf(102)), point, 1e-12);
  expect(Math.min(...cornerVolumes(both))).toBeGreaterThan(0.5);
  const { files } = writeMesh(mirrored(both), "out.k");
  expect(files.map(({ name }) => name)).toEqual(["out.k", "out-body.k"]);
  expect(textOf(files[0]).match(/^\*(KEYWORD|END)/gm)).toEqual(["*KEYWORD", "*END"]);
  const back = meshIn(...files);
  expectClose(back.positions, mirrored(both).positions, 1e-9);
  expect(elementsOf(back)).toEqual(elementsOf(mirrored(both)));
});

const [nodes, elements] = KEYWORD_DECK.split(/(?=\*ELEMENT_SOLID)/);

test("the result can be the node files alone", () => {
  const main = file("main.k", "*KEYWORD\n*INCLUDE_PATH\n..\\common\\\n*INCLUDE\nposture.k\nshar +\ned.k\n*END\n");
  const shared = file("shared.k", elements);
  const whole = meshIn(main, file("posture.k", `${nodes}*END`), shared);
  const shifted = { ...whole, positions: whole.positions.map((x) => x + 1) };
  const { files, notes } = writeMesh(shifted, "patient.nodes.k");
  expect([files.length, notes]).toEqual([1, ["patient.nodes.k takes the place of posture.k."]]);
  expect(meshIn(main, { ...files[0], name: "posture.k" }, shared).positions).toEqual(shifted.positions);
  expect(writeMesh(mirrored(whole), "patient.nodes.k").files.map(({ name }) => name)).toEqual([
    "patient-posture.k",
    "patient-shared.k",
  ]);
});

test("a file of nodes opens with the file of elements beside it", () => {
  const pair = [file("nodes.dyn", nodes), file("elems.dyn", elements)];
  const { files } = writeMesh(meshIn(...pair), "b.dyn");
  expect(files.map(textOf)).toEqual([nodes, elements]);
  expect(elementsOf(meshIn(...files))).toEqual(elementsOf(mesh));
});

test.each([
  [KEYWORD_DECK.replace("10,-2,2,0", "10,&x,2,0"), /Line 18: Expected a number but found "&x"/],
  [KEYWORD_DECK.replace(",12,12,12,12,12", ",12"), /Element 3 has 4 nodes/],
  [KEYWORD_DECK.replace("*ELEMENT_SOLID", "*ELEMENT_SOLID_H27"), /H27 is not supported/],
  ["*KEYWORD\n*INCLUDE\ngone.k\n", /Line 3: It includes "gone.k", which is missing/],
  [elements, /elements but no nodes/],
])("refuses a broken deck, case %#", (text, message) => {
  expect(errorFor(file("a.k", text))).toMatch(message);
});

test("a damaged deck with includes gives a sound result or a clear error", () => {
  expect(expectSurvivesMutation([twice("TRANSL,10"), deck], Number(process.env.MUTATIONS ?? 150))).toBeGreaterThan(0);
});
