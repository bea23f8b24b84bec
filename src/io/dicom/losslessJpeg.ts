// Lossless JPEG of one component, with any of the seven predictors (ITU-T T.81, annex H).

const MARKER = { frame: 0xc3, huffman: 0xc4, restartInterval: 0xdd, scan: 0xda };

/** For each 16 bits that may come next: 256 × the length of the code that they begin with, plus its symbol. */
function huffmanTable(counts: Uint8Array, symbols: Uint8Array): Uint16Array {
  const table = new Uint16Array(1 << 16);
  let at = 0;
  let symbol = 0;
  counts.forEach((count, shorter) => {
    for (let k = 0; k < count; k++, at += 1 << (15 - shorter))
      table.fill(256 * (shorter + 1) + symbols[symbol++], at, at + (1 << (15 - shorter)));
  });
  return table;
}

class Bits {
  private readonly bytes: Uint8Array;
  private at: number;
  private held = 0;
  private count = 0;
  /** How many of the held bits are zeros that stand in for data past a marker. */
  private invented = 0;

  constructor(bytes: Uint8Array, at: number) {
    this.bytes = bytes;
    this.at = at;
  }

  /** The next 16, which stay to be taken. */
  peek(): number {
    while (this.count < 16) {
      const byte = this.bytes[this.at];
      const hasEnded = byte === undefined || (byte === 0xff && this.bytes[this.at + 1] !== 0);
      if (hasEnded) this.invented += 8;
      else this.at += byte === 0xff ? 2 : 1;
      this.held = (this.held << 8) | (hasEnded ? 0 : byte);
      this.count += 8;
    }
    return (this.held >>> (this.count - 16)) & 0xffff;
  }

  take(count: number): number {
    const value = this.peek() >>> (16 - count);
    this.count -= count;
    if (this.count < this.invented) throw new RangeError("the scan is cut off");
    return value;
  }

  /** Moves past the next restart marker. */
  restart(): void {
    while (this.at < this.bytes.length && !(this.bytes[this.at] === 0xff && this.bytes[this.at + 1] >> 3 === 0x1a))
      this.at++;
    this.at += 2;
    this.count = 0;
    this.invented = 0;
  }
}

/** From the samples to the left, above, and above to the left. */
const PREDICTORS: ((a: number, b: number, c: number) => number)[] = [
  (a) => a,
  (_, b) => b,
  (_a, _b, c) => c,
  (a, b, c) => a + b - c,
  (a, b, c) => a + ((b - c) >> 1),
  (a, b, c) => b + ((a - c) >> 1),
  (a, b) => (a + b) >> 1,
];

function nextDifference(bits: Bits, table: Uint16Array): number {
  const entry = table[bits.peek()];
  if (entry === 0) throw new RangeError("there is no such code");
  bits.take(entry >> 8);
  const size = entry & 255;
  if (size === 0 || size === 16) return size << 11;
  const value = bits.take(size);
  return value >> (size - 1) ? value : value - (1 << size) + 1;
}

/** Throws if the stream is damaged, or is of another size. */
export function decodeLosslessJpeg(bytes: Uint8Array, width: number, height: number): Uint16Array {
  const tables: Uint16Array[] = [];
  const short = (at: number): number => 256 * bytes[at] + bytes[at + 1];
  let precision = 0;
  let interval = 0;
  let at = 2;
  for (; bytes[at + 1] !== MARKER.scan; at += bytes[at + 1] === 0xff ? 1 : 2 + short(at + 2)) {
    if (bytes[at] !== 0xff) throw new RangeError("a marker is missing");
    if (bytes[at + 1] === MARKER.restartInterval) interval = short(at + 4);
    if (bytes[at + 1] === MARKER.frame && short(at + 7) === width && bytes[at + 9] === 1) precision = bytes[at + 4];
    for (let table = at + 4; bytes[at + 1] === MARKER.huffman && table < at + 2 + short(at + 2); ) {
      const counts = bytes.subarray(table + 1, table + 17);
      tables[bytes[table] & 15] = huffmanTable(counts, bytes.subarray(table + 17));
      table += counts.reduce((sum, count) => sum + count, 17);
    }
  }
  const table = tables[bytes[at + 6] >> 4];
  const predict = PREDICTORS[bytes[at + 7] - 1];
  const dropped = bytes[at + 9] & 15;
  if (!precision || !table || !predict) throw new RangeError("the header is damaged");
  const bits = new Bits(bytes, at + 2 + short(at + 2));
  const samples = new Uint16Array(width * height);
  for (let row = 0; row < samples.length; row += width) {
    const startsAnew = interval ? row % interval === 0 : row === 0;
    if (startsAnew && row) bits.restart();
    samples[row] = (startsAnew ? 1 << (precision - dropped - 1) : samples[row - width]) + nextDifference(bits, table);
    for (let i = row + 1; i < row + width; i++) {
      const guess = startsAnew ? samples[i - 1] : predict(samples[i - 1], samples[i - width], samples[i - width - 1]);
      samples[i] = guess + nextDifference(bits, table);
    }
  }
  return dropped ? samples.map((sample) => sample << dropped) : samples;
}
