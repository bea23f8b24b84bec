import { encodeText } from "./text.ts";

const ALPHABET = encodeText("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const PADDING = 61;
const SEXTETS = new Int8Array(256).map((_, byte) => ALPHABET.indexOf(byte));

export function encodeBase64(bytes: Uint8Array): Uint8Array {
  const text = new Uint8Array(4 * Math.ceil(bytes.length / 3)).fill(PADDING);
  for (let i = 0, at = 0; i < bytes.length; i += 3, at += 4) {
    const bits = (bytes[i] << 16) | ((bytes[i + 1] ?? 0) << 8) | (bytes[i + 2] ?? 0);
    for (let k = 0; k < 4 && i + k <= bytes.length; k++) text[at + k] = ALPHABET[(bits >> (18 - 6 * k)) & 63];
  }
  return text;
}

/** Hands out the bytes of one or several base64 runs in a row; fewer than asked for once `text` ends. */
export function base64Stream(text: Uint8Array): (count: number) => Uint8Array {
  let at = 0;
  let bits = 0;
  let held = 0;
  return (count) => {
    const bytes = new Uint8Array(Math.min(count, text.length - at));
    let length = 0;
    while (length < bytes.length && at < text.length) {
      const byte = text[at++];
      if (byte === PADDING) held = 0;
      if (SEXTETS[byte] < 0) continue;
      bits = (bits << 6) | SEXTETS[byte];
      held += 6;
      if (held < 8) continue;
      held -= 8;
      bytes[length++] = bits >> held;
    }
    return bytes.subarray(0, length);
  };
}
