import type { Mesh, NamedSet } from "../../mesh/mesh.ts";
import { inRows } from "../bytes/lists.ts";
import { Scanner } from "../bytes/scanner.ts";
import { decodeText } from "../bytes/text.ts";
import type { NamedBytes } from "../contents.ts";
import { type Edit, Edits, insertion } from "../volume/edits.ts";
import { idsAt, withSafeNames } from "../volume/exporting.ts";
import { localId, quoted } from "./blocks.ts";
import { nextKeyword } from "./keywords.ts";
import { type Deck, endOfPart } from "./readInp.ts";

/** CalculiX takes 16 entries a line, and names of 80 characters. */
export const PER_LINE = 16;
export const SET_NAMES = { longest: 80, allowed: "-" };

export function setLines(
  keyword: "NSET" | "ELSET",
  name: string,
  ids: (number | string)[],
  options: string = "",
): string[] {
  return [`*${keyword}, ${keyword}=${name}${options}`, ...Array.from(inRows(ids, PER_LINE), (row) => row.join(", "))];
}

export function addNodeSets(deck: Deck, sets: NamedSet[], mesh: Mesh, notes: string[]): Edit[] {
  const { bytes } = deck.file;
  const taken = mesh.nodeSets.filter(({ name }) => deck.draft.nodeSets.find(name));
  const lines = withSafeNames(sets, { ...SET_NAMES, taken }, notes).flatMap(({ name, members }) => {
    const ids = idsAt(mesh.nodeIds, members).map((id) => localId(deck, "node", id));
    return [...new Set(ids.map(([scope]) => scope))].flatMap((scope) => {
      const own = ids.filter(([owner]) => owner === scope).map(([, id]) => id);
      return setLines("NSET", name, own, scope.instance && `, INSTANCE=${quoted(scope.instance)}`);
    });
  });
  const at = deck.setsAt ?? bytes.length;
  return [insertion(at, `${bytes[at - 1] === 10 ? "" : "\n"}${lines.map((line) => `${line}\n`).join("")}`)];
}

/** Gives each further instance of a part a copy of it, since a morph moves each differently. */
export function copySharedParts(file: NamedBytes): Uint8Array {
  const scanner = new Scanner(file);
  const parts = new Map<string, { body: Uint8Array; end: number; uses: number }>();
  const edits: Edit[] = [];
  for (let keyword = nextKeyword(scanner); keyword; keyword = nextKeyword(scanner)) {
    const { name, options, start } = keyword;
    const from = scanner.at;
    if (name === "PART") {
      endOfPart(scanner);
      parts.set(options.get("NAME")?.toUpperCase() ?? "", {
        body: file.bytes.subarray(from, scanner.at),
        end: scanner.at,
        uses: 0,
      });
    }
    const part = name === "INSTANCE" ? parts.get(options.get("PART")?.toUpperCase() ?? "") : undefined;
    if (!part || part.uses++ === 0) continue;
    const copy = quoted(`${options.get("PART")}-for-${options.get("NAME")}`);
    const text = decodeText(file.bytes, start, from).replace(
      /(,\s*part\s*=\s*)("[^"]*"|[^,\r\n]*)/i,
      (_, key) => key + copy,
    );
    edits.push(
      insertion(part.end, `*Part, name=${copy}\n`),
      { start: part.end, end: part.end, text: part.body },
      { start, end: from, text },
    );
  }
  return edits.length ? new Edits().add(edits).applyTo(file.bytes) : file.bytes;
}
