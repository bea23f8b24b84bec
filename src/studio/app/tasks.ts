import { checkMesh } from "../../jobs/check/check.ts";
import { skinOf } from "../../mesh/skin.ts";
import type { Project } from "../../project/project.ts";
import { readProject, writeProject } from "../../project/projectFile.ts";
import { applyWarp } from "../../register/warp/warp.ts";
import { builtinAtlas } from "../../samples/builtins.ts";
import { syntheticPatient } from "../../samples/syntheticPatient.ts";
import * as blocks from "../features/blocks/tasks.ts";
import * as cohort from "../features/cohort/tasks.ts";
import * as hermite from "../features/hermite/tasks.ts";
import * as blocksLesson from "../features/learn/blocksLessonTasks.ts";
import * as lessons from "../features/learn/tasks.ts";
import * as gallery from "../features/morph/galleryTasks.ts";
import * as jobs from "../features/morph/tasks.ts";
import * as quality from "../work/tasks/qualityTasks.ts";
import * as reading from "../work/tasks/readTasks.ts";
import * as reports from "../work/tasks/reportTasks.ts";
import * as samples from "../work/tasks/sampleTasks.ts";
import * as writing from "../work/tasks/writeTasks.ts";

/** All that the page may ask of a worker. Arguments and results are plain data. Nothing here touches the page. */
export const TASKS = {
  ...reading,
  ...jobs,
  ...writing,
  ...quality,
  ...samples,
  ...lessons,
  ...blocks,
  ...blocksLesson,
  ...gallery,
  ...hermite,
  ...cohort,
  ...reports,
  applyWarp,
  builtinAtlas,
  checkMesh,
  skinOf,
  syntheticPatient,
  packProject: writeProject,
  unpackProject: (name: string, bytes: Uint8Array): Project => readProject({ name, bytes }),
};
