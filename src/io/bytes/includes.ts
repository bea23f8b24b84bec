import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import type { Companions, NamedBytes } from "../contents.ts";
import { baseName, beside } from "../fileNames.ts";
import { withoutGzip } from "./archives.ts";
import { concatBytes } from "./lists.ts";
import { countLines, Scanner, type SourceText } from "./scanner.ts";
import { encodeText, plainText } from "./text.ts";

/** Looks at the line where the scanner stands. If that pulls in a file, steps past it and says what of it stays. */
export type IncludeSyntax = (scanner: Scanner) => { path: string; keep?: string; isOptional?: boolean } | undefined;

/** Far more than any real deck has. They stop a loop that hides behind different spellings of one path. */
const DEEPEST = 32;
const MOST_INCLUDES = 10_000;

/**
 * The deck as one text. It is written back as one too, so that no file it included is ever overwritten.
 * With a `mark`, only lines that have that byte are looked at.
 */
export function spliceIncludes(
  deck: NamedBytes,
  companions: Companions,
  syntax: IncludeSyntax,
  mark?: number,
): SourceText {
  const chunks: Uint8Array[] = [];
  const origins: NonNullable<SourceText["origins"]> = [];
  let size = 0;
  let includes = 0;
  const append = (bytes: Uint8Array): void => {
    size += bytes.length;
    checkLimit(deck.name, size, "byte");
    chunks.push(bytes);
  };
  const splice = (file: NamedBytes, chain: string[]): void => {
    const scanner: Scanner = new Scanner(file);
    let copied = 0;
    let line = 1;
    const copyTo = (end: number): void => {
      origins.push({ at: size, name: file.name, line });
      append(file.bytes.subarray(copied, end));
    };
    while (!scanner.done) {
      const start = scanner.at;
      const include = syntax(scanner);
      if (!include) {
        scanner.at = start;
        scanner.nextLine();
        if (mark) scanner.skipToLineWith(mark);
        continue;
      }
      scanner.start = start;
      const path = include.path.replaceAll("\\", "/");
      const nested = beside(chain.at(-1) ?? "", path);
      let [name, bytes]: [string, Uint8Array | undefined] = [path, undefined];
      for (const candidate of new Set([nested, path, baseName(path)]))
        if (!bytes) [name, bytes] = [candidate, companions(candidate)];
      if (!bytes && include.isOptional) continue;
      if (!bytes)
        scanner.fail(
          `It includes "${path}", which is missing.`,
          "Put that file beside the deck, or drop both together.",
        );
      if (
        name === baseName(deck.name) ||
        chain.includes(name) ||
        chain.length > DEEPEST ||
        ++includes > MOST_INCLUDES
      ) {
        throw new InputError(
          deck.name,
          `Its includes form a loop: ${[...chain.slice(-3), name].join(" includes ")}.`,
          "Remove one of them.",
        );
      }
      copyTo(start);
      if (include.keep) append(encodeText(`${include.keep}\n`));
      const text = plainText(withoutGzip({ name, bytes }).bytes);
      splice({ name, bytes: text }, [...chain, name]);
      if (text.at(-1) !== 10) append(encodeText("\n"));
      line += countLines(file.bytes, copied, scanner.at);
      copied = scanner.at;
    }
    copyTo(file.bytes.length);
  };
  splice(deck, []);
  return includes ? { name: deck.name, bytes: concatBytes(chunks), origins } : deck;
}
