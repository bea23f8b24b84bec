import { expect, test } from "vitest";
import { IDENTITY, scaling, transformPoints } from "../../src/geometry/affine.ts";
import { gatherPoints } from "../../src/geometry/points.ts";
import { pointAt } from "../../src/geometry/vec3.ts";
import { nodeStretch } from "../../src/jobs/shapes/nodeStretch.ts";
import { skinOf, skinSurface } from "../../src/mesh/skin.ts";
import { resultPage } from "../../src/report/resultPage.ts";
import { runMorph } from "../../src/studio/features/morph/morphSession.ts";
import { remedyFor } from "../../src/studio/features/morph/remedies.ts";
import { samePlace } from "../../src/studio/features/morph/samePlace.ts";
import { withPatient } from "../../src/studio/work/morphEdits.ts";
import { startProject } from "../../src/studio/work/projectStore.ts";
import { morphSlot } from "../../src/studio/work/sharedSlots.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { hornMesh, posed } from "../support/shapes.ts";
import { openPage } from "./fakePage.ts";

const atlas = hornMesh("hex8", 5);
const report = () => morphSlot.read().result.report;

async function morph(patient, options = {}) {
  startProject({ morph: { atlas, patient, options }, repair: { options: {} } });
  await runMorph();
}

openPage();

test("one button accepts a size, which is not held against the next patient", async () => {
  await morph(posed(skinSurface(atlas), scaling(3)));
  expect(report().warnings[0].kind).toBe("size");
  await remedyFor(report().warnings).act();
  expect(report().ok).toBe(true);
  const said = { body: 1, pose: 2, anySize: true, trustLandmarks: true, alignment: IDENTITY, method: "mmrep" };
  expect(withPatient({ ...morphSlot.read(), options: said }, undefined).options).toEqual({ method: "mmrep" });
});

test("one button takes the mended landmarks, and the report folds consequences away", async () => {
  const nodes = skinOf(atlas).nodes.filter((_, i) => i % 25 === 7);
  const names = Array.from(nodes, (_, i) => `P${i}`);
  const atlasLandmarks = { name: "atlas.csv", names, positions: gatherPoints(atlas.positions, nodes) };
  const positions = transformPoints(scaling(0.001), atlasLandmarks.positions);
  await morph(skinSurface(atlas), { atlasLandmarks, patientLandmarks: { name: "picks.csv", names, positions } });
  const { result } = morphSlot.read();
  const [cause] = result.report.warnings;
  expect(cause.kind).toBe("landmarks");
  await remedyFor([cause]).act();
  expect(report().ok).toBe(true);
  expect(morphSlot.read().options.atlasLandmarks).toBe(atlasLandmarks);

  const warnings = [cause, { ...cause, message: "It follows.", consequence: true }];
  const provenance = { subject: "horn", settings: [], inputs: [], landmarks: atlasLandmarks };
  const page = resultPage({ ...result, report: { ...result.report, warnings } }, provenance);
  expect(page).toMatch(/picks\.csv.*<details><summary>1 likely consequence.*It follows\..*<\/details>.*P5/s);
});

test("one button lets go of a pull that was too far", async () => {
  const [near, far] = [0, atlas.nodeIds.length - 1].map((node) => gatherPoints(atlas.positions, [node]));
  const pull = (positions) => ({ name: "your pulls", names: ["Pull 1"], positions });
  await morph(skinSurface(atlas), { atlasLandmarks: pull(near), patientLandmarks: pull(far) });
  const remedy = remedyFor(report().warnings);
  expect(remedy.title).toBe("Let go of that pull");
  await remedy.act();
  expect([report().ok, morphSlot.read().options.patientLandmarks.names]).toEqual([true, []]);
});

test("stretch is the log of a change of proportions, and none for a change of size", () => {
  const cube = gridMesh("hex8", 2);
  const stretchBy = (...factors) => nodeStretch({ mesh: posed(cube, scaling(...factors)), aligned: cube.positions });
  expect(stretchBy(3).filter((value) => value < 1e-7)).toHaveLength(26);
  // The middle of the top face, which is drawn out along x as much as it is narrowed along y.
  const nodeAt = (place) => [...cube.nodeIds.keys()].find((node) => pointAt(cube.positions, node).join() === place);
  expect(stretchBy(2, 0.5, 1)[nodeAt("1,1,2")]).toBeCloseTo(Math.log(2));
  expect(stretchBy(3)[nodeAt("1,1,1")]).toBeNaN();
});

test("a place on a face follows the face", () => {
  const square = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
  const moved = transformPoints(scaling(4, -2, 1), square);
  expect(samePlace([0.25, 0.875, 0], [0, 1, 2, 3], square, moved).map((x) => x + 0)).toEqual([1, -1.75, 0]);
});
