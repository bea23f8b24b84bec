import { type CellShape, OTHER, shellShape, solidWithNodes } from "../../mesh/cellShapes.ts";
import type { IncludeSyntax } from "../bytes/includes.ts";
import { byteOf, type Scanner } from "../bytes/scanner.ts";

export const [STAR, COMMA] = [..."*,"].map(byteOf);

export interface Keyword {
  /** In capitals and without spaces, as are the keys of `options`. */
  name: string;
  options: Map<string, string>;
  start: number;
}

export const unquoted = (text: string): string => text.trim().replaceAll('"', "");

/** Split at the commas outside quotes. */
export const entriesOf = (line: string): string[] =>
  line.match(/(?:"[^"]*"|[^,])+/g)?.filter((entry) => entry.trim()) ?? [];

/** Moves past blank lines and comments; true if a data line follows. */
export function atData(scanner: Scanner): boolean {
  while (scanner.more()) {
    if (scanner.bytes[scanner.at] !== STAR) return true;
    if (scanner.bytes[scanner.at + 1] !== STAR) return false;
    scanner.nextLine();
  }
  return false;
}

/** Skips whatever data lines are left. */
export function nextKeyword(scanner: Scanner): Keyword | undefined {
  while (atData(scanner)) {
    scanner.nextLine();
    scanner.skipToLineWith(STAR);
  }
  if (scanner.done) return undefined;
  const start = scanner.at;
  let text = scanner.line();
  // A comma at the end continues the line, unless it is only a stray one before the data.
  while (text.trimEnd().endsWith(",") && atData(scanner)) {
    const from = scanner.at;
    const next = scanner.line();
    if (/^\s*(\w[\w ]*=|gen(erate)?\b|internal|unsorted)/i.test(next)) text += next;
    else {
      scanner.at = from;
      break;
    }
  }
  scanner.start = start;
  const squeezed = (word: string): string => word.replace(/\s/g, "").toUpperCase();
  const [name = "", ...options] = entriesOf(text.slice(1));
  const pairs = options.map((option): [string, string] => {
    const [key, ...value] = option.split("=");
    return [squeezed(key), unquoted(value.join("="))];
  });
  return { name: squeezed(name), options: new Map(pairs), start };
}

export const abaqusInclude: IncludeSyntax = (scanner) => {
  if (scanner.peek() !== STAR) return undefined;
  const line = scanner.line();
  const input = /,\s*input\s*=\s*("[^"]*"|[^,]*)/i.exec(line);
  if (!input) return undefined;
  const isOptional = !/^\*\s*(include|node|element)\s*,/i.test(line);
  // These read files of other kinds than data lines. A keyword that goes on in the next line is left whole.
  if (isOptional && /^\*\s*(\*|submodel|viewfactor|crack|matrix)|,\s*$/i.test(line)) return undefined;
  return { path: unquoted(input[1]), keep: /^\*\s*include/i.test(line) ? "" : line.replace(input[0], ""), isOptional };
};

export const isSection = (name: string): boolean =>
  /SECTION$/.test(name) && !/^(PRE-TENSION|INTEGRATEDOUTPUT)/.test(name);

/** Plane and axisymmetric elements, whose faces are their edges. */
export const PLANES: CellShape[] = [{ corners: 3 }, { corners: 4 }];

/** Types whose node order matters, and which are not reordered in a mirror image. */
export const UNORDERED_TYPES: RegExp = /^(V?U|GK3D|CIN3D)/;

/** `nodeCount` is 0 where only the line itself can tell. */
export function elementKind(scanner: Scanner, type: string): { shape: CellShape; nodeCount: number } {
  const solidNodes = Number(/^(?:[A-Z]*C3D|F3D(?=8|6)|COH3D|GK3D(?=[68]$)|SC|CSS|Q3D)(\d+)/.exec(type)?.[1]);
  if (solidNodes) {
    const shape = solidWithNodes(solidNodes);
    if (shape)
      return { shape: /^(COH|GK)/.test(type) ? { ...shape, mayBeClosed: true } : shape, nodeCount: solidNodes };
    scanner.fail(`Elements of type ${type} are not supported.`, "Use solids of 4, 5, 6, 8, 10, 15 or 20 nodes.");
  }
  const shellNodes = Number(/^(?:D?S|STRI|(?:SF)?M3D|R3D|F3D|CP[SE]|CAX|DC2D)([34689])/.exec(type)?.[1]);
  if (shellNodes && /^(CP|CAX|DC2D)/.test(type))
    return { shape: PLANES[shellNodes % 3 || shellNodes > 8 ? 1 : 0], nodeCount: shellNodes };
  return shellNodes ? { shape: shellShape(shellNodes), nodeCount: shellNodes } : { shape: OTHER, nodeCount: 0 };
}
