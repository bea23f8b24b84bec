// What the commands that take Hermite meshes share.
import { basename } from "node:path";
import { type Command, Option } from "commander";
import { counted, rounded } from "../base/words.ts";
import { hasExName } from "../hermite/ex/readEx.ts";
import type { Subdivision } from "../hermite/subdivide.ts";
import { checkHermite, type HermiteReport } from "../jobs/hermite/hermiteCheck.ts";
import { prepareShape } from "../jobs/host/hostFit.ts";
import type { Shape } from "../jobs/shapes/shape.ts";
import { readShape, withWritten, writeShape } from "../jobs/shapes/shapeFiles.ts";
import { loadAtlas } from "./atlas.ts";
import { companionsOf, loadBytes, saveFiles } from "./files.ts";
import { parseNumber } from "./options.ts";
import { elementLines, finish, type Printable, table } from "./output.ts";

export interface OutputFlags extends Subdivision {
  output: string;
  json?: boolean;
}

export const parseNumbers = (text: string): number[] => text.split(/[,x×]/).map(parseNumber);

/** A file of any format, or `builtin:NAME` for an atlas. */
export function loadShape(path: string, labels?: string[]): Shape & { notes: string[] } {
  if (path.startsWith("builtin:")) return { kind: "mesh", mesh: loadAtlas(path).mesh, notes: [] };
  return readShape(loadBytes(path), companionsOf(path), labels);
}

export function withSubdivisionFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--element <type>", "what a Hermite mesh is divided into for a volume format (default: hex8)").choices(
        ["hex8", "hex20"],
      ),
    )
    .option(
      "--divisions <count>",
      "cells along each edge of a Hermite element (default: 4, or 2 for hex20)",
      parseNumber,
    );
}

/** Writes the shape, prints the report and sets the exit code. */
export function deliverShape(
  shape: Shape,
  report: Printable & { ready: boolean },
  details: string[],
  flags: OutputFlags,
): void {
  const written = writeShape(shape, basename(flags.output), flags);
  const paths = saveFiles(flags.output, written.files);
  finish(withWritten(report, written), flags.json, details, paths);
}

export function hermiteLines({ elements, nodes, quality, notReady }: HermiteReport, more: string[][] = []): string[] {
  const [[basis, count]] = Object.entries(elements);
  const rows = [
    ["Mesh", `${counted(count, `${basis} element`)}, ${counted(nodes, "node")}`],
    ["Jacobian ratio", `lowest ${rounded(quality.minJR)}, mean ${rounded(quality.meanJR)}`],
  ];
  return [...table([...rows, ...more]), ...elementLines(notReady)];
}

/** `check` of a Hermite mesh. False if the file holds none. */
export function checkEx(path: string, { minJr, json }: { minJr?: number; json?: boolean }): boolean {
  const shape = hasExName(path) ? loadShape(path) : undefined;
  if (shape?.kind !== "hermite") return false;
  const { report } = checkHermite(shape.hermite, minJr);
  finish({ ...report, notes: shape.notes }, json, hermiteLines(report));
  return true;
}

/** `convert` from or to the EX format. */
export function convertEx(input: string, flags: OutputFlags & { label?: string[] }): void {
  const read = loadShape(input, flags.label);
  const { shape, notes } = prepareShape(read);
  const checked = shape.kind === "hermite" ? checkHermite(shape.hermite).report : undefined;
  const { ready = true, verdict = "" } = checked ?? {};
  const report = {
    ...checked,
    ok: ready,
    ready,
    verdict: `Converted. ${verdict}`.trim(),
    notes: [...read.notes, ...notes],
  };
  deliverShape(shape, report, checked ? hermiteLines(checked) : [], flags);
}
