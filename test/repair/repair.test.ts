import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import type { RepairOptions } from "../../src/jobs/repair/options.ts";
import { repairJob } from "../../src/jobs/repair/repair.ts";
import { ELEMENT, ELEMENT_TYPES, type ElementName } from "../../src/mesh/elementTypes.ts";
import { indicesWhere, type Mesh, nodesOf, uniformMesh } from "../../src/mesh/mesh.ts";
import { turnElements } from "../../src/mesh/winding.ts";
import { jacobianRatio } from "../../src/quality/elementQuality.ts";
import { Defect, measureQuality } from "../../src/quality/meshQuality.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { expectReady, gapsBetween, largest, mapPoints } from "../support/shapes.ts";

const N = 4;
const repair = (mesh: Mesh, options?: RepairOptions) => drain(repairJob(mesh, options));

/** A block with some nodes thrown about. No node leaves a plane in `planes`, so the block keeps its shape. */
function tangled(type: ElementName, seed: number, reach = 1.3, planes = [0, N]): Mesh {
  const random = seededRandom(seed);
  const grid = gridMesh(type, N);
  const chance = 8 / (grid.positions.length / 3);
  const thrown = (x: number) =>
    planes.includes(x) ? x : Math.min(Math.max(x + reach * (2 * random() - 1), 0.1), N - 0.1);
  for (;;) {
    const mesh = {
      ...grid,
      positions: mapPoints(grid.positions, (...at) => (random() < chance ? at.map(thrown) : at)),
    };
    if (measureQuality(mesh).defect.includes(Defect.inverted)) return mesh;
  }
}

describe.each(ELEMENT_TYPES)("$name", ({ name }) => {
  it.each([1, 2, 3])("is untangled with margin, from seed %i", (seed) => {
    const { mesh, report, quality } = repair(tangled(name, seed));
    expectReady(mesh);
    expect(report).toMatchObject({ ok: true, repair: { unmended: [] } });
    const mended = report.repair.regions.flatMap((region) => region.elements);
    expect(mended).toHaveLength(report.repair.before.notReady);
    expect(Math.min(...mended.map((e) => quality.scaledJacobian[e]))).toBeGreaterThan(0.045);
  });

  it("comes back bit for bit when it is ready", () => {
    const mesh = gridMesh(name, 2);
    expect(repair(mesh).mesh).toBe(mesh);
  });
});

it.each(["hex8", "tet4", "wedge6", "pyramid5", "tet10"] as const)("is mended by gradient ascent in %s", (type) => {
  const { mesh, report } = repair(tangled(type, 4, 0.9), { method: "ascent" });
  expectReady(mesh);
  expect(report.repair.maxMove).toBeLessThanOrEqual(report.repair.meanEdge);
});

it("keeps nodes to the block's faces and edges, and to the plane between two sets", () => {
  const mesh = tangled("hex8", 5, 1.3, [0, 2, N]);
  const half = (side: number) => indicesWhere(mesh.types.map((_, e) => Number(Math.floor((e % N) / 2) === side)));
  const result = repair({ ...mesh, elementSets: [0, 1].map((side) => ({ name: `HALF${side}`, members: half(side) })) });
  const held = (at: number) => [0, N].includes(mesh.positions[at]) || (at % 3 === 0 && mesh.positions[at] === 2);
  const drift = largest(
    result.mesh.positions.map((value, at) => (held(at) ? Math.abs(value - mesh.positions[at]) : 0)),
  );
  expectReady(result.mesh);
  expect(drift).toBeLessThan(0.05);
  expect(result.report.repair.maxMove).toBeGreaterThan(2 * drift);
});

it.each(["auto", "ascent"] as const)("opens a fold behind eight positive corners by %s", (method) => {
  const random = seededRandom(1);
  for (let found = 0; found < 3; ) {
    const x = Float64Array.from(ELEMENT.hex8.reference.flat(), (value) => value + 2 * (random() - 0.5));
    const mesh = uniformMesh("one", ELEMENT.hex8, x, Uint32Array.from(ELEMENT.hex8.reference.keys()));
    if (jacobianRatio(ELEMENT.hex8, x) <= 0 || measureQuality(mesh).defect[0] !== Defect.foldedInside) continue;
    expectReady(repair(mesh, { method }).mesh);
    found++;
  }
});

