// The checksums of gzip, zip, zlib and xz. fflate unpacks without looking at them.
import { cubeRoot } from "../../geometry/portable.ts";
import { viewOf } from "./binary.ts";

/** Row k of 256 holds the CRC of a byte that k zero bytes follow, so that four bytes are taken in one step. */
const CRC32_TABLE = new Int32Array(4 * 256).map((_, at) => {
  let crc = at & 255;
  for (let bits = 8 * (1 + (at >> 8)); bits > 0; bits--) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** `before` is the CRC of the bytes that came earlier, for data that arrives in pieces. */
export function crc32(bytes: Uint8Array, before: number = 0): number {
  const table = CRC32_TABLE;
  const view = viewOf(bytes);
  let crc = ~before;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    const word = crc ^ view.getInt32(at, true);
    crc =
      table[768 + (word & 255)] ^
      table[512 + ((word >>> 8) & 255)] ^
      table[256 + ((word >>> 16) & 255)] ^
      table[word >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}

const ADLER_MODULUS = 65521;
/** The sums stay under 2³¹ for this many bytes, so the modulus need not be taken sooner. */
const ADLER_RUN = 3800;

export function adler32(bytes: Uint8Array): number {
  let sum = 1;
  let sumOfSums = 0;
  for (let at = 0; at < bytes.length; ) {
    for (const end = Math.min(at + ADLER_RUN, bytes.length); at < end; at++) {
      sum += bytes[at];
      sumOfSums += sum;
    }
    sum %= ADLER_MODULUS;
    sumOfSums %= ADLER_MODULUS;
  }
  return 65536 * sumOfSums + sum;
}

/** 2 per byte value: the low and the high half of its CRC under the polynomial of ECMA-182. */
const CRC64_TABLE = new Int32Array(2 * 256).map((_, at) => {
  let low = at >> 1;
  let high = 0;
  for (let bit = 0; bit < 8; bit++) {
    const isOdd = low & 1;
    low = ((low >>> 1) | (high << 31)) ^ (isOdd ? 0xd7870f42 : 0);
    high = (high >>> 1) ^ (isOdd ? 0xc96c5795 : 0);
  }
  return at & 1 ? high : low;
});

/** The bytes of 32-bit words. */
export function wordBytes(words: ArrayLike<number>, littleEndian: boolean): Uint8Array {
  const bytes = new Uint8Array(4 * words.length);
  for (let i = 0; i < words.length; i++) viewOf(bytes).setInt32(4 * i, words[i], littleEndian);
  return bytes;
}

/** Eight bytes, the lowest first, as xz stores them. */
export function crc64(bytes: Uint8Array): Uint8Array {
  let low = -1;
  let high = -1;
  for (let at = 0; at < bytes.length; at++) {
    const row = 2 * ((low ^ bytes[at]) & 255);
    low = ((low >>> 8) | (high << 24)) ^ CRC64_TABLE[row];
    high = (high >>> 8) ^ CRC64_TABLE[row + 1];
  }
  return wordBytes([~low, ~high], true);
}

/** FIPS 180-4 defines its constants as the first 32 bits after the point of the roots of the first primes. */
function primeRootBits(count: number, root: (x: number) => number): Int32Array {
  const primes: number[] = [];
  for (let n = 2; primes.length < count; n++) if (primes.every((prime) => n % prime)) primes.push(n);
  return Int32Array.from(primes, (prime) => (root(prime) % 1) * 0x1_0000_0000);
}

const SHA_START = primeRootBits(8, Math.sqrt);
const SHA_ROUNDS = primeRootBits(64, cubeRoot);

const rotated = (word: number, by: number): number => (word >>> by) | (word << (32 - by));

/** Takes one block, the first 16 of the 64 `words`, into `state`. The letters are those of FIPS 180-4. */
function compressBlock(state: Int32Array, words: Int32Array): void {
  for (let t = 16; t < 64; t++) {
    const early = words[t - 15];
    const late = words[t - 2];
    const sigma0 = rotated(early, 7) ^ rotated(early, 18) ^ (early >>> 3);
    const sigma1 = rotated(late, 17) ^ rotated(late, 19) ^ (late >>> 10);
    words[t] = words[t - 16] + sigma0 + words[t - 7] + sigma1;
  }
  let [a, b, c, d, e, f, g, h] = state;
  for (let t = 0; t < 64; t++) {
    const t1 = h + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)) + ((e & f) ^ (~e & g)) + SHA_ROUNDS[t] + words[t];
    const t2 = (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    h = g;
    g = f;
    f = e;
    e = (d + t1) | 0;
    d = c;
    c = b;
    b = a;
    a = (t1 + t2) | 0;
  }
  for (const [i, word] of [a, b, c, d, e, f, g, h].entries()) state[i] += word;
}

/** Readers cannot wait, and the platform's own SHA-256 is asynchronous in a browser. */
export function sha256(bytes: Uint8Array): Uint8Array {
  const padded = new Uint8Array(64 * Math.ceil((bytes.length + 9) / 64));
  const view = viewOf(padded);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  view.setBigUint64(padded.length - 8, BigInt(8 * bytes.length));
  const state = SHA_START.slice();
  const words = new Int32Array(64);
  for (let at = 0; at < padded.length; at += 64) {
    for (let t = 0; t < 16; t++) words[t] = view.getInt32(at + 4 * t);
    compressBlock(state, words);
  }
  return wordBytes(state, false);
}
