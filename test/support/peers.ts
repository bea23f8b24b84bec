import { execFileSync, spawnSync } from "node:child_process";
import { basename, dirname } from "node:path";
import { toolPath } from "./sharedData.ts";

/** Debian's own Python, which sees its python3-* packages. */
export const PYTHON = "/usr/bin/python3";

export const hasPython = (...modules: string[]) =>
  spawnSync(PYTHON, ["-c", `import importlib.util as u; assert all(map(u.find_spec, ${JSON.stringify(modules)}))`])
    .status === 0;

export const hasCalculix = !spawnSync("ccx", ["-v"]).error;

/** Measures a written mesh with code that is not ours. */
export const judge = (...args: string[]) =>
  JSON.parse(execFileSync(PYTHON, ["-B", toolPath("judge.py"), ...args], { encoding: "utf8", stdio: "pipe" }));

/** Whether CalculiX finishes the job of an .inp file without an error. */
export function solvesInCalculix(path: string) {
  const { stdout } = spawnSync("ccx", [basename(path, ".inp")], { cwd: dirname(path), encoding: "utf8" });
  return /Job finished/.test(stdout) && !/\*ERROR/.test(stdout);
}
