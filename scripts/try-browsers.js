// Runs the studio's main flows in Firefox and WebKit: xvfb-run -a node scripts/try-browsers.js [firefox] [webkit]
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { runnerImport } from "vite";

const { values, positionals } = parseArgs({ options: { pictures: { type: "string" } }, allowPositionals: true });
const flows = fileURLToPath(new URL("../test/browser/others/mainFlows.ts", import.meta.url));
const { BROWSERS, tryBrowsers } = (await runnerImport(flows, { configFile: false })).module;

const unknown = positionals.find((name) => !Object.hasOwn(BROWSERS, name));
if (unknown) throw new Error(`There is no browser "${unknown}". Choose from ${Object.keys(BROWSERS).join(" and ")}.`);
if (values.pictures) mkdirSync(values.pictures, { recursive: true });
// The browsers are ended on exit, which a signal would skip.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
const passed = await tryBrowsers(positionals.length ? positionals : Object.keys(BROWSERS), values.pictures);
process.exitCode = passed ? 0 : 1;
