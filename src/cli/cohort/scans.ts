// Which scan is whose.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import type { Patient } from "../../jobs/cohort/patients.ts";
import { isFolder, onDisk } from "../files.ts";
import { sha256 } from "../report.ts";
import { scanFiles } from "../scanFlags.ts";

const SCAN_ENDING = /(\.(nii|nrrd|nhdr|mh[ad]|dcm|zip))?(\.gz)?$/i;
/** What tells a patient's scan from the same patient's segmentation, as in "p1_ct" and "p1_seg", or nnU-Net's "p1_0000". */
const ROLE = /[ _.-](ct|scan|image|img|0000|density|seg(mentation)?|labels?|mask)$/i;

const keyOf = (name: string): string => name.replace(ROLE, "").toLowerCase();

/**
 * By the patient's name, its scan: the file or folder in `path` that has that name. A single scan serves them all, as for
 * several bones of one person.
 */
export function pairScans(path: string, patients: Patient[]): Map<string, string> {
  if (!isFolder(path)) {
    onDisk(path, "read", () => statSync(path));
    return new Map(patients.map(({ name }) => [name, path]));
  }
  const entries = onDisk(path, "read", () => readdirSync(path)).map((name) => ({
    name,
    stem: name.replace(SCAN_ENDING, ""),
  }));
  const scans = entries.filter(({ name, stem }) => stem !== name || isFolder(join(path, name)));
  const pairs = patients.flatMap(({ name }): [string, string][] => {
    const exact = scans.filter(({ stem }) => stem.toLowerCase() === name.toLowerCase());
    const [found, ...more] = exact.length ? exact : scans.filter(({ stem }) => keyOf(stem) === keyOf(name));
    return found && !more.length ? [[name, join(path, found.name)]] : [];
  });
  if (pairs.length) return new Map(pairs);
  throw new InputError(
    path,
    "No scan in it has a patient's name.",
    `Name each scan or DICOM folder after its patient, as in ${patients[0].name}.nii.gz. Zip a series that is to serve them all.`,
  );
}

/** Changes when the scan does. Hashing every scan would make a run as slow to resume as to repeat, so it goes by size and time. */
export function scanStamp(path: string | undefined, series?: number): string | undefined {
  if (path === undefined) return undefined;
  const stats = scanFiles(path).map((file) => statSync(file, { throwIfNoEntry: false }));
  return sha256(JSON.stringify([series, stats.map((stat) => [stat?.size, stat?.mtimeMs])]));
}
