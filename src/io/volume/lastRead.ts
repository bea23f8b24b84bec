// A deck is written by editing its source, which takes a reading of it. The one that loaded it can often serve.
import type { Assembled } from "./assemble.ts";
import type { Rewriter } from "./meshFormat.ts";

export interface Reread {
  before: Assembled;
  rewriter?: Rewriter;
}

/** By the source's own list of files. The garbage collector may take a reading whenever the program is idle. */
const lastRead = new WeakMap<Uint8Array[], WeakRef<Reread>>();

/** A larger file is read again for writing, since keeping its reading through a morph would add to the peak of memory. */
const MOST_BYTES_KEPT = 80e6;

export const isWorthKeeping = (files: Uint8Array[]): boolean =>
  files.reduce((size, { length }) => size + length, 0) < MOST_BYTES_KEPT;

/** `read` must have its spans. */
export function rememberRead(files: Uint8Array[], read: Reread): void {
  lastRead.set(files, new WeakRef(read));
}

/** Most serve once, since carrying a deck changes what its reader holds. */
export function takeRead(files: Uint8Array[]): Reread | undefined {
  const read = lastRead.get(files)?.deref();
  if (!read?.rewriter?.isReusable) lastRead.delete(files);
  return read;
}
