// Keyword lines and cards. A blank line is a card, and fields are cut by column unless the line has a comma.
import { byteOf } from "../bytes/scanner.ts";
import { decodeText } from "../bytes/text.ts";

export const [NEWLINE, SPACE, DOLLAR, STAR, COMMA] = [..."\n $*,"].map(byteOf);

/** How wide the fields of a keyword are. */
export type Form = "standard" | "i10" | "long";

/** `standard` has a card's widths in the standard form; its last is repeated for as long as the line goes on. */
export const widthsIn = (form: Form, standard: number[]): number[] =>
  standard.map((width) => (form === "long" ? 20 : form === "i10" && width === 8 ? 10 : width));

export function nextLineAt(bytes: Uint8Array, at: number): number {
  const end = bytes.indexOf(NEWLINE, at);
  return end < 0 ? bytes.length : end + 1;
}

/** Where each keyword begins. Four bytes are tested at once: x − 0x01010101 sets the top bit of a byte of x that is zero. */
function keywordStarts(bytes: Uint8Array): number[] {
  const starts: number[] = [];
  const look = (from: number, to: number): void => {
    for (let at = from; at < to; at++)
      if (bytes[at] === STAR && (at === 0 || bytes[at - 1] === NEWLINE)) starts.push(at);
  };
  const head = Math.min(bytes.length, -bytes.byteOffset & 3);
  const count = (bytes.length - head) >> 2;
  const words = count ? new Int32Array(bytes.buffer, bytes.byteOffset + head, count) : new Int32Array();
  look(0, head);
  for (let i = 0; i < count; i++) {
    const unlike = words[i] ^ 0x2a2a2a2a;
    if ((unlike - 0x01010101) & ~unlike & 0x80808080) look(head + 4 * i, head + 4 * i + 4);
  }
  look(head + 4 * count, bytes.length);
  return starts;
}

export interface KeywordLine {
  /** In capitals, without its star. */
  name: string;
  /** The whole line, trimmed. */
  text: string;
  start: number;
  /** Its cards run from `data` to `end`. */
  data: number;
  end: number;
}

const known = new WeakMap<Uint8Array, KeywordLine[]>();

/** A text is searched once, however often it is asked about. */
export function keywordsOf(bytes: Uint8Array): readonly KeywordLine[] {
  const lines =
    known.get(bytes) ??
    keywordStarts(bytes).map((start, i, starts) => {
      const data = nextLineAt(bytes, start);
      const text = decodeText(bytes, start, data).trim();
      const name = /^\*(\w+(?:-\w+)*)/.exec(text)?.[1].toUpperCase() ?? "";
      return { name, text, start, data, end: starts[i + 1] ?? bytes.length };
    });
  known.set(bytes, lines);
  return lines;
}

/** Walks through the cards of one keyword. It makes no strings, since a mesh has millions of cards. */
export class Cards {
  readonly bytes: Uint8Array;
  /** The card's text, without the blanks at its end. */
  start = 0;
  end = 0;
  /** After `cut`: how many fields the line reaches into, and where each starts and ends. */
  count = 0;
  readonly starts = new Int32Array(32);
  readonly ends = new Int32Array(32);
  hasCommas = false;
  /** Where the next card begins. */
  at: number;
  private readonly last: number;

  constructor(bytes: Uint8Array, from: number, to: number) {
    this.bytes = bytes;
    this.at = from;
    this.last = to;
  }

  /** Moves past comments to the next card; false if there is none. */
  next(): boolean {
    const { bytes, last } = this;
    while (this.at < last) {
      const start = this.at;
      let end = start;
      let hasCommas = false;
      for (; end < last; end++) {
        const byte = bytes[end];
        if (byte === 10) break;
        if (byte === 44) hasCommas = true;
      }
      this.at = end + 1;
      if (bytes[start] === DOLLAR) continue;
      while (end > start && bytes[end - 1] <= SPACE) end--;
      this.start = start;
      this.end = end;
      this.hasCommas = hasCommas;
      return true;
    }
    return false;
  }

  /** The same, past blank cards too. */
  nextFilled(): boolean {
    while (this.next()) if (this.end > this.start) return true;
    return false;
  }

  cut(widths: number[]): void {
    const { bytes, end, starts, ends } = this;
    const { hasCommas } = this;
    const last = widths.length - 1;
    let count = 0;
    for (let at = this.start; at < end && count < starts.length; count++) {
      starts[count] = at;
      if (hasCommas) while (at < end && bytes[at] !== COMMA) at++;
      else at = Math.min(end, at + widths[Math.min(count, last)]);
      ends[count] = at;
      if (hasCommas) at++;
    }
    this.count = count;
  }

  text(field?: number): string {
    if (field === undefined) return decodeText(this.bytes, this.start, this.end);
    return field < this.count ? decodeText(this.bytes, this.starts[field], this.ends[field]).trim() : "";
  }

  /** 0 if the field is blank, and NaN if it is no number. */
  whole(field: number): number {
    if (field >= this.count) return 0;
    const { bytes } = this;
    const end = this.ends[field];
    let at = this.starts[field];
    while (at < end && bytes[at] === 32) at++;
    let value = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - 48;
      if (digit < 0 || digit > 9) return numberOf(this.text(field));
      value = 10 * value + digit;
    }
    return value;
  }
}

/** 0 if it is blank, and NaN if it is no number. A real may lack its E: "8.9-3". */
export function numberOf(text: string): number {
  const [, mantissa, exponent = "0"] = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:(?:[ED]|(?=[-+]))([-+]?\d+))?$/i.exec(text) ?? [];
  return text ? Number(`${mantissa}e${exponent}`) : 0;
}

/** Reads `count` fields of `width` into `out`, if each is blanks and then digits, as pre-processors write them. */
export function readPlainIds(bytes: Uint8Array, from: number, width: number, count: number, out: Int32Array): boolean {
  if (width > 10 || from + width * count >= bytes.length) return false;
  for (let field = 0, at = from; field < count; field++) {
    const end = at + width;
    while (at < end && bytes[at] === 32) at++;
    if (end - at > 9) return false;
    let value = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - 48;
      if (digit < 0 || digit > 9) return false;
      value = (10 * value + digit) | 0;
    }
    out[field] = value;
  }
  return true;
}

/** Where the next line begins, if this one ends at `at`; otherwise 0. */
export const pastLineEnd = (bytes: Uint8Array, at: number): number =>
  bytes[at] === 10 ? at + 1 : bytes[at] === 13 && bytes[at + 1] === 10 ? at + 2 : 0;
