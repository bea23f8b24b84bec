import { InputError } from "../../base/errors.ts";
import type { NamedBytes } from "../contents.ts";
import { checkClaim, EXPORT_AGAIN } from "../limits.ts";
import { longDecimal, POWERS_OF_TEN } from "./longDecimal.ts";
import { decodeText } from "./text.ts";

export const byteOf = (character: string): number => character.charCodeAt(0);

const TAB = 9;
const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_D = 100;
const LOWER_E = 101;
const END = -1;
const MAY_FOLLOW_NUMBER = new Set([..."/,<#"].map(byteOf));

/** One more digit could take a mantissa of this size past what a double holds exactly. */
const FULL_MANTISSA = 9e14;

/** A file, which may have others spliced into it. */
export interface SourceText extends NamedBytes {
  /** From offset `at` on, the text is that of `name` from `line` on. */
  origins?: { at: number; name: string; line: number }[];
}

export function countLines(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === NEWLINE) count++;
  return count;
}

/** The file and the line that a byte came from. */
export function placeIn({ name, bytes, origins }: SourceText, offset: number): { file: string; line: number } {
  const origin = origins?.findLast(({ at }) => at <= offset) ?? { at: 0, name, line: 1 };
  return { file: origin.name, line: origin.line + countLines(bytes, origin.at, Math.min(offset, bytes.length)) };
}

/** Reads words and numbers straight from bytes: no string is made for a number, and every token's place is known. */
export class Scanner {
  readonly file: SourceText;
  readonly bytes: Uint8Array;
  at: number;
  end: number;
  /** Where the last token or line began. */
  start = 0;
  private readonly comment: number;
  private readonly otherPoint: number;

  /** `comment` runs to the end of its line. */
  constructor(
    file: SourceText,
    options: { comment?: string; decimalComma?: boolean; from?: number; to?: number } = {},
  ) {
    this.file = file;
    this.bytes = file.bytes;
    this.at = options.from ?? 0;
    this.end = options.to ?? file.bytes.length;
    this.comment = options.comment ? byteOf(options.comment) : 256;
    this.otherPoint = options.decimalComma ? COMMA : POINT;
  }

  get done(): boolean {
    return this.at >= this.end;
  }

  /** The next byte on this line that is not blank. */
  peek(): number {
    const { bytes, end } = this;
    for (let at = this.at; at < end; at++) {
      const byte = bytes[at];
      if (byte === SPACE || byte === TAB || byte === RETURN) continue;
      this.at = at;
      return byte;
    }
    this.at = end;
    return END;
  }

  atLineEnd(): boolean {
    const byte = this.peek();
    return byte === NEWLINE || byte === END || byte === this.comment;
  }

  /** Moves to the next token, on whatever line; false if there is none. */
  more(): boolean {
    while (this.atLineEnd()) {
      if (this.done) return false;
      this.nextLine();
    }
    return true;
  }

  /** Steps over `byte` if it comes next on this line. */
  take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** Where this line's text ends, before any carriage return. */
  lineEnd(): number {
    const { bytes, end } = this;
    let at = this.at;
    while (at < end && bytes[at] !== NEWLINE) at++;
    return at > this.at && bytes[at - 1] === RETURN ? at - 1 : at;
  }

  nextLine(): void {
    const { bytes, end } = this;
    let at = this.at;
    while (at < end && bytes[at++] !== NEWLINE);
    this.at = at;
  }

  /** From the start of a line, to that of the next one that has `byte`. Many times faster than line by line. */
  skipToLineWith(byte: number): void {
    const found = this.bytes.subarray(0, this.end).indexOf(byte, this.at);
    this.at = found < 0 ? this.end : Math.max(this.at, this.bytes.lastIndexOf(NEWLINE, found) + 1);
  }

  /** The rest of this line. */
  line(): string {
    this.start = this.at;
    const text = decodeText(this.bytes, this.at, this.lineEnd());
    this.nextLine();
    return text;
  }

  /** Up to the next white space, in lower case; empty at the end. */
  word(): string {
    this.more();
    this.start = this.at;
    while (this.at < this.end && this.bytes[this.at] > SPACE) this.at++;
    if (this.at === this.start && !this.done) this.at++;
    return decodeText(this.bytes, this.start, this.at).toLowerCase();
  }

  /** Steps over the next word if it is `word`, which is in lower case. */
  takeWord(word: string): boolean {
    const from = this.at;
    if (this.word() === word) return true;
    this.at = from;
    return false;
  }

