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

/** Where the next keyword begins, from the start of a line on; the end of the text if there is none. */
export function nextKeywordAt(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(STAR, from); at >= 0; at = bytes.indexOf(STAR, at + 1))
    if (at === 0 || bytes[at - 1] === NEWLINE) return at;
  return bytes.length;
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

export function* keywordsOf(bytes: Uint8Array): Generator<KeywordLine> {
  for (let start = nextKeywordAt(bytes, 0); start < bytes.length; ) {
    const data = nextLineAt(bytes, start);
    const end = nextKeywordAt(bytes, data);
    const text = decodeText(bytes, start, data).trim();
    yield { name: /^\*(\w+(?:-\w+)*)/.exec(text)?.[1].toUpperCase() ?? "", text, start, data, end };
    start = end;
  }
}

/** Walks through the cards of one keyword. It makes no strings, since a mesh has millions of cards. */
export class Cards {
  readonly bytes: Uint8Array;
  /** The card's text, without the blanks at its end. */
  start = 0;
  end = 0;
  /** After `cut`: how many fields the line reaches into, and where each starts and ends. */
  count = 0;
  readonly starts = new Uint32Array(32);
  readonly ends = new Uint32Array(32);
  hasCommas = false;
  private at: number;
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
      for (; end < last && bytes[end] !== NEWLINE; end++) if (bytes[end] === COMMA) hasCommas = true;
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
    let count = 0;
    for (let at = this.start; at < end && count < starts.length; count++) {
      starts[count] = at;
      if (this.hasCommas) while (at < end && bytes[at] !== COMMA) at++;
      else at = Math.min(end, at + widths[Math.min(count, widths.length - 1)]);
      ends[count] = at;
      if (this.hasCommas) at++;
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
    while (at < end && bytes[at] === SPACE) at++;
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
