import { beforeEach, expect, test } from "vitest";
import { currentProject, editWork, redo, startProject, undo, useHistory } from "../../src/studio/work/projectStore.ts";
import { gridMesh } from "../support/gridMesh.ts";

const setLimit = (minJR: number, merge = false) => editWork("repair", "limit", { options: { minJR } }, merge);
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
