import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { outputKindOf } from "../../io/write.ts";
import { listPatients, type Patient, someNames } from "../../jobs/cohort/patients.ts";
import { isDraft, isFolder, isInput, onDisk, realPath } from "../files.ts";
import { RECORD_FOLDER } from "./records.ts";

/** Apart from the patients' meshes, so that no patient's name can clash with the mean's. */
export const SHAPE_FOLDER = "shape";

/** The patients in `folder`, but not in its subfolders. `others` are the run's own files and folders, which may lie there. */
export function findPatients(
  folder: string,
  outFolder: string,
  others: string[],
): { patients: Patient[]; notes: string[] } {
  if (realPath(folder) === realPath(outFolder)) {
    throw new InputError(
      outFolder,
      "The meshes would be taken for patients by the next run.",
      "Give -o a folder of its own.",
    );
  }
  const own = new Set([outFolder, ...others].map(realPath));
  const names = onDisk(folder, "read", () => readdirSync(folder)).filter(
    (name) => !own.has(realPath(join(folder, name))),
  );
  const folders = new Set(names.filter((name) => !name.startsWith(".") && isFolder(join(folder, name))));
  const { patients, notes } = listPatients(names.filter((name) => !folders.has(name)));
  if (patients.length === 0) {
    throw new InputError(
      folder,
      "It holds no patients.",
      "Put one file for each directly in it: subfolders are not searched.",
    );
  }
  return {
    patients,
    notes: folders.size ? [...notes, `Subfolders were not searched: ${someNames([...folders])}.`] : notes,
  };
}

/** Removes the hidden drafts that a killed run left. */
export function removeDrafts(outFolder: string): void {
  for (const folder of ["", RECORD_FOLDER, SHAPE_FOLDER].map((name) => join(outFolder, name)).filter(isFolder)) {
    for (const name of readdirSync(folder).filter(isDraft)) rmSync(join(folder, name), { force: true });
  }
}

/** Removes each mean shape and file of modes that is not among `current`, lest it pass for this run's. */
export function removeEarlierShapes(outFolder: string, current: string[]): string[] {
  const folder = join(outFolder, SHAPE_FOLDER);
  const earlier = (isFolder(folder) ? readdirSync(folder) : [])
    .filter((name) => /^(mean|modes)(-\d+)?\.\w+$/.test(name) && outputKindOf(name) === "mesh")
    .filter((name) => !current.includes(name) && !isInput(join(folder, name)));
  for (const name of earlier) onDisk(join(folder, name), "written", () => rmSync(join(folder, name)));
  return earlier;
}
