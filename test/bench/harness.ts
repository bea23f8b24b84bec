import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { saveFiles } from "../../src/cli/files.ts";
import type { Written } from "../../src/io/write.ts";
import { hasPython, judge, PYTHON } from "../support/peers.ts";
import { dataPath, toolPath } from "../support/sharedData.ts";

const BIN = fileURLToPath(new URL("../../dist/node/atlasmorph.js", import.meta.url));
const PEAK_MEMORY = `data:text/javascript,import{peakMemory}from"${new URL("peakMemory.js", import.meta.url)}";process.on("exit",()=>console.error(peakMemory()))`;
const folder = mkdtempSync(join(tmpdir(), "atlasmorph-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export const hasJudge = hasPython("meshio", "vtk");

/** These hold OpenBLAS to an older processor's kernels, which would slow the baseline. */
const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...BASELINE_ENV } = process.env;

/** It asks through NumPy's and SciPy's own modules, so that an OpenBLAS that is installed but not linked does not count. */
const ASK_OPENBLAS = `
import ctypes, importlib, numpy, scipy.linalg
def config(module):
    library = ctypes.CDLL(importlib.import_module(module).__file__)
    names = [start + "openblas_get_config" + end for start in ("", "scipy_") for end in ("", "64_")]
    ask = next(getattr(library, name) for name in names if hasattr(library, name))
    ask.restype = ctypes.c_char_p
    return ask().decode()
config("scipy.linalg._flapack")
print(config("numpy.linalg._umath_linalg"))`;

/** The version and kernel of the OpenBLAS that the baseline runs on; empty if it would run on another BLAS. */
export const openBlas = spawnSync(PYTHON, ["-c", ASK_OPENBLAS], { encoding: "utf8", env: BASELINE_ENV }).stdout?.trim();
export const hasBaseline = hasJudge && !!openBlas;

export const scratch = (name: string) => join(folder, name);
export const save = ({ files }: Written) => saveFiles(scratch("any"), files)[0];

/** The report of the built command line, from a cold process, with its peak memory in kB. */
export const command = (...args: string[]) => commandOf(BIN, args);

/** Another checkout, built, to run side by side with this one. */
export const AGAINST = process.env.BENCH_AGAINST;

export function commandOf(bin: string, args: string[]) {
  const started = performance.now();
  const { stdout, stderr, status } = spawnSync(process.execPath, ["--import", PEAK_MEMORY, bin, ...args, "--json"], {
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  if (status !== 0 && status !== 1) throw new Error(stderr);
  const wholeSeconds = (performance.now() - started) / 1000;
  return { ...JSON.parse(stdout), wholeSeconds, memory: Number(stderr.trim().split("\n").at(-1)) };
}

const isReady = (judged: Record<string, number>) => judged.inverted + judged.foldedInside + judged.belowLimit === 0;

/** The judge's figures for a mesh, or our own where its packages are missing. Ready only if both say so. */
export function measured(report: Record<string, unknown>, mesh: string, ...flags: string[]) {
  if (!hasJudge) return { ...report, ...(report.quality as object) };
  const judged = judge(mesh, ...flags);
  return { ...report, ...judged, ready: report.ready && isReady(judged) };
}

export function baseline(patient: string, mirrored: boolean) {
  const args = [
    "-B",
    toolPath("baseline.py"),
    dataPath("femur/atlas-hex.inp"),
    patient,
    scratch("baseline.vtu"),
    ...(mirrored ? ["--mirror"] : []),
  ];
  return {
    ready: true,
    seconds: Number(execFileSync(PYTHON, args, { encoding: "utf8", stdio: "pipe", env: BASELINE_ENV })),
  };
}

export function printTable(title: string, head: string[], rows: (string | number)[][]) {
  const cell = (value: string | number) =>
    typeof value === "number" && !Number.isInteger(value) ? value.toPrecision(value < 0.1 ? 2 : 3) : value;
  const lines = [head, head.map(() => "---"), ...rows].map((row) => `| ${row.map(cell).join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}

export const countOf = <Item>(items: Item[], holds: (item: Item, i: number) => unknown) =>
  `${items.filter(holds).length} of ${items.length}`;
