import { expose } from "comlink";
import { TASKS } from "../src/studio/app/tasks.ts";

expose(TASKS);
