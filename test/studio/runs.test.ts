import { beforeEach, describe, expect, test, vi } from "vitest";
import { openFiles } from "../../src/studio/app/openFiles.ts";
import { blocksRunner, blocksSlot, runBlocks } from "../../src/studio/features/blocks/blocksSession.ts";
import { cohortRunner, editCohort, editPlan, runCohort } from "../../src/studio/features/cohort/cohortSession.ts";
import { hermiteRunner, hermiteSlot, runFit } from "../../src/studio/features/hermite/hermiteSession.ts";
import { hostRunner, repairCarried } from "../../src/studio/features/host/hostSession.ts";
import { morphSession, runMorph } from "../../src/studio/features/morph/morphSession.ts";
import { repairSession, runRepair } from "../../src/studio/features/repair/repairSession.ts";
import { useNotices } from "../../src/studio/kit/notices.ts";
import { annotate, repairAgain } from "../../src/studio/review/reviewActions.ts";
import { changeRole, useDecision } from "../../src/studio/work/files/decision.ts";
import { currentProject, startProject, undo } from "../../src/studio/work/projectStore.ts";
import { morphSlot, repairSlot } from "../../src/studio/work/sharedSlots.ts";
import { connectShell } from "../../src/studio/work/shell.ts";
import { readFiles } from "../../src/studio/work/tasks/readTasks.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { gate, openPage, release } from "./fakePage.ts";
import { shapeSurface, surfaceFile, tangledBlock, textFile } from "./inputs.ts";

const ball = (name: string, radius: number) => ({
  ...shapeSurface((x, y, z) => Math.hypot(x, y, z) - radius, 1.3 * radius),
  name,
});
const FIRST = ball("first.ply", 10);
const SECOND = surfaceFile(ball("second", 30), "second.ply");
const drop = (...files) => openFiles(files.map(({ name, bytes }) => new File([bytes], name)));
const notices = () =>
  useNotices
    .getState()
    .notices.map(({ message }) => message)
    .join(" ");
const handedOver = vi.fn();

/** Starts a job, and leaves it waiting at `task`. */
async function holdAt(task: string, start: () => Promise<unknown>) {
  gate.task = task;
  const ended = start();
  await vi.waitFor(() => expect(gate.held.length).toBe(1), 60_000);
  return async () => {
    release();
    await ended;
  };
}

openPage();
beforeEach(() => {
  handedOver.mockClear();
  connectShell({ openFiles, handOver: handedOver });
  useNotices.setState({ notices: [] });
  startProject({
    morph: { atlas: gridMesh("hex8"), patient: FIRST, options: {} },
    repair: { mesh: tangledBlock(), options: {} },
  });
});

describe("a run", () => {
  const newAtlas = () => morphSlot.edit("atlas", { atlas: gridMesh("hex8", 2) });
  const startCohort = () => {
    editCohort({ folder: { name: "all", files: [], patients: [{ name: "a", file: "a.ply" }], notes: [] } });
    return runCohort();
  };
  test.each([
    ["morph", morphSession.runner, runMorph, newAtlas],
    ["repair", repairSession.runner, runRepair, () => repairSlot.edit("limit", { options: { minJR: 0.2 } })],
    ["seededMesh", blocksRunner, runBlocks, () => blocksSlot.edit("size", { size: 5 })],
    ["fitHermite", hermiteRunner, runFit, () => hermiteSlot.edit("data", { data: FIRST })],
    ["repairWithoutFrames", hostRunner, repairCarried, newAtlas],
    ["recipeOf", cohortRunner, startCohort, () => editPlan({ options: { partial: true } })],
  ])(
    "that waits for %s is cancelled when an input changes, and stores nothing",
    async (task, runner, start, change) => {
      const finish = await holdAt(task, start);
      expect(runner.isRunning).toBe(true);
      change();
      expect(runner.isRunning).toBe(false);
      const changed = runner.slot.read();
      await finish();
      expect(runner.slot.read()).toBe(changed);
      expect(notices()).toBe("");
    },
  );

  test("outlasts edits of other things, and its result goes with its inputs", async () => {
    const finish = await holdAt("repair", runRepair);
    newAtlas();
    await finish();
    const { result } = repairSlot.read();
    expect(result.report.ready).toBe(true);
    repairSlot.edit("limit", { options: { minJR: 0.2 } });
    expect(repairSlot.read().result).toBeUndefined();
    undo();
    expect(repairSlot.read().result).toBe(result);
  });

  test("that builds on a result keeps the notes made meanwhile, and is cancelled with that result", async () => {
    await runRepair();
    const review = () => ({ session: repairSession, result: repairSlot.read().result });
    let finish = await holdAt("repairRegion", () => repairAgain(review(), 1, { minJR: 0.3 }));
    annotate(review(), 2, "note", { note: "Fine" });
    await finish();
    expect(review().result.report.repair.regions[0].minJRAfter).toBeGreaterThanOrEqual(0.3);
    expect(repairSlot.read().reviews[2]).toEqual({ note: "Fine" });
    finish = await holdAt("repairRegion", () => repairAgain(review(), 1, { minJR: 0.2 }));
    undo();
    expect(repairSession.regionRunner.isRunning).toBe(false);
    await finish();
  });

  test("of Blocks never puts the old patient's mesh under a new patient's name", async () => {
    const finish = await holdAt("meshBlocks", runBlocks);
    await drop(SECOND);
    await finish();
    expect(blocksSlot.read().surface.name).toBe(SECOND.name);
    expect(blocksSlot.read().result).toBeUndefined();
    expect(notices()).toMatch(/The run was stopped/);
  });

  test("of Blocks stores the patient that it meshed beside the mesh", async () => {
    await runBlocks();
    await drop(SECOND);
    expect(currentProject().blocks.surface).toBe(FIRST);
    expect(currentProject().blocks.result.report.ready).toBe(true);
  });
});

describe("a drop", () => {
  test("whose role is changed takes back only what it did itself", async () => {
    await drop(SECOND);
    expect(handedOver).toHaveBeenLastCalledWith("morph", true);
    blocksSlot.edit("size", { size: 7 });
    await runRepair();
    const { blocks, repair } = currentProject();
    const { decision } = useDecision.getState();
    changeRole(decision, decision.placed[0].item, "unused");
    expect(currentProject().morph.patient).toBe(FIRST);
    expect(currentProject().blocks).toBe(blocks);
    expect(currentProject().repair).toBe(repair);
  });

  test.each([
    textFile("atlas.inp", "*NODE\n1, 0, 0"),
    textFile("atlas.exf", "EX Version: 2\nRegion: /\n!#nodeset nodes\nShape. Dimension=0\n#Fields=x"),
    { name: "case.zip", bytes: Uint8Array.of(80, 75, 3, 4, 0, 0) },
  ])("with an unreadable $name keeps the rest, but starts no morph on it", async (bad) => {
    await drop(bad, SECOND);
    expect(notices()).toContain(`${bad.name}: `);
    expect(currentProject().morph.patient.name).toBe(SECOND.name);
    expect(handedOver).toHaveBeenLastCalledWith("morph", false);
  });

  test("with a file that has gone from the disk keeps the rest", async () => {
    const gone = { name: "gone.stl" };
    const { items, problems } = await readFiles([gone, new File([SECOND.bytes], SECOND.name)]);
    expect(items.map(({ name }) => name)).toEqual([SECOND.name]);
    expect(problems).toEqual([expect.stringMatching(/^gone.stl: /)]);
  });
});
