import type { Affine } from "../../geometry/affine.ts";
import { fitNumber, fortranReal } from "../bytes/text.ts";
import { Row } from "../space/row.ts";
import type { Edit } from "../volume/edits.ts";
import { Cards, type Form, type KeywordLine, numberOf, widthsIn } from "./cards.ts";

/** What is added to each kind of id, in the order of *INCLUDE_TRANSFORM's fields. */
export type Shifts = Record<
  "node" | "element" | "part" | "material" | "set" | "curve" | "definition" | "other",
  number
>;

/** The main deck, or a file that is included with a transform. */
export interface Scope {
  shifts: Shifts;
  parent?: Scope;
  include?: Section;
  /** From its own coordinates to the world's, if they differ. */
  toWorld?: Affine;
  /** The ranges of its nodes and of its cells. */
  nodes: [number, number];
  cells: [number, number];
}

/** A keyword with its cards. */
export class Section {
  /** Without `_TITLE` or `_ID`. */
  readonly name: string;
  readonly start: number;
  readonly form: Form;
  readonly scope: Scope;
  /** For elements: the first cell, and where each one's card after its nodes begins. */
  firstCell = 0;
  readonly furtherCards: number[] = [];
  /** For nodes: some are held along some axes only. */
  hasRollers = false;
  /** For an include: its file has begun. */
  isOpened = false;
  readonly line: KeywordLine;
  readonly hasTitle: boolean;
  private readonly bytes: Uint8Array;
  private readonly parameters: Map<string, number>;

  constructor(bytes: Uint8Array, line: KeywordLine, form: Form, scope: Scope, parameters: Map<string, number>) {
    this.bytes = bytes;
    this.line = line;
    this.name = line.name.replace(/_(TITLE|ID)(?=_|$)/, "");
    this.hasTitle = this.name !== line.name;
    this.start = line.start;
    this.form = form;
    this.scope = scope;
    this.parameters = parameters;
  }

  cards(from: number = this.line.data): Cards {
    return new Cards(this.bytes, from, this.line.end);
  }

  get title(): string {
    const cards = this.cards();
    return this.hasTitle && cards.next() ? cards.text().trim() : "";
  }

  /** The card that `cards` is at. Changes to it go into `edits`. */
  row(cards: Cards, edits: Edit[] = [], standard: number[] = [10]): Row {
    const widths = widthsIn(this.form, standard);
    const widthOf = (field: number): number => widths[Math.min(field, widths.length - 1)];
    const { hasCommas } = cards;
    cards.cut(widths);
    return new Row(
      edits,
      cards.start,
      cards.end,
      Array.from({ length: cards.count }, (_, k) => cards.text(k)),
      {
        parse: (text) => {
          const [, minus, name] = /^(-?)&(.*)/.exec(text) ?? [];
          return name === undefined
            ? numberOf(text)
            : (minus ? -1 : 1) * (this.parameters.get(name.toUpperCase()) ?? Number.NaN);
        },
        real: (value) =>
          fitNumber(value, Math.max(...widths), (text) => fortranReal(text).replace(/^(-?)0\.(?=\d)/, "$1.")),
        join: (fields) => (hasCommas ? fields.join() : fields.map((field, k) => field.padStart(widthOf(k))).join("")),
      },
    );
  }

  /** All cards after the title. */
  rows(edits?: Edit[], standard?: number[]): Row[] {
    const rows: Row[] = [];
    for (const cards = this.cards(); cards.next(); ) rows.push(this.row(cards, edits, standard));
    return rows.slice(Number(this.hasTitle));
  }

  /** Those of an include after its file's name, which may take several lines. */
  cardsAfterName(): (Row | undefined)[] {
    const cards = this.cards();
    const rows: Row[] = [];
    while (cards.nextFilled() && cards.text().endsWith(" +"));
    while (cards.next()) rows.push(this.row(cards));
    return rows;
  }
}
