// An open cohort holds files, which a browser may keep on disk. Only a project file needs their bytes.
import type { NamedBytes } from "../../../io/contents.ts";
import type { CohortWork, StudioPlan } from "../../../project/cohortWork.ts";
import { notify } from "../../kit/notices.ts";
import type { Cohort } from "./cohort.ts";

/** A project file is made and read in memory, in several copies. */
const MOST_BYTES = 400e6;

const bytesOf = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());
const readAll = (files: File[]): Promise<NamedBytes[]> =>
  Promise.all(files.map(async (file) => ({ name: file.name, bytes: await bytesOf(file) })));
const filesOf = (files: NamedBytes[]): File[] => files.map(({ name, bytes }) => new File([bytes as BlobPart], name));

function leftOut(reason: string): undefined {
  notify("warn", `The project is saved without its cohort. ${reason}`);
}

/** Undefined if there is no cohort, or it cannot be saved, which the user is then told. */
export async function packCohort(cohort: Cohort, plan: StudioPlan): Promise<CohortWork | undefined> {
  const { folder, found, entries, statistics } = cohort;
  if (!folder) return undefined;
  // Until every patient has been read, there is no telling which other files they refer to.
  const read = new Set([
    ...folder.patients.map(({ file }) => file),
    ...entries.flatMap(({ inputs }) => inputs.map(({ name }) => name)),
  ]);
  const needed = folder.files.filter(({ name }) => !statistics || read.has(name));
  const blobs = [...needed, ...entries.flatMap(({ files, sample }) => (sample ? [...files, sample] : files))];
  if (blobs.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES)
    return leftOut(`That is over ${MOST_BYTES / 1e6} MB: download its meshes and report from the Cohort tab.`);
  try {
    const packed = entries.map(async ({ files, sample, ...entry }) => ({
      ...entry,
      files: await readAll(files),
      sample: sample && (await bytesOf(sample)),
    }));
    const [files, done] = await Promise.all([readAll(needed), Promise.all(packed)]);
    return { plan, folder: { ...folder, files }, found, entries: done, statistics };
  } catch {
    return leftOut(`A file of ${folder.name} has changed or moved. Open the folder again, and then save.`);
  }
}

export const unpackCohort = ({ plan, folder, found, entries, statistics }: CohortWork): Cohort => ({
  step: statistics ? "Review" : "Patients",
  plan,
  folder: { ...folder, files: filesOf(folder.files) },
  found,
  entries: entries.map(({ files, sample, ...entry }) => ({
    ...entry,
    files: filesOf(files),
    sample: sample && new Blob([sample as BlobPart]),
  })),
  statistics,
});
