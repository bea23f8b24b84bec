// A deck's keywords as the tables of what they say about space see them.
import type { Row } from "../space/row.ts";
import type { Holds, Statement } from "../space/statement.ts";
import type { Parts } from "./parts.ts";
import type { KeywordDeck } from "./readK.ts";
import type { Section } from "./sections.ts";

export interface Entry {
  name: string;
  section: Section;
  /** Its cards after the title, in fields of ten. */
  readonly rows: Row[];
  /** Of the whole mesh, in the frame of the keyword's file. */
  statement: Statement;
  model: {
    deck: KeywordDeck;
    parts: Parts;
    /** Cells that have material axes of their own. */
    oriented: Set<number>;
    /** By id, the cells whose material takes its axes from a coordinate system. */
    users: Map<number, number[]>;
    /** The last id of a coordinate system or vector, and the ids of those that were added, by their text. */
    highest: number;
    added: Map<string, number>;
  };
}

export type Rule = (entry: Entry) => void;

export const left =
  (holds: Holds, isLoad: boolean = false): Rule =>
  ({ statement }) =>
    statement.of({ isLoad }).leave(holds);

/** For a keyword that repeats a group of `size` cards. With a title or an id, each group after the first has its own. */
export function groupsOf({ rows, section }: Entry, size: number): Row[][] {
  const stride = size + Number(section.hasTitle && !/^(BOUNDARY|LOAD_NODE)/.test(section.name));
  const groups = Array.from({ length: Math.ceil(rows.length / stride) }, (_, i) =>
    rows.slice(stride * i, stride * i + size),
  );
  return groups.filter((group) => group.length === size && group.some(({ length }) => length));
}
