// As much of .xz as VTK's LZMA compressor writes: one block of LZMA2 chunks.
import { crc32, crc64, sha256, wordBytes } from "./checksums.ts";
import { sameValues } from "./lists.ts";

// Where each group of adaptive probabilities begins in one array.
const IS_MATCH = 0;
const IS_REP = 192;
const IS_REP0 = 204;
const IS_REP1 = 216;
const IS_REP2 = 228;
const IS_LONG_REP0 = 240;
const DISTANCE_SLOT = 432;
const DISTANCE_BITS = 688;
const DISTANCE_LOW = 816;
const MATCH_LENGTH = 832;
const REP_LENGTH = 1346;
const LITERAL = 1860;
/** Even odds, in the 11 bits that a probability has. */
const HALF = 1024;

/** A range decoder, and the LZMA model that it adapts. */
class Lzma {
  /** How far `out` is filled. */
  to = 0;
  private readonly input: Uint8Array;
  private readonly out: Uint8Array;
  private readonly odds = new Uint16Array(LITERAL + (0x300 << 4));
  private from = 0;
  private range = 0;
  private code = 0;
  private state = 0;
  /** The last four distances, less one. */
  private recent = [0, 0, 0, 0];
  private properties = 0;

  constructor(input: Uint8Array, out: Uint8Array) {
    this.input = input;
    this.out = out;
  }

  reset(properties: number = this.properties): void {
    this.properties = properties;
    this.odds.fill(HALF);
    this.state = 0;
    this.recent = [0, 0, 0, 0];
  }

  /** Decodes the chunk at `from` into `size` more bytes. */
  decode(from: number, size: number): void {
    this.range = 0xffffffff;
    this.code = this.input.subarray(from + 1, from + 5).reduce((code, byte) => 256 * code + byte, 0);
    this.from = from + 5;
    const positionMask = (1 << Math.floor(this.properties / 45)) - 1;
    const end = this.to + size;
    while (this.to < end) {
      const position = this.to & positionMask;
      const length = this.bit(IS_MATCH + 16 * this.state + position) ? this.match(position) : this.literal();
      if (length && (this.recent[0] >= this.to || this.to + length > end))
        throw new RangeError("a match lies outside the data");
      for (let i = 0; i < length; i++, this.to++) this.out[this.to] = this.out[this.to - this.recent[0] - 1];
    }
  }

  private refill(): void {
    if (this.range >= 1 << 24) return;
    if (this.from >= this.input.length) throw new RangeError("the data ends early");
    this.range *= 256;
    this.code = 256 * this.code + this.input[this.from++];
  }

  private bit(at: number): number {
    this.refill();
    const bound = (this.range >>> 11) * this.odds[at];
    const isOne = this.code >= bound;
    this.range = isOne ? this.range - bound : bound;
    if (isOne) this.code -= bound;
    this.odds[at] += isOne ? -(this.odds[at] >> 5) : (2 * HALF - this.odds[at]) >> 5;
    if (!this.range) throw new RangeError("the model is damaged");
    return Number(isOne);
  }

  /** `count` bits, the highest first, each under the odds that those before it select. */
  private tree(at: number, count: number): number {
    let node = 1;
    for (let i = 0; i < count; i++) node = 2 * node + this.bit(at + node);
    return node - (1 << count);
  }

  private reversedTree(at: number, count: number): number {
    const bits = this.tree(at, count);
    let reversed = 0;
    for (let i = 0; i < count; i++) reversed |= ((bits >> i) & 1) << (count - 1 - i);
    return reversed;
  }

