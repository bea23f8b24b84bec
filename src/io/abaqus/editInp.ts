import type { Mesh, NamedSet } from "../../mesh/mesh.ts";
import { inRows } from "../bytes/lists.ts";
import { Scanner } from "../bytes/scanner.ts";
import { decodeText } from "../bytes/text.ts";
import type { NamedBytes } from "../contents.ts";
import { Edits } from "../volume/edits.ts";
import { idsAt, withSafeNames } from "../volume/exporting.ts";
import { IdSet } from "../volume/ids.ts";
import { type Edit, insertion, type Turning } from "../volume/meshFormat.ts";
import { atData, nextKeyword, unquoted } from "./keywords.ts";
import { type Deck, endOfPart, type Scope } from "./readInp.ts";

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

export const quoted = (name: string): string => (/^[\w-]*$/.test(name) ? name : `"${name}"`);

/** The scope that an id of the mesh belongs to, and its number there. */
export function localId(deck: Deck, kind: "node" | "element", id: number): [Scope, number] {
  const shiftOf = (scope: Scope): number => scope.shift?.[kind] ?? Infinity;
  let owner: Scope | undefined;
  for (const scope of [deck.root, ...deck.instances.values()]) {
    if (shiftOf(scope) < id && (!owner || shiftOf(scope) >= shiftOf(owner))) owner = scope;
  }
  return owner ? [owner, id - shiftOf(owner)] : [deck.root, id];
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

/** Elements, a label such as S3, P3 or P3NU around its face number, and the rest of the line. */
const FACE_LINE = /^((?:"[^"]*"|[^,"])+)(,\s*(?:S|P|F|R|Q|HP|VP|TRVEC|TRSHR))([1-6])((?:NU\w*|FC|CR|D)?\s*(?:,.*)?)$/i;

export function renumberFaces(deck: Deck, { before, newFace, notes }: Turning): Edit[] {
  const edits: Edit[] = [];
  let namesEdges = false;
  for (const { start, scope } of deck.faceLines) {
    const scanner = new Scanner(deck.file, { from: start });
    while (atData(scanner)) {
      const span = { start: scanner.at, end: scanner.lineEnd() };
      const line = scanner.line();
      namesEdges ||= /,\s*(E|ED[A-Z]+)[1-4]/i.test(line);
      const [, target, label, number, rest] = FACE_LINE.exec(line) ?? [];
      if (!target) continue;
      const [owner, name] = deck.resolve(unquoted(target), scope);
      const single = new IdSet(name);
      if (/^\d+$/.test(name)) single.add(Number(name) + (owner.shift?.element ?? 0));
      const cells = [...(deck.draft.cellSets.find(owner.prefix + name) ?? single).indices(before.cellIndex)];
      // The faces of plane elements, and those of CalculiX's shells from 3 on, are edges too.
      namesEdges ||= Number(number) > 2 && cells.some((cell) => deck.draft.shapes[cell].corners);
      const faces = cells.map((cell) => newFace(cell, Number(number) - 1) + 1);
      if (faces.every((face) => face === Number(number))) continue;
      // Where a set's elements no longer agree on the face, each gets a line of its own.
      const nameOf = (cell: number): string => {
        const [where, id] = localId(deck, "element", before.cellIndex.ids[cell]);
        return where === scope ? `${id}` : `${quoted(where.instance)}.${id}`;
      };
      const targets = faces.every((face) => face === faces[0]) ? [target] : cells.map(nameOf);
      edits.push({ ...span, text: targets.map((each, i) => `${each}${label}${faces[i]}${rest}`).join("\n") });
    }
  }
  if (namesEdges) notes.push("Surfaces and loads on the edges of shells keep their edge numbers: check them.");
  return edits;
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
