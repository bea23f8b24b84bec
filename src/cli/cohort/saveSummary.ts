import { readFileSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import type { NamedBytes } from "../../io/contents.ts";
import { gatherStatistics, shapeFiles } from "../../jobs/cohort/gather.ts";
import type { AtlasStatistics } from "../../jobs/cohort/statistics.ts";
import { summaryCsv } from "../../jobs/cohort/summaryCsv.ts";
import { zipPieces } from "../../jobs/cohort/zipPieces.ts";
import { cohortPage } from "../../report/cohortPage.ts";
import type { Digest } from "../../report/page.ts";
import { morphSettings } from "../../report/settings.ts";
import { saveFiles, saveInFolder } from "../files.ts";
import { reportFile } from "../report.ts";
import { removeEarlierShapes, SHAPE_FOLDER } from "./folders.ts";
import { type CohortRun, type PatientRecord, samplePath } from "./records.ts";

interface Extras {
  report?: string;
  zip?: string;
  atlasInputs: Digest[];
  notes: string[];
}

function* filesAt(folder: string, paths: string[]): Generator<NamedBytes> {
  for (const path of paths) yield { name: relative(folder, path).replaceAll("\\", "/"), bytes: readFileSync(path) };
}

/** Writes all that is about the cohort as a whole. It may add to `notes`. */
export function saveSummary(
  run: CohortRun,
  records: PatientRecord[],
  { report, zip, atlasInputs, notes }: Extras,
): { statistics: AtlasStatistics[]; written: string[] } {
  const at = (...names: string[]): string => join(run.outFolder, ...names);
  const rows = records.map(({ row }) => row);
  const statistics = gatherStatistics(run, rows, (row) => readFileSync(samplePath(run, row)));
  const shapes = statistics.flatMap((one) => shapeFiles(run, one));
  const removed = removeEarlierShapes(
    run.outFolder,
    shapes.map(({ name }) => name),
  );
  if (removed.length)
    notes.push(`Removed from ${SHAPE_FOLDER}, since an earlier run made them: ${removed.join(", ")}.`);
  const written = [
    ...saveInFolder(run.outFolder, [{ name: "summary.csv", bytes: summaryCsv(rows) }]),
    ...saveInFolder(at(SHAPE_FOLDER), shapes),
  ];
  if (zip) {
    const meshes = records.flatMap(({ outputs }) => outputs.map(({ name }) => at(name)));
    written.push(
      ...saveFiles(zip, [{ name: zip, pieces: zipPieces(filesAt(run.outFolder, [...meshes, ...written])) }]),
    );
  }
  if (report) {
    const provenance = {
      subject: basename(resolve(run.patientFolder)),
      settings: morphSettings(run.options, run.segments),
      inputs: [...atlasInputs, ...records.flatMap(({ inputs }) => inputs)],
    };
    written.push(...saveFiles(report, reportFile(report, cohortPage(rows, statistics, provenance, notes)).files));
  }
  return { statistics, written };
}
