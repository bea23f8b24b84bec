import { InputError } from "../../base/errors.ts";
import { decodeText, plainText } from "../bytes/text.ts";
import type { NamedBytes } from "../contents.ts";
import { EXPORT_AGAIN } from "../limits.ts";

/** The names of a node's parameters, by their directions as bits. */
export const LABELS: readonly string[] = [
  "value",
  "d/ds1",
  "d/ds2",
  "d2/ds1ds2",
  "d/ds3",
  "d2/ds1ds3",
  "d2/ds2ds3",
  "d3/ds1ds2ds3",
];

/** Any line but these holds values. */
const KEYWORD =
  /^(!|#|(EX Version|Region|Group name|Node|Element|Faces|Nodes|Scale factors|Values|Time sequence|(Define )?(node|element) template|(Node|Element) group)\s*:|Shape\.|Define )/i;

/** An EX file, line by line, with the messages that name a place in it. */
export class Lines {
  readonly file: string;
  private readonly lines: string[];
  /** Of the line last taken, from 1. */
  private number = 0;

  constructor({ name, bytes }: NamedBytes) {
    this.file = name;
    this.lines = decodeText(plainText(bytes)).split("\n");
  }

  /** The next line that is not blank or a comment, trimmed; undefined at the end. */
  peek(): string | undefined {
    while (this.number < this.lines.length && /^\s*(!(?!#)|$)/.test(this.lines[this.number])) this.number++;
    return this.lines[this.number]?.trim();
  }

  /** Takes the next line if it matches. */
  accept(pattern: RegExp): RegExpExecArray | undefined {
    const match = pattern.exec(this.peek() ?? "\0") ?? undefined;
    if (match) this.number++;
    return match;
  }

  expect(pattern: RegExp, what: string): RegExpExecArray {
    const match = this.accept(pattern);
    if (match) return match;
    const found = this.peek();
    this.number++;
    return this.damaged(
      found === undefined ? `the file ends before ${what}` : `expected ${what}, not "${found.slice(0, 40)}"`,
    );
  }

  /** The words in `first` and in the lines up to the next keyword. A quoted text is one word. */
  words(first: string = ""): string[] {
    const text = [first];
    for (let line = this.peek(); line !== undefined && !KEYWORD.test(line); line = this.peek()) {
      text.push(line);
      this.number++;
    }
    return text.join(" ").match(/"(\\.|[^"\\])*"|\S+/g) ?? [];
  }

  /** Fortran's 1D+00 is taken too. */
  numbers(words: readonly string[]): number[] {
    return words.map((word) => {
      const value = Number(word.replace(/d/i, "e"));
      return Math.abs(value) < 1e100 ? value : this.damaged(`"${word.slice(0, 40)}" is not a usable number`);
    });
  }

  /** A count or an id. */
  whole(word: string | undefined, most: number = 0x7fff_ffff): number {
    const value = Number(word);
    return Number.isInteger(value) && value >= 0 && value <= most ? value : this.damaged(`"${word}" is out of range`);
  }

  damaged(cause: string): never {
    throw new InputError(this.file, `It is damaged near line ${this.number}: ${cause}.`, EXPORT_AGAIN);
  }

  unsupported(feature: string, remedy: string): never {
    throw new InputError(this.file, `It uses ${feature} (line ${this.number}), which is not supported.`, remedy);
  }
}
