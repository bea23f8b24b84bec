import { create, type StoreApi, type UseBoundStore } from "zustand";
import { pairCount } from "../../../project/morphInputs.ts";
import type { Project } from "../../../project/project.ts";
import { morphSession, runMorph, useMorphScreen } from "../../features/morph/morphSession.ts";
import { repairSession } from "../../features/repair/repairSession.ts";
import { deliver } from "../../kit/download.ts";
import { attempt, dismiss, notify } from "../../kit/notices.ts";
import { navigate, useRoute } from "../../kit/route.ts";
import type { Item, Opened } from "../../work/files/opened.ts";
import { rememberSources } from "../../work/files/sources.ts";
import { currentProject, edit, projectReady, useHistory } from "../../work/projectStore.ts";
import { helper } from "../../work/taskWorker.ts";
import { WORKSPACES, type WorkspaceEntry } from "../workspaces.ts";
import { askForLabels } from "./LabelDialog.tsx";
import { applyRoles, decideRoles, type Placed, ROLE_WORDS, type Role, rolesOpenTo, withRole } from "./roles.ts";

/** What was decided about the files last opened, for as long as it can still be changed. */
export interface Decision {
  placed: Placed[];
  before: Project;
  /** Files chosen for one role add to the project; a drop replaces. */
  adds: boolean;
}

interface Opening {
  /** Names of the files being read. */
  reading?: string;
  decision?: Decision;
}

export const useOpening: UseBoundStore<StoreApi<Opening>> = create<Opening>(() => ({}));

// A role is changed by starting again from the project before the drop, so any other change of input ends the offer.
useHistory.subscribe(({ project }, { project: earlier }) => {
  const inputsOf = ({ morph, repair }: Project): unknown[] => [
    ...[morph.atlas, morph.patient, morph.options, morph.carry, morph.reviews],
    ...[repair.mesh, repair.options, repair.reviews],
  ];
  if (project && earlier && inputsOf(project).some((input, i) => input !== inputsOf(earlier)[i])) {
    useOpening.setState({ decision: undefined });
  }
});

/** Shows the browser's file picker. It gives no files if that is cancelled. */
export function pickFiles(kind: { webkitdirectory?: boolean } = {}): Promise<File[]> {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, ...kind });
  return new Promise((resolve) => {
    for (const type of ["change", "cancel"]) input.addEventListener(type, () => resolve([...(input.files ?? [])]));
    input.click();
  });
}

/** Reads files, asking about label maps. It gives nothing unless all can be read: half a drop would mislead. */
export async function readFiles(files: File[]): Promise<Opened | undefined> {
  if (files.length === 0) return undefined;
  dismiss(({ tone }) => tone === "bad");
  const busy = async <Value>(work: () => Promise<Value>): Promise<Value | undefined> => {
    useOpening.setState({ reading: files.map(({ name }) => name).join(", ") });
    return attempt(work).finally(() => useOpening.setState({ reading: undefined }));
  };
  const opened = await busy(() => helper.call((tasks) => tasks.readFiles(files)));
  for (const problem of opened?.problems ?? []) notify("bad", problem);
  if (!opened || opened.problems.length) return undefined;
  for (const map of opened.maps) {
    const groups = await askForLabels(map);
    const items = groups && (await busy(() => helper.call((tasks) => tasks.labelSurfaces(map, groups))));
    if (!items) return undefined;
    opened.items.push(...items);
  }
  rememberSources(opened.items, files);
  return opened;
}

const shownWorkspace = (): WorkspaceEntry | undefined =>
  WORKSPACES.find(({ path }) => path === useRoute.getState().workspace);

function stopRuns(): void {
  const stopped = [morphSession, repairSession].filter(({ runner }) => runner.cancel());
  if (stopped.length) notify("info", "The run was stopped for the new files. Undo brings back the earlier ones.");
}

function carryOut(decision: Decision, isCorrection: boolean): void {
  const { placed, before, adds } = decision;
  const has = (...roles: Role[]): boolean => placed.some(({ role }) => roles.includes(role));
  const label = `open ${placed.map(({ item }) => item.name).join(", ")}`;
  edit(label, () => applyRoles(before, placed, adds), isCorrection);
  useOpening.setState({ decision });
  navigate(has("repair") ? "repair" : "morph");
  const { morph } = currentProject();
  if (has("repair") || morph.result) return;
  useMorphScreen.setState({ step: "Patient", screen: undefined });
  if (has("patientLandmarks") && pairCount(morph.options) === 0) {
    notify("warn", "The patient's landmarks share no name with the atlas's, so they do not steer the morph.");
  }
  // A surface for a set waits, so that its set can be checked first; and an atlas waits for a real patient.
  if (!morph.shape && !(adds && has("label"))) void runMorph();
}

export function changeRole(decision: Decision, item: Item, role: Role): void {
  carryOut({ ...decision, placed: withRole(decision.placed, item, role) }, true);
}

/** `role` is for files that were asked for by name. Otherwise the studio works out what each is. */
export async function openFiles(files: File[], role?: Role): Promise<void> {
  const take = shownWorkspace()?.take;
  if (take && !role && files.some(({ name }) => !name.endsWith(".atlasmorph"))) return take(files);
  const opened = await readFiles(files);
  if (!opened) return;
  await projectReady();
  const { items, project, warp } = opened;
  if (warp && items.length) return deliver((tasks) => tasks.writeWarped(warp, items));
  if (warp) return notify("info", "That is a saved warp. Drop it together with the files that it is to move.");
  const fitting = role && items.filter((item) => rolesOpenTo(item).includes(role));
  if (role && !fitting?.length && !project) {
    const holds = items[0]?.mesh ? "a volume mesh" : items[0]?.landmarks ? "points" : "a surface";
    return notify(
      "bad",
      `${files[0].name}: It holds ${holds}, which cannot be the ${ROLE_WORDS[role].toLowerCase()}. Choose another file.`,
    );
  }
  stopRuns();
  if (project) {
    edit("open a project", () => project);
    navigate(project.repair.mesh && project.morph.shape && !project.morph.result ? "repair" : "morph");
  }
  if (items.length === 0) return;
  // A Hermite mesh has a use in two workspaces only.
  const strays = items.some((item) => item.hermite) && shownWorkspace()?.path !== "host";
  const open = (strays ? WORKSPACES.find(({ path }) => path === "hermite") : shownWorkspace())?.open;
  if (open && !role && !project) return open(items);
  const before = currentProject();
  let placed = decideRoles(items, before, useRoute.getState().workspace);
  if (role && (role === "label" || !placed.some((one) => one.role === role))) {
    for (const item of fitting ?? []) placed = withRole(placed, item, role);
  }
  carryOut({ placed, before, adds: role !== undefined }, false);
}

export async function chooseFiles(role?: Role): Promise<void> {
  await openFiles(await pickFiles(), role);
}
