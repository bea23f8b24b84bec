import type { NamedBytes } from "../io/contents.ts";
import type { CohortPlan } from "../jobs/cohort/morphPatient.ts";
import type { Patient } from "../jobs/cohort/patients.ts";
import type { PatientRow } from "../jobs/cohort/rows.ts";
import type { AtlasStatistics } from "../jobs/cohort/statistics.ts";
import type { Digest } from "../report/page.ts";

/** A patient may be one label of a map, whose others are patients too. */
export interface Member extends Patient {
  label?: string;
}

export interface StudioPlan extends CohortPlan {
  /** The atlases are found for each folder, and until then only stand in. */
  automatic?: boolean;
  /** By patient's name, the one atlas that it is to get, where the patients are different organs. */
  assigned?: Map<string, number>;
}

/** A cohort as a project file holds it, with the bytes of its patients and of their meshes. */
export interface CohortWork {
  plan: StudioPlan;
  folder: { name: string; files: NamedBytes[]; patients: Member[]; notes: string[] };
  found?: string[];
  entries: { row: PatientRow; inputs: Digest[]; files: NamedBytes[]; sample?: Uint8Array }[];
  statistics?: AtlasStatistics[];
}
