import { basename } from "node:path";
import type { Command } from "commander";
import { joinNotes } from "../base/words.ts";
import type { Written } from "../io/write.ts";
import { mapMaterials } from "../jobs/materials/mapMaterials.ts";
import { judgedMesh } from "../jobs/materials/materials.ts";
import { OUTPUT_OPTIONS, type OutputOptions } from "../jobs/quadratic/options.ts";
import { asWritten, writeResultMesh } from "../jobs/quadratic/writeResultMesh.ts";
import { materialsPage } from "../report/scanSections.ts";
import { materialsSettings } from "../report/settings.ts";
import { loadAtlas } from "./atlas.ts";
import { checkDistinct, checkOutput, saveOutputs } from "./files.ts";
import { withOptionFlags } from "./options.ts";
import { finish, runJob, table, withExample } from "./output.ts";
import { checkReportPath, loadInputs, reportFile, withReportFlag } from "./report.ts";
import {
  checkHoldsMaterials,
  loadScan,
  materialsOptionsOf,
  materialsRows,
  SCAN_HELP,
  type ScanFlags,
  scanDigest,
  withScanFlags,
} from "./scanFlags.ts";

interface Flags extends ScanFlags, OutputOptions {
  scan: string;
  output: string;
  report?: string;
  json?: boolean;
}

async function materials(path: string, flags: Flags): Promise<void> {
  checkOutput(flags.output, "mesh");
  checkHoldsMaterials(flags.output);
  checkReportPath(flags.report);
  checkDistinct(flags.output, flags.report);
  const options = materialsOptionsOf(flags);
  const { loaded, inputs } = loadInputs(flags.report !== undefined, [path], () => loadAtlas(path));
  const scan = await loadScan(flags.scan, flags.series);
  const started = performance.now();
  const judged = judgedMesh(loaded.mesh);
  let seconds = 0;
  const output = writeResultMesh(
    judged.mesh,
    basename(flags.output),
    {},
    {
      quadratic: flags.quadratic,
      mapMaterials(mesh) {
        const mapping = runJob(mapMaterials(mesh, scan, options));
        seconds = (performance.now() - started) / 1000;
        return mapping;
      },
    },
  );
  const mapped = asWritten(judged.report, output);
  const report = { ...mapped, seconds, notes: joinNotes(loaded.notes, mapped.notes, output.notes) };
  const outputs: [string, Written][] = [[flags.output, output]];
  if (flags.report && output.mapping) {
    const provenance = {
      subject: judged.mesh.name,
      inputs: [...inputs, scanDigest(scan)],
      settings: materialsSettings(options),
    };
    outputs.push([
      flags.report,
      reportFile(flags.report, materialsPage(report, { scan, mapping: output.mapping }, provenance)),
    ]);
  }
  const written = saveOutputs(outputs);
  finish(report, flags.json, report.materials ? table(materialsRows(report.materials)) : [], written);
}

export function addMaterials(program: Command): void {
  const command = program
    .command("materials")
    .description("give a mesh the stiffness of the bone in a CT")
    .argument("<mesh>", "a volume mesh that lies in the scan")
    .requiredOption("--scan <ct>", SCAN_HELP)
    .requiredOption("-o, --output <file>", "a solver's deck with materials, or a .vtu with each element's values");
  withOptionFlags<OutputOptions>(withScanFlags(command), OUTPUT_OPTIONS);
  withReportFlag(command).option("--json", "print the report alone, as JSON").action(materials);
  withExample(command, "materials femur.inp --scan ct.nii.gz --calibration auto -o mapped.inp");
}
