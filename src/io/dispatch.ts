// From files as they arrive, packed or in pieces, to the reader that knows them.

import { InputError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { isZip, unzip, withoutGzip } from "./bytes/archives.ts";
import { decodeText, plainText } from "./bytes/text.ts";
import { type Companions, type Contents, type NamedBytes, noted, type Value } from "./contents.ts";
import { baseName, beside } from "./fileNames.ts";
import { foreignFormat } from "./foreignFormats.ts";
import { BINARY_READERS, READERS, type Reader, TABLE_READER } from "./formats.ts";
import { EXPORT_AGAIN } from "./limits.ts";
import { isThreeMf } from "./surfaces/threeMf.ts";

/** Enough to get past the comments and the case control at the top of a deck. */
const HEAD_BYTES = 1 << 16;

const headOf = (bytes: Uint8Array): string => decodeText(bytes.subarray(0, HEAD_BYTES));

/** Some formats are zips themselves. */
export const isArchive = (file: NamedBytes): boolean => isZip(file.bytes) && !isThreeMf(file) && !foreignFormat(file);

function readerOfRest(file: NamedBytes): Reader {
  const foreign = foreignFormat(file);
  if (foreign) throw new InputError(file.name, `It is ${foreign.name}, which cannot be read.`, foreign.remedy);
  return TABLE_READER;
}

function readUnpacked({ name, bytes }: NamedBytes, companions: Companions): Contents {
  const binary = BINARY_READERS.find(({ recognise }) => recognise("", { name, bytes }));
  const file = { name, bytes: binary ? bytes : plainText(bytes) };
  const head = headOf(file.bytes);
  if (!head.trim() && file.bytes.length <= HEAD_BYTES) throw new InputError(name, "The file is empty.", EXPORT_AGAIN);
  const reader = binary ?? READERS.find(({ recognise }) => recognise(head, file)) ?? readerOfRest(file);
  const notes: string[] = [];
  return { ...withNotes(reader.read(file, notes, head, companions), notes), format: reader.name, notes };
}

function withNotes(value: Value, notes: string[]): Value {
  if (value.kind === "mesh") return { ...value, mesh: noted(value.mesh, notes) };
  if (value.kind === "surface") return { ...value, surface: noted(value.surface, notes) };
  return value.kind === "landmarks" ? { ...value, landmarks: noted(value.landmarks, notes) } : value;
}

/** The format is found from the content. A .zip must hold one thing, with whatever files that needs. */
export function readFile(file: NamedBytes, companions: Companions = () => undefined): Contents {
  checkLimit(file.name, file.bytes.length, "byte");
  // A plain view, since Node's Buffer gives some of these methods another meaning.
  const bytes = new Uint8Array(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  if (!isArchive({ name: file.name, bytes })) return readUnpacked(withoutGzip({ name: file.name, bytes }), companions);
  const entries = readTogether(unzip(file));
  const [found, ...more] = entries.filter(({ contents }) => contents);
  if (found?.contents && !more.length) return found.contents;
  if (!found) throw new InputError(file.name, "It holds nothing that can be read.", entries[0]?.error ?? EXPORT_AGAIN);
  const names = [found, ...more].map(({ name }) => name).join(", ");
  throw new InputError(file.name, `It holds several things: ${names}.`, "Unpack it, and name the one you mean.");
}

/** One thing found among dropped files: its contents, or why it could not be read. */
export type Dropped = {
  name: string;
  /** The file itself, then those that it needed. `readDropped` gives the same again from these alone. */
  files: NamedBytes[];
} & ({ contents: Contents; error?: undefined } | { contents?: undefined; error: string });

/** Any fault in words, so that a reader that breaks on one file of a drop does not take the others with it. */
export function whyUnread(name: string, error: unknown): string {
  if (error instanceof InputError) return error.message;
  return `${name}: It could not be read, through a fault of the program (${String(error)}). ${EXPORT_AGAIN}`;
}

/** Where a single file is asked for, a fault of the program is not passed off as one of the input. */
function inputFaultOnly(_name: string, error: unknown): string {
  if (error instanceof InputError) return error.message;
  throw error;
}

function readTogether(files: NamedBytes[], explain: typeof whyUnread = inputFaultOnly): Dropped[] {
  const needed = new Set<NamedBytes>();
  const entries: Dropped[] = [];
  const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
  for (const file of files) {
    if (needed.has(file)) continue;
    const used = new Set([file]);
    const companions: Companions = (name) => {
      const found =
        files.find((other) => sameName(other.name, beside(file.name, name))) ??
        files.find((other) => other !== file && sameName(baseName(other.name), baseName(name)));
      if (found) used.add(found);
      if (found && found !== file) needed.add(found);
      return found?.bytes;
    };
    try {
      if (isArchive(file)) throw new InputError(file.name, "It is an archive inside an archive.", "Unpack it first.");
      const contents = readFile(file, companions);
      entries.push({ name: file.name, files: [...used], contents });
    } catch (error) {
      entries.push({
        name: file.name,
        files: [...used],
        error: explain(file.name, error),
      });
    }
  }
  // A file that was tried by itself may since have turned out to be part of another.
  return entries.filter(({ files: [main] }, i) => !entries.slice(i + 1).some((later) => later.files.includes(main)));
}

/** Opens archives, and puts decks with their includes and nodes with their elements. Nothing else is ever opened. */
export function readDropped(files: NamedBytes[]): Dropped[] {
  const failed: Dropped[] = [];
  const opened = files.flatMap((file) => {
    try {
      return isArchive(file) ? unzip(file) : [file];
    } catch (error) {
      failed.push({ name: file.name, files: [file], error: whyUnread(file.name, error) });
      return [];
    }
  });
  return [...readTogether(opened, whyUnread), ...failed];
}
