import { del, get, set } from "idb-keyval";
import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { Project } from "../../project/project.ts";
import { forgetPatients } from "../features/cohort/stored.ts";
import { download } from "../kit/download.ts";
import { attempt, notify } from "../kit/notices.ts";
import { prefer, usePreferences } from "../kit/preferences.ts";
import { outputStem } from "./files/outputStem.ts";
import { currentProject, projectReady, startProject, useHistory } from "./projectStore.ts";
import { helper } from "./taskWorker.ts";
import { weigh } from "./weigh.ts";

/** Whether the browser holds the project as it is now. */
export type Stored = "nothing" | "saving" | "saved" | "failed";

export const useStored: UseBoundStore<StoreApi<{ stored: Stored }>> = create(() => ({ stored: "nothing" as Stored }));

const KEY = "atlasmorph project";
/** Edits that follow each other this closely are stored once. */
const SETTLE_MS = 300;
const NOT_STORED =
  "This browser's storage is full or switched off, so your work will not survive a reload. " +
  "It is still here: use Save project to keep it.";

/** Storing takes several copies, which a tab that holds a project this large cannot spare. */
const MOST_STORED_BYTES = 200e6;
const TOO_LARGE =
  "This project is too large to keep in the browser, so it will not survive a reload. Use Save project to keep it.";

function giveUp(reason: string): void {
  if (useStored.getState().stored !== "failed") notify("warn", reason);
  useStored.setState({ stored: "failed" });
}

let pending: ReturnType<typeof setTimeout> | undefined;

/** The same bytes as a project file, so that they are checked in the same way when they are read back. */
async function store(project: Project, ticket: typeof pending): Promise<void> {
  if (weigh(project) > MOST_STORED_BYTES) return giveUp(TOO_LARGE);
  try {
    const bytes = await helper.call((tasks) => tasks.packProject(project, false));
    if (ticket === pending) await set(KEY, bytes);
    if (ticket === pending) useStored.setState({ stored: "saved" });
  } catch {
    giveUp(NOT_STORED);
  }
}

function storeSoon(): void {
  clearTimeout(pending);
  if (!usePreferences.getState().keepWork) return;
  useStored.setState(({ stored }) => ({ stored: stored === "failed" ? stored : "saving" }));
  pending = setTimeout(() => store(currentProject(), pending), SETTLE_MS);
}

async function forget(): Promise<void> {
  clearTimeout(pending);
  pending = undefined;
  await del(KEY);
  await forgetPatients();
  useStored.setState({ stored: "nothing" });
}

const sampleProject = (): Promise<Project> => helper.call((tasks) => tasks.sampleProject());

/** Opens the project that this browser holds, or else the sample, and from then on stores every edit. */
export async function resumeWork(): Promise<void> {
  // A browser that forbids storage holds nothing. The user is told at the first edit that cannot be stored.
  const bytes = await get<Uint8Array>(KEY).catch(() => undefined);
  const kept = bytes && (await attempt(() => helper.call((tasks) => tasks.unpackProject("Your last session", bytes))));
  const project = kept ?? (await attempt(sampleProject));
  if (!project) return;
  startProject(project);
  useStored.setState({ stored: kept ? "saved" : "nothing" });
  useHistory.subscribe(storeSoon);
  addEventListener("beforeunload", (event) => {
    if (["saving", "failed"].includes(useStored.getState().stored)) event.preventDefault();
  });
}

export async function setKeepWork(keepWork: boolean): Promise<void> {
  prefer({ keepWork });
  if (keepWork) storeSoon();
  else await attempt(forget);
}

/** Removes every trace of the user's data: from the browser's storage, from the screen and from undo. */
export async function clearWork(): Promise<void> {
  await attempt(async () => {
    startProject(await sampleProject());
    await forget();
    notify("good", "Your work has been cleared from this browser.");
  });
}

export async function downloadProject(): Promise<void> {
  await projectReady();
  const project = currentProject();
  const { morph, repair } = project;
  const subject = (morph.shape && repair.mesh) || morph.patient || morph.atlas;
  const bytes = await attempt(() => helper.call((tasks) => tasks.packProject(project, true)));
  if (bytes) download(`${outputStem(subject.name)}.atlasmorph`, bytes);
}