describe("elements far from cubes", () => {
  const squeezed = (mesh: Mesh, sides: number[]) => ({
    ...mesh,
    positions: mesh.positions.map((x, at) => x * sides[at % 3]),
  });

  it.each(["hex8", "hex20"] as const)("frees %s needles with a node thrown past the next", (type) => {
    const grid = gridMesh(type, 4);
    const positions = mapPoints(grid.positions, (x, y, z) => [[x, y, z].join() === "0,2,2" ? 1.2 : x, y, z]);
    const { mesh, report } = repair(squeezed({ ...grid, positions }, [1, 0.05, 0.05]));
    expect(report.repair.before.inverted).toBeGreaterThan(0);
    expectReady(mesh);
  });

  it.each([1, 2, 3])("keeps a thin plate's faces to within two of its layers, from seed %i", (seed) => {
    const layer = 0.02;
    const { mesh } = repair(squeezed(tangled("hex8", seed), [1, 1, layer]));
    const heights = mesh.positions.filter((_, at) => at % 3 === 2).map((z) => z / layer);
    expectReady(mesh);
    expect(largest(heights.map((z) => Math.max(-z, z - N)))).toBeLessThan(2);
  });
});

it("meets a higher JR limit and scaled Jacobian target", () => {
  const { report } = repair(tangled("hex8", 6), { minJR: 0.3, minScaledJacobian: 0.4 });
  expect(report.ok).toBe(true);
  expect(report.quality.minJR).toBeGreaterThanOrEqual(0.3);
  expect(report.quality.minScaledJacobian).toBeGreaterThanOrEqual(0.4);
});

describe.each(["auto", "ascent"] as const)("what %s cannot mend", (method) => {
  // Two tangles at opposite corners of a larger block.
  const grid = gridMesh("hex8", 7);
  const mesh = {
    ...grid,
    positions: mapPoints(grid.positions, (...at) =>
      ["1,1,1", "5,5,5"].includes(at.join()) ? at.map((x) => x + 0.5) : at,
    ),
  };
  const before = measureQuality(mesh);

  function expectNoWorse({ quality, report }: ReturnType<typeof repair>, reason: RegExp) {
    expect(report).toMatchObject({ ok: false, ready: false });
    expect(report.repair.unmended.map(({ elementId }) => elementId)).toEqual(
      [...indicesWhere(quality.defect)].map((e) => e + 1),
    );
    expect(report.repair.unmended.some((element) => reason.test(element.reason))).toBe(true);
    for (const e of indicesWhere(quality.defect)) expect(quality.jr[e]).toBeGreaterThanOrEqual(before.jr[e]);
  }

  it("under a cap on movement is listed, and no worse", () => {
    const result = repair(mesh, { method, maxMove: 0.02 });
    expectNoWorse(result, /cap on movement/);
    expect(largest(gapsBetween(result.mesh.positions, mesh.positions))).toBeLessThanOrEqual(0.02);
  });

  it("for its fixed nodes is listed, and the rest is mended", () => {
    const members = nodesOf(mesh, before.defect.indexOf(Defect.inverted));
    const result = repair({ ...mesh, nodeSets: [{ name: "Held", members }] }, { method, fixedSets: ["HELD"] });
    expectNoWorse(result, /all its nodes are fixed/);
    expect(
      largest(gapsBetween(result.mesh.positions, mesh.positions).filter((_, node) => members.includes(node))),
    ).toBe(0);
    expect(result.report.quality.notReady).toBeLessThan(result.report.repair.before.notReady);
  });
});

it("turns what is inside out without moving a node, and says so", () => {
  const grid = gridMesh("wedge6", 2);
  const { mesh, report } = repair(turnElements(grid));
  expect(mesh).toMatchObject({ connectivity: grid.connectivity, positions: grid.positions });
  expect(report).toMatchObject({ ok: true, turned: 16, notes: [expect.stringContaining("16 wedges")] });
});

it("does the same in metres as in millimetres", () => {
  const mesh = tangled("hex8", 8);
  const small = repair({ ...mesh, positions: mesh.positions.map((x) => x / 1024) }).mesh.positions.map((x) => x * 1024);
  expect(largest(gapsBetween(small, repair(mesh).mesh.positions))).toBeLessThan(0.01);
});

it("refuses an unknown set and a limit out of range", () => {
  expect(() => repair(gridMesh("hex8"), { fixedSets: ["BASE"] })).toThrow(/no node set named "BASE"/);
  expect(() => repair(gridMesh("hex8"), { minJR: 30 })).toThrow(/1\/30/);
});
