import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import { joinNotes, withUnit } from "../base/words.ts";
import { DESIGN_NAMES, type Design } from "../hermite/designs.ts";
import { hermiteFitJob } from "../jobs/hermite/hermiteFit.ts";
import { DESIGN_OPTIONS, type FitStart, HERMITE_OPTIONS, type HermiteFitOptions } from "../jobs/hermite/options.ts";
import { asSurface, checkShapeOutput } from "../jobs/shapes/shapeFiles.ts";
import { checkOutput } from "./files.ts";
import { collect, optionsOf, withOptionFlags } from "./options.ts";
import { runJob, withExample } from "./output.ts";
import { deliverShape, hermiteLines, loadShape, type OutputFlags, withSubdivisionFlags } from "./shapes.ts";

interface Flags extends OutputFlags, Omit<Design, "name"> {
  segment?: string[];
}

function loadStart(path: string, { along, around, basis }: Flags): { start: FitStart; notes: string[] } {
  const name = DESIGN_NAMES.find((design) => path === `builtin:${design}`);
  if (name) return { start: { design: { name, along, around, basis } }, notes: [] };
  const remedy = "Give builtin:cylinder, builtin:sheet, an EX mesh or a block structure.";
  if (path.startsWith("builtin:")) throw new InputError(path, "There is no such design.", remedy);
  if (along !== undefined || around !== undefined || basis)
    throw new InputError(path, "It has its own elements.", "Leave out --along, --around and --basis.");
  const shape = loadShape(path);
  if (shape.kind === "hermite") return { start: { hermite: shape.hermite }, notes: shape.notes };
  if (shape.kind === "mesh") return { start: { blocks: shape.mesh }, notes: shape.notes };
  throw new InputError(path, "It holds no elements to fit.", remedy);
}

function fit(startPath: string, dataPath: string, flags: Flags): void {
  checkOutput(flags.output);
  checkShapeOutput(flags.output, "hermite", flags);
  const { start, notes } = loadStart(startPath, flags);
  const data = loadShape(dataPath, flags.segment);
  const { hermite, report } = runJob(
    hermiteFitJob(start, asSurface(data), optionsOf<HermiteFitOptions>(HERMITE_OPTIONS, flags).options),
  );
  const { distances, unit, history } = report;
  const details = hermiteLines(report, [
    ["Data to faces", `mean ${withUnit(distances.mean, unit)}, largest ${withUnit(distances.max, unit)}`],
    ["RMS by round", history.map((rms) => withUnit(rms, unit)).join(", ")],
  ]);
  deliverShape(
    { kind: "hermite", hermite },
    { ...report, notes: joinNotes(notes, data.notes, report.notes) },
    details,
    flags,
  );
}

export function addFit(program: Command): void {
  const command = program
    .command("fit")
    .description("fit a cubic Hermite mesh to a surface, slices or a point cloud")
    .argument("<hermite>", "builtin:cylinder, builtin:sheet, an EX mesh, or a block structure of hexahedra")
    .argument("<data>", "a surface, points, EX data or a label map")
    .requiredOption("-o, --output <file>", "an .exf, an .exnode with its .exelem, or any volume or surface format")
    .option("--segment <label>", "if the data is a label map, the label to take; repeatable", collect);
  withOptionFlags<Omit<Design, "name">>(command, DESIGN_OPTIONS);
  withOptionFlags<HermiteFitOptions>(command, HERMITE_OPTIONS);
  withSubdivisionFlags(command).option("--json", "print the report alone, as JSON").action(fit);
  withExample(
    command,
    "fit builtin:cylinder muscle.stl -o muscle.exf",
    "fit generic.exf slices.exdata -o muscle.inp --element hex20",
  );
}
