import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { seededRandom } from "../../src/geometry/random.ts";
import { pointAt } from "../../src/geometry/vec3.ts";
import { writeMesh } from "../../src/io/write.ts";
import { compareMeshes } from "../../src/jobs/check/compare.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { turnElements } from "../../src/mesh/winding.ts";
import { writeFolder } from "../cohort/horns.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { scratchFolder } from "../support/scratch.ts";

const at = scratchFolder();
const block = gridMesh("hex8", 7);
const nodeAt = (place: string) =>
  [...block.nodeIds.keys()].findIndex((node) => pointAt(block.positions, node).join() === place);
function moved(...moves: [string, number[]][]): Mesh {
  const positions = block.positions.slice();
  for (const [from, to] of moves) positions.set(to, 3 * nodeAt(from));
  return { ...block, positions };
}
const tangled = moved(["2,2,2", [2.7, 2.7, 2.7]]);

it("finds each place that changed, with its move and its drift", () => {
  const { regions, movedNodes, maxDrift } = compareMeshes(moved(["5,5,7", [5, 5, 7.25]]), tangled).report.repair;
  expect(regions.map((region) => region.movedNodes)).toEqual([[nodeAt("2,2,2")], [nodeAt("5,5,7")]]);
  expect(regions[0].maxMove).toBeCloseTo(0.7 * Math.sqrt(3));
  expect([regions[0].minJRBefore < 0, regions[0].minJRAfter, regions[0].maxDrift]).toEqual([true, 1, 0]);
  expect([movedNodes, regions[1].elements.length]).toEqual([2, 4]);
  expect(maxDrift).toBeCloseTo(0.25);
});

it("does not call a later version ready that is spoiled, unmended or inside out", () => {
  for (const earlier of [block, tangled]) {
    const { report } = compareMeshes(tangled, earlier);
    expect([report.ok, report.repair.regions.map(({ mended }) => mended)]).toEqual([false, [false]]);
  }
  expect(compareMeshes(turnElements(block), block).report.ok).toBe(false);
});

it("keeps regions apart where every node moved", () => {
  const random = seededRandom(1);
  const shaken = { ...block, positions: block.positions.map((x) => x + 0.02 * random()) };
  const { repair, notes } = compareMeshes(shaken, tangled).report;
  expect(repair.movedNodes).toBe(512);
  expect(repair.regions.length).toBeGreaterThan(2);
  expect(repair.regions[0].movedNodes).toContain(nodeAt("2,2,2"));
  expect(notes.join()).toContain("widespread");
});

it("pairs nodes by id where their order differs, and refuses another topology", () => {
  const last = block.nodeIds.length - 1;
  const reordered = {
    ...block,
    nodeIds: block.nodeIds.toReversed(),
    positions: Float64Array.from([...block.nodeIds.keys()].flatMap((node) => pointAt(block.positions, last - node))),
    connectivity: block.connectivity.map((node) => last - node),
  };
  expect(compareMeshes(reordered, tangled).report.repair.movedNodes).toBe(1);
  expect(() => compareMeshes({ ...reordered, nodeIds: block.nodeIds }, block)).toThrow(/element 1 has other nodes/);
  expect(() => compareMeshes(gridMesh("hex8", 2), block)).toThrow(/27 nodes and 8 elements, but/);
});

it("writes the comparison of two formats as a page, from the command line", async () => {
  writeFolder(at(), [...writeMesh(tangled, "first.inp").files, ...writeMesh(block, "second.vtu").files]);
  const report = ["--report", at("changes.html")];
  const { code, stdout } = await atlasmorph("check", at("second.vtu"), "--before", at("first.inp"), ...report);
  expect([code, stdout]).toEqual([0, expect.stringContaining("Against first.inp, 1 node moved, by at most 1.2 mm.")]);
  expect(readFileSync(at("changes.html"), "utf8")).toMatch(/Comparison report.*Changed regions.*Region 1, before/s);
  expect((await atlasmorph("check", at("second.vtu"), ...report)).code).toBe(2);
});
