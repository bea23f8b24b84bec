#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { compileKernels } from "../base/kernels.ts";
import { needsRestart, restart } from "./addressLimit.ts";
import { run } from "./program.ts";

// A morph is over before Node 20's one optimising compiler has caught up with it. Smaller units of compilation,
// begun sooner, take a quarter off a femur's time, and cost a large mesh nothing.
if (process.versions.node.startsWith("20.")) {
  setFlagsFromString("--no-turbo-loop-peeling --max-inlined-bytecode-size-cumulative=200");
  setFlagsFromString("--max-inlined-bytecode-size=120 --interrupt-budget=80000");
  // The kernels are then optimised on another thread while the files are read.
  setFlagsFromString("--no-wasm-dynamic-tiering");
  compileKernels();
}

// A reader that has seen enough, such as `head`, is no fault, and must not change the exit code.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

if (needsRestart()) restart();
else await run(process.argv.slice(2));
