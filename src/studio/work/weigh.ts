/** The buffers behind the typed arrays of some plain data. */
export function buffersOf(data: unknown, found: Set<ArrayBufferLike> = new Set()): Set<ArrayBufferLike> {
  if (ArrayBuffer.isView(data)) found.add(data.buffer);
  else if (typeof data === "object" && data !== null && !(data instanceof Blob))
    for (const part of Object.values(data)) buffersOf(part, found);
  return found;
}

/** In bytes. */
export const weigh = (data: unknown): number =>
  [...buffersOf(data)].reduce((sum, buffer) => sum + buffer.byteLength, 0);
