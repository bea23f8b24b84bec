import { InputError } from "../../../base/errors.ts";
import { checkLimit } from "../../../base/limits.ts";
import { VERSION } from "../../../base/version.ts";
import { seededRandom } from "../../../geometry/random.ts";
import { unzip } from "../../../io/bytes/archives.ts";
import { encodeText } from "../../../io/bytes/text.ts";
import { baseName } from "../../../io/fileNames.ts";
import { type NamedBytes, readSurface } from "../../../io/read.ts";
import { type Written, writeMesh, writeSurface } from "../../../io/write.ts";
import { gatherStatistics, shapeFiles } from "../../../jobs/cohort/gather.ts";
import { type CohortPlan, meshExtension, morphPatient } from "../../../jobs/cohort/morphPatient.ts";
import { withOutliersFlagged } from "../../../jobs/cohort/outliers.ts";
import { type PatientRow, uncheckedNotes } from "../../../jobs/cohort/rows.ts";
import type { AtlasStatistics } from "../../../jobs/cohort/statistics.ts";
import { summaryCsv } from "../../../jobs/cohort/summaryCsv.ts";
import { zipPieces } from "../../../jobs/cohort/zipPieces.ts";
import { cohortAtlases } from "../../../jobs/recognise/cohortAtlases.ts";
import type { OwnAtlas } from "../../../jobs/recognise/recognise.ts";
import type { Surface } from "../../../mesh/surface.ts";
import type { Member, StudioPlan } from "../../../project/cohortWork.ts";
import { cohortPage } from "../../../report/cohortPage.ts";
import type { Digest } from "../../../report/page.ts";
import { morphSettings } from "../../../report/settings.ts";
import { syntheticPatient } from "../../../samples/syntheticPatient.ts";
import { digestOf, type Source, sha256 } from "../../work/tasks/digests.ts";
import { oneFile } from "../../work/tasks/writeTasks.ts";

/** Only workers have it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** A patient that is done. What is large is held as files, which a browser may keep on disk. */
export interface Entry {
  row: PatientRow;
  inputs: Digest[];
  files: File[];
  sample?: Blob;
}

const bytesOf = (blob: Blob): Uint8Array => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
const fileOf = ({ name, bytes }: NamedBytes): File => new File([bytes as BlobPart], baseName(name));
const rowsOf = (entries: Entry[]): PatientRow[] => entries.map(({ row }) => row);

function load(file: File): NamedBytes {
  checkLimit(file.name, file.size, "byte");
  try {
    return { name: file.name, bytes: bytesOf(file) };
  } catch {
    throw new InputError(file.name, "It has changed or moved since it was opened.", "Open the folder again.");
  }
}

/** `read` gains each file that was needed. */
function readAmong(
  files: File[],
  name: string,
  segments: string[] | undefined,
  read: NamedBytes[],
): ReturnType<typeof readSurface> {
  const find = (wanted: string): Uint8Array | undefined => {
    const file = files.find((other) => other.name === baseName(wanted));
    return file && read[read.push(load(file)) - 1].bytes;
  };
  return readSurface({ name, bytes: find(name) ?? new Uint8Array() }, find, segments);
}

export const readPatient = (files: File[], name: string, segments?: string[]): ReturnType<typeof readSurface> =>
  readAmong(files, name, segments, []);

/** A hash of all but the patient that a mesh depends on. */
export async function recipeOf({ atlases, options, segments, quadratic }: CohortPlan): Promise<string> {
  const decks = atlases.flatMap((atlas) => writeMesh(atlas, `atlas${meshExtension(atlas)}`).files);
  const hashes = await Promise.all(decks.map(({ bytes }) => sha256(bytes)));
  // Without loads the choice to turn them changes no mesh, so the patients that were stored before it still count.
  const heeded = atlases.some(({ source }) => source?.hasLoads) ? options : { ...options, turnLoads: undefined };
  const parts = [VERSION, atlases.map(({ name }) => name), hashes, heeded, segments];
  return sha256(encodeText(JSON.stringify(quadratic ? [...parts, "quadratic"] : parts)));
}

/** Whether the folder's `files` still are what `inputs` says. */
export async function areUnchanged(files: File[], inputs: Digest[]): Promise<boolean> {
  for (const input of inputs) {
    const content = await files
      .find(({ name }) => name === input.name)
      ?.arrayBuffer()
      .catch(() => undefined);
    if (!content || (await sha256(new Uint8Array(content))) !== input.sha256) return false;
  }
  return true;
}

