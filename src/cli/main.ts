#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { run } from "./program.ts";

// A morph is over before Node 20's one optimising compiler has caught up with it. Smaller units of compilation,
// begun sooner, take a quarter off a femur's time, and cost a large mesh nothing.
if (process.versions.node.startsWith("20.")) {
  setFlagsFromString("--no-turbo-loop-peeling --max-inlined-bytecode-size-cumulative=200");
  setFlagsFromString("--max-inlined-bytecode-size=120 --interrupt-budget=80000");
}

await run(process.argv.slice(2));
