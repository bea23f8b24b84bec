import { beforeEach, expect, test } from "vitest";
import {
  currentProject,
  MOST_UNDO_BYTES,
  redo,
  startProject,
  undo,
  useHistory,
} from "../../src/studio/work/projectStore.ts";
import { morphSlot, repairSlot } from "../../src/studio/work/sharedSlots.ts";
import { weigh } from "../../src/studio/work/weigh.ts";
import { gridMesh } from "../support/gridMesh.ts";

const setLimit = (minJR: number, merge = false) => repairSlot.edit("limit", { options: { minJR } }, merge);
const limit = () => currentProject().repair.options.minJR;

beforeEach(() => startProject({ morph: { atlas: gridMesh("hex8"), options: {} }, repair: { options: {} } }));

test("undo and redo walk the edits, and a new edit ends the way forward", () => {
  setLimit(0.1);
  setLimit(0.2);
  undo();
  expect(limit()).toBe(0.1);
  redo();
  expect(limit()).toBe(0.2);
  undo();
  setLimit(0.3);
  redo();
  expect(limit()).toBe(0.3);
  for (let i = 0; i < 5; i++) undo();
  expect(limit()).toBeUndefined();
});

test("a slider's edits undo as one", () => {
  for (const value of [0.1, 0.2, 0.3]) setLimit(value, true);
  undo();
  expect(limit()).toBeUndefined();
});

test("history is bounded", () => {
  for (let i = 1; i < 500; i++) setLimit(i / 1000);
  expect(useHistory.getState().past.length).toBeLessThan(100);
});

const cloud = (bytes: number) => ({
  name: "cloud",
  positions: new Float64Array(bytes / 8),
  triangles: new Uint32Array(),
});

test("history is bounded in bytes, and what the steps share costs nothing", () => {
  for (let i = 0; i < 12; i++) morphSlot.edit("open", { patient: cloud(MOST_UNDO_BYTES / 4) });
  const { past } = useHistory.getState();
  expect(past.length).toBe(4);
  expect(weigh(past.map(({ project }) => project.morph.patient))).toBeLessThanOrEqual(MOST_UNDO_BYTES);
  for (let i = 1; i <= 20; i++) setLimit(i / 100);
  expect(useHistory.getState().past.length).toBe(23);
});

test("the last edit can be undone whatever it weighs", () => {
  const patient = cloud(2 * MOST_UNDO_BYTES);
  morphSlot.edit("open", { patient });
  morphSlot.edit("remove", { patient: undefined });
  undo();
  expect(currentProject().morph.patient === patient).toBe(true);
});
