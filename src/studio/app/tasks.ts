import * as blocks from "../features/blocks/tasks.ts";
import * as cohort from "../features/cohort/tasks.ts";
import * as hermite from "../features/hermite/tasks.ts";
import * as host from "../features/host/tasks.ts";
import * as learn from "../features/learn/tasks.ts";
import * as morph from "../features/morph/tasks.ts";
import * as repair from "../features/repair/tasks.ts";
import * as review from "../review/tasks.ts";
import * as work from "../work/tasks.ts";

/** All that the page may ask of a worker. Arguments and results are plain data. Nothing here touches the page. */
export const TASKS = { ...work, ...review, ...morph, ...repair, ...cohort, ...blocks, ...hermite, ...host, ...learn };

declare module "../work/taskWorker.ts" {
  interface Registry {
    tasks: typeof TASKS;
  }
}
