// V8 reserves 10 GB of addresses round each WebAssembly heap, to spare itself the checks of bounds. That uses no memory,
// but a cluster's `ulimit -v` counts it. Only a flag at Node's start turns it off.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { constants } from "node:os";

const FLAG = "--disable-wasm-trap-handler";
const LIMITS = "/proc/self/limits";

export const needsRestart = (): boolean =>
  !process.execArgv.includes(FLAG) &&
  existsSync(LIMITS) &&
  /^Max address space +\d/m.test(readFileSync(LIMITS, "utf8")) &&
  process.allowedNodeEnvironmentFlags.has(FLAG);

/** Runs the same command with that flag, and ends as it does. */
export function restart(): void {
  const args = [FLAG, ...process.execArgv, ...process.argv.slice(1)];
  // In a group of its own it hears each Ctrl-C once. A second one would mean "stop at once".
  const child = spawn(process.execPath, args, { stdio: "inherit", detached: true });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  child.on("exit", (code, signal) => {
    process.exitCode = code ?? 128 + (signal ? constants.signals[signal] : 0);
  });
}
