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
import { saveFiles } from "../files.ts";
import { reportFile } from "../report.ts";
import { SHAPE_FOLDER } from "./folders.ts";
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

/** Writes all that is about the cohort as a whole. */
export function saveSummary(
  run: CohortRun,
  records: PatientRecord[],
  { report, zip, atlasInputs, notes }: Extras,
): { statistics: AtlasStatistics[]; written: string[] } {
  const at = (...names: string[]): string => join(run.outFolder, ...names);
  const rows = records.map(({ row }) => row);
  const written = saveFiles(at("summary.csv"), [{ name: "summary.csv", bytes: summaryCsv(rows) }]);
  const statistics = gatherStatistics(run, rows, (row) => readFileSync(samplePath(run, row)));
  for (const one of statistics) {
    const files = shapeFiles(run, one);
    written.push(...saveFiles(at(SHAPE_FOLDER, files[0].name), files));
  }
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
