import { describe, expect, test } from "vitest";
import { chain, IDENTITY, rotation, scaling, transformPoints, translation } from "../../src/geometry/affine.ts";
import { fitAffine } from "../../src/geometry/fitAffine.ts";
import { boundingBox, distanceBetween } from "../../src/geometry/points.ts";
import { distance, pointAt } from "../../src/geometry/vec3.ts";
import { floodFill } from "../../src/mesh/floodFill.ts";
import { sectionOf } from "../../src/mesh/section.ts";
import { skinOf, skinSurface } from "../../src/mesh/skin.ts";
import { jrHistogram } from "../../src/quality/histogram.ts";
import { jacobianRatios } from "../../src/quality/meshQuality.ts";
import { barsOf, elementsInBars, jrField } from "../../src/studio/review/colourField.ts";
import { planeOf, shownElements } from "../../src/studio/review/shownElements.ts";
import { GOOD_TO_POOR, NEAR_TO_FAR, POOR_TO_GOOD } from "../../src/studio/view/drawing/colours.ts";
import { FaceBuffers } from "../../src/studio/view/drawing/faceBuffers.ts";
import { CameraRig } from "../../src/studio/view/viewport/cameraRig.ts";
import { filmOf } from "../../src/studio/work/film/frames.ts";
import { tween } from "../../src/studio/work/film/tween.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { tangledBlock } from "./inputs.ts";

const count = (flags: Uint8Array) => flags.filter(Boolean).length;
const block = gridMesh("hex8", 4);

describe("drawn edges", () => {
  const [square, triangle] = [4, 2 + Math.SQRT2];
  test.each([
    ["hex8", 6 * square],
    ["hex20", 6 * square],
    ["tet4", 12 * triangle],
    ["tet10", 12 * triangle],
    ["wedge15", 4 * square + 4 * triangle],
  ])("of a cube of %s run round each face and cross none", (name, expected) => {
    const mesh = gridMesh(name, 1);
    const buffers = new FaceBuffers(mesh, skinOf(mesh));
    buffers.move(mesh.positions, 0);
    let length = 0;
    for (let first = 0; 3 * first < buffers.edges.length; first += 3) {
      for (let k = 0; k < 3; k++) {
        const [a, b] = [first + ((k + 1) % 3), first + ((k + 2) % 3)];
        if (buffers.edges[3 * a + k] === 0)
          length += distance(pointAt(buffers.positions, a), pointAt(buffers.positions, b));
      }
    }
    expect(length).toBeCloseTo(expected, 5);
  });
});

test("peeling, a cut and a hidden set keep whole elements", () => {
  const whole = { peeled: 0, hiddenSets: [] };
  const plane = planeOf({ axis: 2, at: 0.3, flipped: false }, boundingBox(block.positions));
  expect(shownElements(block, block.positions, whole)).toBeUndefined();
  expect(count(shownElements(block, block.positions, { ...whole, peeled: 1 }))).toBe(8);
  expect(count(shownElements(block, block.positions, { ...whole, plane }))).toBe(16);
  expect(count(shownElements(tangledBlock(), block.positions, { ...whole, hiddenSets: ["LOWER"] }))).toBe(98);
});

test("a section of a block is its perimeter", () => {
  const ends = Float64Array.from(sectionOf(skinSurface(block), { normal: [0, 0, 1], offset: 1.3 }));
  let length = 0;
  for (let end = 0; 3 * end < ends.length; end += 2) length += distanceBetween(ends, end, ends, end + 1);
  expect(length).toBeCloseTo(16);
});

test("a flood fill stops at creases sharper than its limit", () => {
  const skin = skinOf(block);
  expect(floodFill(skin, block.positions, skin.faceOf[0], 60).size).toBe(16);
  expect(floodFill(skin, block.positions, skin.faceOf[0], 100).size).toBe(96);
});

test("the JR bars are the report's histogram, and select the elements that they count", () => {
  const mesh = tangledBlock();
  const field = jrField(jacobianRatios(mesh));
  const { inverted, bins } = jrHistogram(field.values);
  expect(barsOf(field).counts).toEqual([inverted, ...bins]);
  expect(count(elementsInBars(mesh, field, [0, 0]))).toBe(inverted);
  expect(inverted).toBeGreaterThan(0);
});

test.each([
  ["turned half-way round", chain(rotation([1, 2, 0], Math.PI), translation([9, 0, 0])), false],
  ["turned a little and moved", chain(rotation([0, 1, 1], 0.7), translation([0, 30, 0])), false],
  ["mirrored", chain(scaling(1, -1, 1), translation([9, 0, 0])), true],
])("a mesh that is %s arrives, and is not crushed on the way", (_, motion, mirrored) => {
  const film = filmOf(block);
  const positions = transformPoints(motion, block.positions);
  const { at, travels } = tween(film("", 0, block), film("", 1, { positions, mirrored }));
  const last = block.nodeIds.length - 1;
  expect(travels).toBe(true);
  for (const [i, value] of at(1).entries()) expect(value).toBeCloseTo(positions[i], 4);
  const width = distanceBetween(at(0.5), 0, at(0.5), last) / distanceBetween(positions, 0, positions, last);
  expect(width).toBeGreaterThan(mirrored ? 0.7 : 0.99);
});

test("an affine map is recovered from its points", () => {
  const map = IDENTITY.map((value, i) => value + Math.sin(i));
  const found = fitAffine(block.positions, transformPoints(map, block.positions));
  for (const [i, value] of map.entries()) expect(found[i]).toBeCloseTo(value, 9);
});

test("zooming keeps the place under the pointer, and the home box is in view", () => {
  const rig = new CameraRig();
  rig.setHome(boundingBox(block.positions));
  expect(Math.max(...[...rig.project([0, 0, 0]), ...rig.project([4, 4, 4])].map(Math.abs))).toBeLessThan(0.5);
  const [x, y] = rig.project([4, 0, 4]);
  rig.zoom(3, x, y);
  expect(rig.project([4, 0, 4])).toEqual([expect.closeTo(x), expect.closeTo(y)]);
});

test("every colour scale runs one way in lightness, so it reads without hue", () => {
  for (const ramp of [POOR_TO_GOOD, GOOD_TO_POOR.toReversed(), NEAR_TO_FAR]) {
    const lightness = ramp.map(([r, g, b]) => 0.2126 * r ** 2.2 + 0.7152 * g ** 2.2 + 0.0722 * b ** 2.2);
    expect(lightness).toEqual(lightness.toSorted((a, b) => b - a));
  }
});
