import { type Command, Option } from "commander";
import { counted, joinNotes, rounded } from "../base/words.ts";
import { checkMesh } from "../jobs/check/check.ts";
import { CHECK_OPTIONS, type CheckOptions } from "../jobs/check/options.ts";
import { reportShapes, type ShapeReport } from "../jobs/check/shapeReport.ts";
import { checkHermite } from "../jobs/hermite/hermiteCheck.ts";
import { METRIC_NAMES, METRICS } from "../quality/metrics.ts";
import { PRESETS, type PresetName } from "../quality/presets.ts";
import { loadContents, volumeMeshOf } from "./atlas.ts";
import { loadSurface } from "./files.ts";
import { collect, optionsOf, withOptionFlags } from "./options.ts";
import { elementLines, finish, table, withExample } from "./output.ts";
import { fitRows } from "./reportLines.ts";
import { hermiteLines } from "./shapes.ts";

interface Flags {
  patient?: string;
  segment?: string[];
  minJr?: number;
  preset?: PresetName;
  json?: boolean;
}

function shapeLines({ metrics, limits }: ShapeReport, preset?: PresetName): string[] {
  const rows = METRIC_NAMES.map((name) => {
    const { min, mean, max } = metrics[name];
    const limit = limits.find(({ metric }) => metric === name);
    const past = limit ? `${counted(limit.elementIds.length, "element")} past ${rounded(limit.limit, 4)}` : "";
    return [METRICS[name].label, ...[min, mean, max].map((value) => rounded(value, 3)), past];
  });
  return table([["", "lowest", "mean", "highest", preset ? PRESETS[preset].label : ""], ...rows]);
}

function check(path: string, flags: Flags): void {
  const contents = loadContents(path);
  if (contents.kind === "hermite" && flags.patient === undefined && !flags.preset) {
    const { report } = checkHermite(contents.hermite, flags.minJr);
    finish({ ...report, notes: contents.notes }, flags.json, hermiteLines(report));
    return;
  }
  const { mesh, notes } = volumeMeshOf(contents, path);
  const patient = flags.patient === undefined ? undefined : loadSurface(flags.patient, flags.segment);
  const checked = checkMesh(mesh, {
    ...optionsOf<CheckOptions>(CHECK_OPTIONS, flags).options,
    patient: patient?.surface,
  }).report;
  const shapes = reportShapes(mesh, flags.preset);
  const report = { ...checked, ...shapes, notes: joinNotes(notes, checked.notes) };
  const { nodesToPatient, patientToMesh } = checked;
  const fit = nodesToPatient && patientToMesh ? table(fitRows({ nodesToPatient, patientToMesh }, checked.unit)) : [];
  finish(report, flags.json, [...shapeLines(shapes, flags.preset), ...fit, ...elementLines(checked.notReady)]);
}

export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("say whether a mesh is ready, and measure its quality")
    .argument("<mesh>", "a volume mesh, an EX mesh, or builtin:NAME")
    .option("--patient <surface>", "also measure the distances to this surface")
    .option("--segment <label>", "if the patient is a label map, the label to take; repeatable", collect);
  withOptionFlags<CheckOptions>(command, CHECK_OPTIONS)
    .addOption(
      new Option("--preset <solver>", "count the elements past a solver's shape limits").choices(Object.keys(PRESETS)),
    )
    .option("--json", "print the report alone, as JSON")
    .action(check);
  withExample(command, "check patient.inp --patient patient.stl --preset abaqus");
}
