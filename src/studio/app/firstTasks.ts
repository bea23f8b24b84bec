// The tasks that the first screen needs. A worker fetches the others when one of them is first asked for.
export { checkMesh } from "../../jobs/check/check.ts";
export { skinOf } from "../../mesh/skin.ts";
export { readProject, writeProject } from "../../project/projectFile.ts";
export { sampleProject } from "../work/tasks/sampleTasks.ts";
