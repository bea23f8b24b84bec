import { zlibSync } from "fflate";
import { encodeBase64 } from "../io/bytes/base64.ts";
import { concatBytes } from "../io/bytes/lists.ts";
import { decodeText, encodeText } from "../io/bytes/text.ts";

const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10);
/** 8 bits a channel, RGB, and the only compression, filtering and order of rows that PNG has in common use. */
const RGB8 = Uint8Array.of(8, 2, 0, 0, 0);
/** The row filter that stores each byte less that of the pixel to its left. */
const SUB = 1;

const CRC_TABLE = new Uint32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

const bigEndian = (value: number): Uint8Array => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);

function chunk(type: string, data: Uint8Array): Uint8Array {
  const body = concatBytes([encodeText(type), data]);
  const crc = ~body.reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 255] ^ (sum >>> 8), ~0);
  return concatBytes([bigEndian(data.length), body, bigEndian(crc)]);
}

/** A `data:` URL. `pixels` has 3 bytes per pixel, by rows from the top. */
export function pngUrl(pixels: Uint8Array, width: number, height: number): string {
  const stride = 3 * width;
  const rows = new Uint8Array((stride + 1) * height);
  for (let from = 0, to = 0; from < pixels.length; from += stride) {
    rows[to++] = SUB;
    for (let i = 0; i < stride; i++) rows[to++] = pixels[from + i] - (i < 3 ? 0 : pixels[from + i - 3]);
  }
  const header = concatBytes([bigEndian(width), bigEndian(height), RGB8]);
  const chunks = [chunk("IHDR", header), chunk("IDAT", zlibSync(rows)), chunk("IEND", new Uint8Array())];
  return `data:image/png;base64,${decodeText(encodeBase64(concatBytes([SIGNATURE, ...chunks])))}`;
}
