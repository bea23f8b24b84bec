import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { CohortPlan } from "../../../jobs/cohort/morphPatient.ts";
import type { Patient } from "../../../jobs/cohort/patients.ts";
import { runPool, timeLeft } from "../../../jobs/cohort/pool.ts";
import { failedRow, withoutCompanions } from "../../../jobs/cohort/rows.ts";
import type { AtlasStatistics } from "../../../jobs/cohort/statistics.ts";
import { attempt } from "../../kit/notices.ts";
import { currentProject, useHistory } from "../../work/projectStore.ts";
import { TaskWorker } from "../../work/taskWorker.ts";
import { forgetPatients, storedEntry, storeEntry } from "./stored.ts";
import type { Entry } from "./tasks.ts";

export type CohortStep = "Atlas" | "Patients" | "Review" | "Export";

export interface Folder {
  name: string;
  files: File[];
  patients: Patient[];
  notes: string[];
}

/** A cohort is no part of the project, which would otherwise grow with every patient. */
interface Cohort {
  step: CohortStep;
  /** Absent while the cohort simply follows the Morph workspace's atlas. */
  plan?: CohortPlan;
  folder?: Folder;
  /** The patients that are done. */
  entries: Entry[];
  run?: { stage: string; left: string };
  /** Set once every patient is done. */
  statistics?: AtlasStatistics[];
}

/** Each worker holds a patient and its search trees, so memory sets the limit before cores do. */
const MOST_WORKERS = 8;
const NOTHING_DONE = { entries: [], run: undefined, statistics: undefined };

export const useCohort: UseBoundStore<StoreApi<Cohort>> = create<Cohort>(() => ({ step: "Patients", entries: [] }));

export const currentPlan = (): CohortPlan =>
  useCohort.getState().plan ?? { atlases: [currentProject().morph.atlas], options: {} };

let lanes: TaskWorker[] = [];

export function stopCohort(): void {
  for (const lane of lanes) lane.stop();
  lanes = [];
  useCohort.setState({ run: undefined });
}

/** Changes an input. What was made goes, since it is no longer theirs. */
export function editCohort(change: Partial<Pick<Cohort, "plan" | "folder" | "step">>): void {
  stopCohort();
  useCohort.setState({ ...NOTHING_DONE, ...change });
}

export const editPlan = (change: Partial<CohortPlan>): void => editCohort({ plan: { ...currentPlan(), ...change } });

// A project with no history is a fresh start, as after "Clear my work".
useHistory.subscribe(({ past, future }, earlier) => {
  if (earlier.project && !past.length && !future.length)
    editCohort({ plan: undefined, folder: undefined, step: "Patients" });
});

async function morphRest(plan: CohortPlan, { files, patients }: Folder, own: TaskWorker[]): Promise<void> {
  /** Throws if the run was stopped while it waited. */
  const goOn = (): void => {
    if (lanes !== own) throw new DOMException("Stopped.", "AbortError");
  };
  const update = (change: Partial<Cohort>): void => {
    goOn();
    useCohort.setState(change);
  };
  const done = (): Entry[] => useCohort.getState().entries;
  const missing = (): Patient[] => {
    const names = new Set(done().map(({ row }) => row.name));
    return patients.filter(({ name }) => !names.has(name));
  };
  const [first] = own;
  const recipe = await first.call((tasks) => tasks.recipeOf(plan));
  await forgetPatients(patients).catch(() => undefined);
  for (const patient of missing()) {
    const entry = await storedEntry(patient, recipe);
    goOn();
    if (entry && (await first.call((tasks) => tasks.areUnchanged(files, entry.inputs))))
      update({ entries: [...done(), entry] });
  }

  const [todo, started] = [missing(), performance.now()];
  let count = 0;
  update({ run: { stage: "Morphing", left: "" } });
  await runPool(own, todo, async (lane, patient) => {
    goOn();
    const entry = await lane
      .call((tasks) => tasks.morphEntry(plan, patient, files))
      .catch((error): Entry => ({ row: failedRow(patient, error), inputs: [], files: [] }));
    const left = timeLeft((performance.now() - started) / 1000, ++count, todo.length, own.length);
    update({ entries: [...done(), entry], run: { stage: "Morphing", left } });
    await storeEntry(entry, recipe);
  });

  const entries = withoutCompanions(done()).sort((a, b) => (a.row.file < b.row.file ? -1 : 1));
  update({ run: { stage: "Finding the mean shape", left: "" } });
  const statistics = await first.call((tasks) => tasks.gatherEntries(plan, entries));
  update({ entries, statistics, step: "Review" });
}

/** Morphs the patients that are not done yet, and then gathers the figures. */
export async function runCohort(): Promise<void> {
  const [plan, { folder }] = [currentPlan(), useCohort.getState()];
  if (!folder) return;
  stopCohort();
  const count = Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 2, folder.patients.length);
  const own = Array.from({ length: count }, () => new TaskWorker());
  lanes = own;
  useCohort.setState({ plan, run: { stage: "Starting", left: "" } });
  await attempt(() => morphRest(plan, folder, own));
  if (lanes === own) stopCohort();
}
