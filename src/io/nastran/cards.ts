import type { IncludeSyntax } from "../bytes/includes.ts";
import { byteOf, Scanner, type SourceText } from "../bytes/scanner.ts";
import { decodeText } from "../bytes/text.ts";

const [TAB, SPACE, DOLLAR, COMMA, LOWER_I] = [..."\t $,i"].map(byteOf);

export interface CardField {
  /** Trimmed, in capitals. */
  text: string;
  start: number;
  end: number;
}

/** An entry of the bulk data, with its continuation lines. */
export interface Card {
  name: string;
  /** From the second field on, without those that only mark a continuation. */
  fields: CardField[];
  start: number;
  end: number;
  /** The comment on the line before it. */
  comment: string;
}

/** A line's first field, then its 8 small or 4 large ones: between commas, or in columns that tabs may skip to. */
function fieldsOf(bytes: Uint8Array, start: number, end: number): CardField[] {
  const isFree = bytes.subarray(start, Math.min(end, start + 72)).includes(COMMA);
  const fields: CardField[] = [];
  let perLine = 8;
  for (let at = start; fields.length <= perLine || (isFree && at < end); ) {
    const from = at;
    const stop = isFree ? end : Math.min(end, from + 64 / perLine);
    while (at < stop && bytes[at] !== (isFree ? COMMA : TAB)) at++;
    const text = decodeText(bytes, from, at).trim().toUpperCase();
    if (fields.length === 0 && text.includes("*")) perLine = 4;
    fields.push({ text, start: from, end: at });
    if (at < stop) at++;
  }
  // The next field only marks a continuation, unless data follow it: a free line may hold the whole card.
  const runsOn = fields.slice(perLine + 2).some(({ text }) => text);
  return runsOn ? fields : fields.slice(0, perLine + 1);
}

/** Those from BEGIN BULK, or from the top of a file of bulk data alone, to ENDDATA. */
export function* cardsOf(file: SourceText): Generator<Card> {
  const scanner = new Scanner(file);
  let bulk = 0;
  let sawControl = false;
  for (; !scanner.done && !bulk; scanner.nextLine()) {
    if (scanner.atLineEnd() || !"bc".includes(String.fromCharCode(scanner.peek() | 32))) continue;
    const word = scanner.word();
    sawControl ||= word === "cend";
    if (word === "begin") bulk = scanner.lineEnd();
  }
  let card: Card | undefined;
  let comment = "";
  for (scanner.at = bulk; !scanner.done; scanner.nextLine()) {
    const start = scanner.at;
    const lineEnd = scanner.lineEnd();
    const dollar = file.bytes.subarray(start, lineEnd).indexOf(DOLLAR);
    let end = dollar < 0 ? lineEnd : start + dollar;
    while (end > start && file.bytes[end - 1] <= SPACE) end--;
    if (end === start) {
      comment = decodeText(file.bytes, start, lineEnd);
      continue;
    }
    const [first, ...fields] = fieldsOf(file.bytes, start, end);
    if (card && /^([+*]|$)/.test(first.text)) {
      card.fields.push(...fields);
      card.end = end;
      continue;
    }
    if (card) yield card;
    card = { name: first.text.replace(/\s*\*/, ""), fields, start, end, comment };
    comment = "";
    if (card.name === "ENDDATA") break;
  }
  if (card) yield card;
  scanner.start = scanner.end;
  if (sawControl && card?.name !== "ENDDATA")
    scanner.fail("The file is cut off: ENDDATA is missing.", "Export or copy the file again.");
}

/** NaN if it is no number. Nastran may leave out the E: "1.5-3". */
export function realOf(text: string): number {
  const [, mantissa, exponent = "0"] = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:(?:[ED]|(?=[-+]))([-+]?\d+))?$/.exec(text) ?? [];
  return Number(`${mantissa}e${exponent}`);
}

/** A quoted path may run over several lines. */
export const nastranInclude: IncludeSyntax = (scanner) => {
  if ((scanner.peek() | 32) !== LOWER_I || scanner.word() !== "include") return undefined;
  let text = scanner.line().trim();
  for (let more = 0; /^'[^']*$/.test(text) && more < 20; more++) text += scanner.line().trim();
  return { path: /^(['"])(.*?)\1/.exec(text)?.[2] ?? text };
};
