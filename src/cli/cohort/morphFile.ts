import { join, relative } from "node:path";
import { type Morphed, morphPatient } from "../../jobs/cohort/morphPatient.ts";
import type { Patient } from "../../jobs/cohort/patients.ts";
import type { Digest } from "../../report/page.ts";
import { loadSurface, watchLoads } from "../files.ts";
import { sha256 } from "../report.ts";
import type { CohortRun } from "./records.ts";

export interface MorphedFile extends Morphed {
  inputs: Digest[];
}

/** Reads and morphs one patient. The hashes are of the very bytes that were read. */
export function morphFile(run: CohortRun, patient: Patient): MorphedFile {
  const inputs: Digest[] = [];
  const list = (path: string, bytes: Uint8Array): unknown =>
    inputs.push({ name: relative(run.patientFolder, path), sha256: sha256(bytes) });
  const morphed = morphPatient(run, patient, () =>
    watchLoads(list, () => loadSurface(join(run.patientFolder, patient.file), run.segments)),
  );
  return { ...morphed, inputs };
}
