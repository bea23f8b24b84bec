import { expose } from "comlink";

type TaskTable = Record<string, (...args: unknown[]) => unknown>;

const firstTasks = import("../src/studio/app/firstTasks.ts");

async function runTask(name: string, args: unknown[]): Promise<unknown> {
  const first = await firstTasks;
  const table: object = name in first ? first : (await import("../src/studio/app/tasks.ts")).TASKS;
  return (table as TaskTable)[name](...args);
}

expose(
  new Proxy(
    {},
    {
      get:
        (_, name: string) =>
        (...args: unknown[]) =>
          runTask(name, args),
    },
  ),
);
