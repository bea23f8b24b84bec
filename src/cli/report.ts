import { createHash } from "node:crypto";
import { basename } from "node:path";
import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import { encodeText } from "../io/bytes/text.ts";
import type { Written } from "../io/write.ts";
import type { Digest } from "../report/page.ts";
import { checkOutput, watchLoads } from "./files.ts";

export const sha256 = (content: Uint8Array | string): string => createHash("sha256").update(content).digest("hex");

export const withReportFlag = (command: Command): Command =>
  command.option("--report <file.html>", "also write a report: one page, with pictures");

/** The extension is required, so that a slip cannot put a page in place of a mesh. */
export function checkReportPath(path: string | undefined): void {
  if (path === undefined) return;
  if (!/\.html?$/i.test(path)) throw new InputError(path, "A report is an HTML page.", "End the name in .html.");
  checkOutput(path);
}

/** Runs `load` and, if `hashed`, lists what it read. A built-in atlas among `atlasPaths` has no file to hash. */
export function loadInputs<Loaded>(
  hashed: boolean,
  atlasPaths: string[],
  load: () => Loaded,
): { loaded: Loaded; inputs: Digest[] } {
  const inputs: Digest[] = atlasPaths.filter((path) => path.startsWith("builtin:")).map((name) => ({ name }));
  const list = (path: string, bytes: Uint8Array): unknown =>
    inputs.push({ name: basename(path), sha256: sha256(bytes) });
  return { loaded: watchLoads(hashed ? list : undefined, load), inputs };
}

export const reportFile = (name: string, page: string): Written => ({
  files: [{ name, bytes: encodeText(page) }],
  notes: [],
});
