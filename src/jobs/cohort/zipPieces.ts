import { Zip, ZipDeflate } from "fflate";
import type { NamedBytes } from "../../io/contents.ts";

/** A zip archive piece by piece, which holds one of `files` at a time. */
export function* zipPieces(files: Iterable<NamedBytes>): Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    pieces.push(piece);
  });
  for (const { name, bytes } of files) {
    // Digits pack little better at higher levels, and take several times as long.
    const entry = new ZipDeflate(name, { level: 1 });
    zip.add(entry);
    entry.push(bytes, true);
    yield* pieces.splice(0);
  }
  zip.end();
  yield* pieces;
}
