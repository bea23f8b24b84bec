import { BufferAttribute, BufferGeometry, DoubleSide, Mesh, MeshBasicMaterial, Raycaster, Vector3 } from "three";
import { expect, test, vi } from "vitest";
import { drain } from "../../src/base/job.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { repairJob } from "../../src/jobs/repair/repair.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { resultPage } from "../../src/report/resultPage.ts";
import { improveRepair, repairSession, runRepair } from "../../src/studio/features/repair/repairSession.ts";
import { filterRegions, withAccepted } from "../../src/studio/review/regionFilter.ts";
import { firstHit } from "../../src/studio/view/viewport/pickTree.ts";
import { startProject } from "../../src/studio/work/projectStore.ts";
import { repairSlot } from "../../src/studio/work/sharedSlots.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { hornMesh } from "../support/shapes.ts";
import { gate, openPage, release } from "./fakePage.ts";
import { coarseFemur, tangledBlock } from "./inputs.ts";

const PROVENANCE = { subject: "", settings: [], inputs: [] };

openPage();

test("picking through the tree finds what testing every triangle finds, also after the vertices move", () => {
  const { positions, triangles } = skinSurface(hornMesh());
  const attribute = new BufferAttribute(new Float32Array(positions), 3);
  const geometry = new BufferGeometry().setAttribute("position", attribute).setIndex(new BufferAttribute(triangles, 1));
  const plain = new Mesh(geometry, new MeshBasicMaterial({ side: DoubleSide }));
  const random = seededRandom(3);
  const draw = (reach: number) => new Vector3(random(), random(), random()).subScalar(0.5).multiplyScalar(reach);
  let hits = 0;
  for (let trial = 0; trial < 300; trial++) {
    if (trial === 150) geometry.rotateZ(1).computeBoundingSphere();
    const origin = draw(400);
    const raycaster = new Raycaster(origin, draw(80).sub(origin).normalize());
    const [expected] = raycaster.intersectObject(plain);
    expect(firstHit(geometry, raycaster.ray)?.faceIndex).toBe(expected?.faceIndex);
    if (expected) hits++;
  }
  expect(hits).toBeGreaterThan(50);
});

test("regions are filtered, and accepting many leaves the flagged and the unmended alone", () => {
  const regions = [
    { number: 1, elements: [1], maxMove: 0.1, maxDrift: 0, mended: false },
    { number: 2, elements: [2], maxMove: 0.1, maxDrift: 0, mended: true },
    { number: 3, elements: [3, 4], maxMove: 0.2, maxDrift: 0.1, mended: true },
    { number: 4, elements: [5], maxMove: 2, maxDrift: 0, mended: true },
  ];
  const reviews = { 2: { status: "flagged" }, 3: { note: "Thin" } };
  const passing = (filter) => filterRegions(regions, reviews, filter).map(({ number }) => number);
  expect(passing({ isOver: true })).toEqual([1, 2, 3, 4]);
  expect(passing({ elements: 1, move: 1 })).toEqual([1, 2]);
  expect(passing({ isOver: true, drift: 0, move: 1 })).toEqual([3, 4]);
  expect(passing({ state: "open" })).toEqual([3, 4]);
  expect(withAccepted(reviews, filterRegions(regions, reviews, { move: 1 }))).toEqual({
    2: { status: "flagged" },
    3: { note: "Thin", status: "accepted" },
  });
});

test("a report pictures the ten worst regions and every flagged one", () => {
  const result = drain(repairJob(tangledBlock()));
  const { repair } = result.report;
  const regions = Array.from({ length: 14 }, (_, i) => ({ ...repair.regions[0], number: i + 1 }));
  const page = resultPage({ ...result, report: { ...result.report, repair: { ...repair, regions } } }, PROVENANCE, {
    12: { status: "accepted" },
    13: { status: "flagged" },
  });
  expect([...page.matchAll(/"Region (\d+), after"/g)].map(([, number]) => +number)).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 13,
  ]);
});

test("Stop keeps the best mesh of an improvement, and Cancel the result from before", async () => {
  startProject({ morph: { atlas: gridMesh("hex8"), options: {} }, repair: { mesh: coarseFemur, options: {} } });
  await runRepair();
  const first = repairSlot.read();
  const { runner } = repairSession;

  gate.task = "repair";
  const cancelled = improveRepair();
  await vi.waitFor(() => expect(gate.held.length).toBe(1), 60_000);
  runner.cancel();
  release();
  await cancelled;
  expect(repairSlot.read()).toBe(first);

  const stopWatching = runner.state.subscribe(({ finishEarly }) => finishEarly?.());
  await improveRepair();
  stopWatching();
  const { options, result } = repairSlot.read();
  expect([options.improve, result.report.ok, result.report.repair.improvement.stopped]).toEqual([true, true, true]);
  expect(result.report.quality.minScaledJacobian).toBeGreaterThanOrEqual(first.result.report.quality.minScaledJacobian);
  expect(resultPage(result, PROVENANCE)).toContain("From the first ready mesh to the result");
});
