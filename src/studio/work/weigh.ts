/** The buffers behind the typed arrays of some plain data. */
export function buffersOf(data: unknown, found: Set<ArrayBufferLike> = new Set()): Set<ArrayBufferLike> {
  if (ArrayBuffer.isView(data)) found.add(data.buffer);
  else if (typeof data === "object" && data !== null && !(data instanceof Blob))
    for (const part of Object.values(data)) buffersOf(part, found);
  return found;
}

/** How many bytes the typed arrays of some plain data take. */
export const weigh = (data: unknown): number =>
  [...buffersOf(data)].reduce((sum, buffer) => sum + buffer.byteLength, 0);

/** About how many bytes `data` holds beyond what `other` holds in the same places. Texts and plain lists count too. */
export function weighBeyond(data: unknown, other: unknown, counted: Set<object> = new Set()): number {
  if (data === other) return 0;
  if (typeof data === "string") return data.length;
  if (typeof data !== "object" || data === null) return Float64Array.BYTES_PER_ELEMENT;
  const held = ArrayBuffer.isView(data) ? data.buffer : data;
  if (counted.has(held)) return 0;
  counted.add(held);
  if (ArrayBuffer.isView(data)) return data.buffer.byteLength;
  const others = other as Record<string, unknown> | undefined;
  let bytes = 0;
  for (const [key, part] of data instanceof Map ? data : Object.entries(data)) {
    bytes += weighBeyond(part, others?.[key], counted);
  }
  return bytes;
}

/** Storing takes several copies, which a tab that holds so much cannot spare. */
const MOST_STORED_BYTES = 200e6;

export const isTooLargeToStore = (value: unknown): boolean => weigh(value) > MOST_STORED_BYTES;
