import { basename } from "node:path";
import type { Command } from "commander";
import type { Written } from "../io/write.ts";
import { OUTPUT_OPTIONS, type OutputOptions } from "../jobs/quadratic/options.ts";
import { asWritten, writeResultMesh } from "../jobs/quadratic/writeResultMesh.ts";
import { REPAIR_OPTIONS, type RepairOptions } from "../jobs/repair/options.ts";
import { repairJob } from "../jobs/repair/repair.ts";
import { resultFields } from "../jobs/shapes/resultFields.ts";
import { resultPage } from "../report/resultPage.ts";
import { repairSettings } from "../report/settings.ts";
import { checkDistinct, checkOutput, loadMesh, saveOutputs } from "./files.ts";
import { optionsOf, withOptionFlags } from "./options.ts";
import { finish, runStoppableJob, table, withExample } from "./output.ts";
import { checkReportPath, loadInputs, reportFile, withReportFlag } from "./report.ts";
import { qualityRows, repairLines } from "./reportLines.ts";

interface Flags extends OutputOptions {
  output: string;
  report?: string;
  json?: boolean;
}

async function repair(path: string, flags: Flags): Promise<void> {
  checkOutput(flags.output, "mesh");
  checkReportPath(flags.report);
  checkDistinct(flags.output, flags.report);
  const { loaded, inputs } = loadInputs(flags.report !== undefined, [], () => loadMesh(path));
  const { mesh } = loaded;
  const { options } = optionsOf<RepairOptions>(REPAIR_OPTIONS, flags);
  const result = await runStoppableJob(repairJob(mesh, options));
  const output = writeResultMesh(result.mesh, basename(flags.output), resultFields(result), {
    repair: options,
    quadratic: flags.quadratic,
  });
  const report = { ...asWritten(result.report, output), notes: [...result.report.notes, ...output.notes] };
  const outputs: [string, Written][] = [[flags.output, output]];
  if (flags.report) {
    const page = resultPage({ ...result, report }, { subject: mesh.name, inputs, settings: repairSettings(options) });
    outputs.push([flags.report, reportFile(flags.report, page)]);
  }
  const written = saveOutputs(outputs);
  finish(
    report,
    flags.json,
    [...table(qualityRows(report.quality)), ...repairLines(report.repair, report.unit)],
    written,
  );
}

export function addRepair(program: Command): void {
  const command = program
    .command("repair")
    .description("make a mesh ready, by small moves round its bad elements")
    .argument("<mesh>", "a volume mesh")
    .requiredOption("-o, --output <file>", "the mesh to write; its extension picks the format");
  withOptionFlags<RepairOptions>(command, REPAIR_OPTIONS);
  withReportFlag(withOptionFlags<OutputOptions>(command, OUTPUT_OPTIONS))
    .option("--json", "print the report alone, as JSON")
    .action(repair);
  withExample(command, "repair refused.inp -o repaired.inp --max-move 0.5", "repair poor.inp -o best.inp --improve");
}
