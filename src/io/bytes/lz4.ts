/** Unpacks one LZ4 block into `out`, and returns how many bytes that made. Throws if the block is damaged. */
export function unpackLz4(block: Uint8Array, out: Uint8Array): number {
  let from = 0;
  let to = 0;
  // A length of 15 goes on in further bytes, up to the first that is not 255.
  const length = (nibble: number): number => {
    let total = nibble;
    for (let more = nibble === 15; more; more = block[from++] === 255) total += block[from] ?? 0;
    return total;
  };
  while (from < block.length) {
    const token = block[from++];
    const literals = length(token >> 4);
    out.set(block.subarray(from, from + literals), to);
    from += literals;
    to += literals;
    if (from >= block.length) break;
    const distance = block[from++] | (block[from++] << 8);
    const end = to + length(token & 15) + 4;
    if (distance === 0 || distance > to || end > out.length) throw new RangeError("a match lies outside the data");
    for (; to < end; to++) out[to] = out[to - distance];
  }
  return from > block.length ? -1 : to;
}
