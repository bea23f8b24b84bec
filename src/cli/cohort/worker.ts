import { parentPort, workerData } from "node:worker_threads";
import type { Patient } from "../../jobs/cohort/patients.ts";
import { morphFile } from "./morphFile.ts";

parentPort?.on("message", async (patient: Patient) => parentPort?.postMessage(await morphFile(workerData, patient)));
