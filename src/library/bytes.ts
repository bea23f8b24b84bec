import { InputError } from "../base/errors.ts";
import type { Companions, NamedBytes } from "../io/contents.ts";

/** A file's content: a buffer, or any view of one, such as a `Uint8Array` or Node's `Buffer`. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

export interface InputFile {
  name: string;
  bytes: Bytes;
}

/** Finds a file that another one needs, by its path from that one's folder. */
export type InputCompanions = (name: string) => Bytes | undefined;

function plainBytes(name: string, bytes: Bytes): Uint8Array {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  // Not instanceof, which fails for a buffer from another frame or context.
  if (bytes?.[Symbol.toStringTag]?.endsWith("ArrayBuffer")) return new Uint8Array(bytes);
  throw new InputError(name, "Its content is not bytes.", "Give { name, bytes }, with an ArrayBuffer or a Uint8Array.");
}

export function plainFile(file: InputFile): NamedBytes {
  const name = file?.name ?? "";
  return { name, bytes: plainBytes(name, file?.bytes) };
}

export const plainCompanions =
  (companions?: InputCompanions): Companions =>
  (name) => {
    const bytes = companions?.(name);
    return bytes ? plainBytes(name, bytes) : undefined;
  };