  /** Writes one byte; there is nothing to copy. */
  private literal(): 0 {
    const { out, to, state } = this;
    const contextBits = this.properties % 9;
    const positionBits = Math.floor(this.properties / 9) % 5;
    const at =
      LITERAL + 0x300 * (((to & ((1 << positionBits) - 1)) << contextBits) + ((out[to - 1] ?? 0) >> (8 - contextBits)));
    // After a match, the byte that would have continued it predicts this one until they differ.
    let predicts = state >= 7;
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const predicted = (out[to - this.recent[0] - 1] >> shift) & 1;
      const bit = this.bit(at + node + (predicts ? 256 * (1 + predicted) : 0));
      predicts &&= bit === predicted;
      node = 2 * node + bit;
    }
    out[this.to++] = node;
    this.state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
    return 0;
  }

  /** Puts the distance first in `recent`, and returns the length. */
  private match(position: number): number {
    const { state, recent } = this;
    if (!this.bit(IS_REP + state)) {
      const length = this.length(MATCH_LENGTH, position);
      this.recent = [this.distance(length), ...recent.slice(0, 3)];
      this.state = state < 7 ? 7 : 10;
      return length;
    }
    if (this.bit(IS_REP0 + state))
      recent.unshift(...recent.splice(this.bit(IS_REP1 + state) ? 2 + this.bit(IS_REP2 + state) : 1, 1));
    else if (!this.bit(IS_LONG_REP0 + 16 * state + position)) {
      this.state = state < 7 ? 9 : 11;
      return 1;
    }
    this.state = state < 7 ? 8 : 11;
    return this.length(REP_LENGTH, position);
  }

  private length(at: number, position: number): number {
    if (!this.bit(at)) return 2 + this.tree(at + 2 + 8 * position, 3);
    return this.bit(at + 1) ? 18 + this.tree(at + 258, 8) : 10 + this.tree(at + 130 + 8 * position, 3);
  }

  private distance(length: number): number {
    const slot = this.tree(DISTANCE_SLOT + 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot;
    const count = (slot >> 1) - 1;
    const base = (2 | (slot & 1)) * 2 ** count;
    if (slot < 14) return base + this.reversedTree(DISTANCE_BITS + base - slot, count);
    let middle = 0;
    for (let i = 4; i < count; i++) {
      this.refill();
      this.range >>>= 1;
      const isOne = this.code >= this.range;
      if (isOne) this.code -= this.range;
      middle = 2 * middle + Number(isOne);
    }
    return base + 16 * middle + this.reversedTree(DISTANCE_LOW, 4);
  }
}

const crc32Bytes = (bytes: Uint8Array): Uint8Array => wordBytes([crc32(bytes)], true);

/** The checks that the format defines, by their id in the stream's header. */
const CHECKS: Record<number, (data: Uint8Array) => Uint8Array> = {
  0: () => new Uint8Array(),
  1: crc32Bytes,
  4: crc64,
  10: sha256,
};

function verify(stream: Uint8Array, at: number, check: Uint8Array): void {
  if (!sameValues(check, stream.subarray(at, at + check.length))) throw new RangeError("it fails its checksum");
}

/** Unpacks into `out`, and returns how many bytes that made. Throws if the stream is damaged. */
export function unpackXz(stream: Uint8Array, out: Uint8Array): number {
  const lzma = new Lzma(stream, out);
  const sizeAt = (at: number): number => 256 * stream[at] + stream[at + 1] + 1;
  // The flags that name the check have a CRC of their own.
  verify(stream, 8, crc32Bytes(stream.subarray(6, 8)));
  // A stream header of 12 bytes, a block header that gives its own size, then chunks up to a zero.
  let at = 12 + 4 * (stream[12] + 1);
  while (stream[at]) {
    const control = stream[at];
    if (control < 0x80) {
      out.set(stream.subarray(at + 3, at + 3 + sizeAt(at + 1)), lzma.to);
      lzma.to += sizeAt(at + 1);
      at += 3 + sizeAt(at + 1);
      continue;
    }
    const size = ((control & 0x1f) << 16) + sizeAt(at + 1);
    const start = at + (control >= 0xc0 ? 6 : 5);
    if (lzma.to + size > out.length) return -1;
    if (control >= 0xa0) lzma.reset(control >= 0xc0 ? stream[at + 5] : undefined);
    lzma.decode(start, size);
    at = start + sizeAt(at + 3);
  }
  // The check follows that zero, at the next multiple of four bytes.
  verify(stream, 4 * Math.ceil((at + 1) / 4), CHECKS[stream[7]](out.subarray(0, lzma.to)));
  return lzma.to;
}
