import { type Command, InvalidArgumentError } from "commander";
import { counted, rounded, withUnit } from "../base/words.ts";
import type { Vec3 } from "../geometry/vec3.ts";
import { DEFAULT_COUNTS } from "../hermite/host/host.ts";
import { type HostFitOptions, hostFitJob } from "../jobs/host/hostFit.ts";
import { asLandmarks, checkShapeOutput } from "../jobs/shapes/shapeFiles.ts";
import { checkOutput } from "./files.ts";
import { runJob, table, withExample } from "./output.ts";
import { repairLines } from "./reportLines.ts";
import { deliverShape, loadShape, type OutputFlags, parseNumbers, withSubdivisionFlags } from "./shapes.ts";

interface Flags extends OutputFlags, Omit<HostFitOptions, "counts"> {
  from: string;
  to: string;
  host?: Vec3;
}

function parseCounts(text: string): Vec3 {
  const counts = parseNumbers(text);
  if (counts.length !== 3) throw new InvalidArgumentError("It takes three numbers, as in 3x1x1.");
  return counts as Vec3;
}

function host(path: string, flags: Flags): void {
  checkOutput(flags.output);
  const inputs = [path, flags.from, flags.to].map((input) => loadShape(input));
  const [given, from, to] = inputs;
  checkShapeOutput(flags.output, given.kind, flags);
  const { slave, report } = runJob(
    hostFitJob(given, asLandmarks(from), asLandmarks(to), { ...flags, counts: flags.host }),
  );
  const { quality, unit } = report;
  const rows = [
    ["Host", counted(report.hostElements, "tricubic element")],
    ["Landmarks", `${counted(report.landmarks, "pair")}, largest gap ${withUnit(report.maxGap, unit)}`],
    ...(quality ? [["Jacobian ratio", `lowest ${rounded(quality.minJR)}, mean ${rounded(quality.meanJR)}`]] : []),
  ];
  const notes = [...inputs.flatMap((input) => input.notes), ...report.notes];
  deliverShape(slave, { ...report, notes }, [...table(rows), ...repairLines(report.repair, unit)], flags);
}

export function addHost(program: Command): void {
  const command = program
    .command("host")
    .description("bend a mesh, surface or points in a coarse host, so that landmarks meet their targets")
    .argument("<mesh>", "a volume mesh, builtin:NAME, an EX mesh, a surface or points")
    .requiredOption("--from <landmarks>", "landmarks on the mesh")
    .requiredOption("--to <landmarks>", "where they are to go, paired by name")
    .requiredOption("-o, --output <file>", "the file to write; its extension picks the format")
    .option(
      "--host <counts>",
      `the host's elements, longest axis first (default: ${DEFAULT_COUNTS.join("x")})`,
      parseCounts,
    )
    .option(
      "--sobolev <weights>",
      "ten smoothing weights (default: the smoothest that meet the landmarks)",
      parseNumbers,
    )
    .option("--no-repair", "leave spoiled elements as they are");
  withSubdivisionFlags(command).option("--json", "print the report alone, as JSON").action(host);
  withExample(command, "host femur.inp --from femur.csv --to patient.csv -o patient.inp");
}
