import { baseName, stemOf } from "../../../io/fileNames.ts";

/** The start of an output's name, from an input's: no folders, no extensions, and nothing that a file system refuses. */
export const outputStem = (input: string): string =>
  stemOf(baseName(input).replace(/\.gz$/i, ""))
    .replace(/\.(seg|mrk)$/i, "")
    .replace(/[\s:*?"<>|]+/g, "-") || "mesh";