/** The atlases that the patients are taken for. The labels of a map are seldom one organ, so each is taken by itself. */
export function findAtlases(
  { segments }: CohortPlan,
  patients: Member[],
  folder: File[],
  own: OwnAtlas[],
): Pick<StudioPlan, "atlases" | "assigned"> & { notes: string[] } {
  const readers = patients.map(({ file, name, label }) => (): Surface => {
    const { surface } = readPatient(folder, file, label ? [label] : segments);
    return label ? { ...surface, name } : surface;
  });
  if (!patients.some(({ label }) => label)) return { ...cohortAtlases(readers, own), assigned: undefined };
  const atlases: StudioPlan["atlases"] = [];
  const assigned = new Map<string, number>();
  const notes: string[] = [];
  for (const [i, { name }] of patients.entries()) {
    try {
      const [atlas] = cohortAtlases([readers[i]], own).atlases;
      const known = atlases.findIndex((other) => other.name === atlas.name);
      assigned.set(name, known < 0 ? atlases.push(atlas) - 1 : known);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.push(`${name} has no atlas of its own. ${error.message}`);
    }
  }
  if (atlases.length === 0) throw new InputError(patients[0].file, "None of these labels could be meshed.", notes[0]);
  return { atlases, assigned, notes };
}

export async function morphEntry(plan: StudioPlan, patient: Member, folder: File[]): Promise<Entry> {
  const read: NamedBytes[] = [];
  const index = plan.assigned?.get(patient.name);
  const own = index === undefined ? plan : { ...plan, atlases: [plan.atlases[index]] };
  const { row, files, sample } = morphPatient(own, patient, () =>
    readAmong(folder, patient.file, patient.label ? [patient.label] : plan.segments, read),
  );
  if (row.figures && index !== undefined) row.figures.atlas = index;
  const inputs = await Promise.all(read.map(async ({ name, bytes }) => ({ name, sha256: await sha256(bytes) })));
  return { row, inputs, files: files.map(fileOf), sample: sample && new Blob([sample as BlobPart]) };
}

export function flagOutliers(plan: CohortPlan, entries: Entry[]): PatientRow[] {
  const samples = new Map(entries.map(({ row, sample }) => [row, sample]));
  return withOutliersFlagged(plan, rowsOf(entries), (row) => bytesOf(samples.get(row) as Blob));
}

export function gatherEntries(plan: CohortPlan, entries: Entry[]): AtlasStatistics[] {
  const samples = new Map(entries.map(({ row, sample }) => [row, sample]));
  return gatherStatistics(plan, rowsOf(entries), (row) => bytesOf(samples.get(row) as Blob));
}

export const writeSummary = (entries: Entry[]): Written => oneFile("summary.csv", summaryCsv(rowsOf(entries)));

/** The same files as the command line writes. */
export function zipCohort(plan: CohortPlan, entries: Entry[], statistics: AtlasStatistics[]): Blob {
  function* contents(): Generator<NamedBytes> {
    for (const { files } of entries) yield* files.map(load);
    yield* writeSummary(entries).files;
    for (const one of statistics) yield* shapeFiles(plan, one).map((file) => ({ ...file, name: `shape/${file.name}` }));
  }
  return new Blob(Array.from(zipPieces(contents()), (piece) => new Blob([piece as BlobPart])));
}

export async function writeCohortPage(
  { options, segments }: CohortPlan,
  entries: Entry[],
  statistics: AtlasStatistics[],
  { subject, atlases, notes, name }: { subject: string; atlases: Source[]; notes: string[]; name: string },
): Promise<Written> {
  const inputs = [...(await Promise.all(atlases.map(digestOf))), ...entries.flatMap((entry) => entry.inputs)];
  const provenance = { subject, settings: morphSettings(options, segments), inputs };
  return oneFile(
    name,
    encodeText(cohortPage(rowsOf(entries), statistics, provenance, [...notes, ...uncheckedNotes(rowsOf(entries))])),
  );
}

export const unzipFolder = (archive: File): File[] => unzip(load(archive)).map(fileOf);

/** Femurs over the usual range of adults, from a scan of 4 mm voxels. */
export function syntheticCohort(count: number): File[] {
  const random = seededRandom(7);
  const about = (middle: number, spread: number): number => middle + spread * (2 * random() - 1);
  return Array.from({ length: count }, (_, i) => {
    const shape = {
      length: about(440, 35),
      neckShaftAngle: about(127, 8),
      anteversion: about(14, 12),
      bow: about(12, 8),
    };
    const { surface } = syntheticPatient({ ...shape, noise: 0, side: i % 3 === 2 ? "left" : "right" }, 4);
    return fileOf(writeSurface(surface, `synthetic-${i + 1}.ply`).files[0]);
  });
}
