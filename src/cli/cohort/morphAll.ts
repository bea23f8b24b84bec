import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Patient } from "../../jobs/cohort/patients.ts";
import { runPool, timeLeft } from "../../jobs/cohort/pool.ts";
import { failedRow, STATUS } from "../../jobs/cohort/rows.ts";
import { plain } from "../output.ts";
import { type MorphedFile, morphFile } from "./morphFile.ts";
import { type CohortRun, type PatientRecord, savePatient } from "./records.ts";

/** An entry of vite.node.config.ts, which lies beside this code once it is built. */
const WORKER_FILE = "./cohortWorker.js";

/** A thread that is started when it is needed, and again if a patient, by its size say, brings it down. */
class Lane {
  private worker: Worker | undefined;

  async morph(run: CohortRun, patient: Patient): Promise<MorphedFile> {
    this.worker ??= new Worker(new URL(WORKER_FILE, import.meta.url), { workerData: run });
    this.worker.postMessage(patient);
    try {
      return (await once(this.worker, "message"))[0];
    } catch (error) {
      this.worker = undefined;
      return { row: failedRow(patient, error), files: [], inputs: [] };
    }
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }
}

/** Morphs and saves `patients`, `jobs` at a time, with a line for each on stderr. One job needs no thread. */
export async function morphAll(run: CohortRun, patients: Patient[], jobs: number): Promise<PatientRecord[]> {
  const records: PatientRecord[] = [];
  const lanes = Array.from({ length: Math.min(jobs, patients.length) }, () => new Lane());
  const started = performance.now();
  try {
    await runPool(lanes, patients, async (lane, patient) => {
      const morphed = jobs > 1 ? await lane.morph(run, patient) : await morphFile(run, patient);
      const done = records.push(savePatient(run, morphed, morphed.inputs));
      const left = timeLeft((performance.now() - started) / 1000, done, patients.length, lanes.length);
      const status = STATUS[morphed.row.status].words.toLowerCase();
      process.stderr.write(plain(`[${done}/${patients.length}] ${patient.file}: ${status}${left && `; ${left}`}\n`));
    });
  } finally {
    await Promise.all(lanes.map((lane) => lane.close()));
  }
  return records;
}