  /** As much of a number as stands next on this line, with an E or a D exponent; NaN if none does. */
  tryNumber(): number {
    const sign = this.peek();
    const { bytes, end } = this;
    this.start = this.at;
    let at = sign === MINUS || sign === PLUS ? this.at + 1 : this.at;
    let mantissa = 0;
    let tail = 0;
    let tailDigits = 0;
    let digits = 0;
    let whole = -1;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= ZERO + 9) {
        if (mantissa < FULL_MANTISSA) mantissa = 10 * mantissa + (byte - ZERO);
        else {
          tail = 10 * tail + (byte - ZERO);
          tailDigits++;
        }
        digits++;
      } else if (whole < 0 && (byte === POINT || byte === this.otherPoint)) whole = digits;
      else break;
    }
    if (digits === 0) return Number.NaN;
    let exponent = whole < 0 ? 0 : whole - digits;
    if (at + 1 < end && ((bytes[at] | 32) === LOWER_E || (bytes[at] | 32) === LOWER_D)) {
      const first = bytes[at + 1] === MINUS || bytes[at + 1] === PLUS ? at + 2 : at + 1;
      let last = first;
      let power = 0;
      for (; last < end && bytes[last] >= ZERO && bytes[last] <= ZERO + 9; last++)
        power = 10 * power + bytes[last] - ZERO;
      exponent += bytes[at + 1] === MINUS ? -power : power;
      if (last > first) at = last;
    }
    this.at = at;
    let value = Number.NaN;
    if (exponent >= -22 && exponent <= 22) {
      if (tailDigits === 0)
        value = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
      else if (tailDigits <= 7 && exponent <= 0) value = longDecimal(mantissa, tail, tailDigits, -exponent);
    }
    if (Number.isNaN(value)) return Number(decodeText(bytes, this.start, at).replace(/d/i, "e").replace(",", "."));
    return sign === MINUS ? -value : value;
  }

  /** The next finite number, on whatever line. */
  number(): number {
    this.more();
    return this.numberOnLine();
  }

  numberOnLine(): number {
    const value = this.tryNumber();
    const next = this.done ? END : this.bytes[this.at];
    if (Number.isFinite(value) && (next <= SPACE || next === COMMA || MAY_FOLLOW_NUMBER.has(next))) return value;
    return this.expected("a number");
  }

  /** Steps over up to nine digits. Most of a mesh's file is such short ids, which need no floating point. */
  private takeDigits(): number {
    const { bytes } = this;
    let at = this.at;
    let id = 0;
    for (const last = Math.min(at + 9, this.end); at < last && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++)
      id = (10 * id + bytes[at] - ZERO) | 0;
    this.at = at;
    return id;
  }

  integer(): number {
    this.more();
    const from = this.at;
    const id = this.takeDigits();
    const { bytes, at, end } = this;
    if (at > from && at < end && (bytes[at] <= SPACE || (bytes[at] === COMMA && this.otherPoint !== COMMA))) {
      this.start = from;
      return id;
    }
    this.at = from;
    const value = this.number();
    return value === (value | 0) ? value | 0 : this.expected("a whole number below 2,147,483,648");
  }

  /** A short id and the comma after it, if those come next on this line; otherwise −1. */
  listedId(): number {
    this.peek();
    const from = this.at;
    const id = this.takeDigits();
    const isListed = this.at > from && !this.done && this.bytes[this.at] === COMMA;
    this.at = isListed ? this.at + 1 : from;
    return isListed ? id : -1;
  }

  /** The number in a field of fixed width; `blank` if it is empty. */
  field(start: number, stop: number, blank: number = 0): number {
    const { at, end } = this;
    this.at = Math.min(start, stop);
    this.end = stop;
    const value = this.atLineEnd() ? blank : this.numberOnLine();
    if (!this.atLineEnd()) this.expected("one number");
    this.at = at;
    this.end = end;
    return value;
  }

  /** `count`, once it is clear that the rest of the file has room for so many things of at least `bytesEach`. */
  claim(count: number, what: string, bytesEach: number): number {
    checkClaim(this.file.name, count, what, bytesEach, this.end - this.at + 1);
    return count;
  }

  /** Complains of the token at `start`. */
  expected(what: string): never {
    const found = /^[^\r\n]?[^\s,<]*/.exec(
      decodeText(this.bytes, this.start, Math.min(this.start + 24, this.end)),
    )?.[0];
    if (this.start >= this.bytes.length) this.fail(`The file is cut off where ${what} should follow.`, EXPORT_AGAIN);
    return this.fail(`Expected ${what} but found ${found ? JSON.stringify(found) : "nothing more"}.`);
  }

  fail(problem: string, remedy: string = "Correct that line, or export the file again."): never {
    const { file, line } = placeIn(this.file, this.start);
    throw new InputError(file, `Line ${line}: ${problem}`, remedy);
  }
}
