import { checkLimit } from "../../base/limits.ts";
import { counted } from "../../base/words.ts";
import type { Surface } from "../../mesh/surface.ts";
import { bytesOf, type ScalarName, scalarNamed, valuesFrom, viewOf } from "../bytes/binary.ts";
import { Scanner } from "../bytes/scanner.ts";
import { Output } from "../bytes/text.ts";
import type { NamedBytes } from "../contents.ts";
import { leftOverNote } from "../limits.ts";
import { LPS_TAG } from "../worldFrame.ts";
import { SurfaceDraft } from "./surfaceDraft.ts";

interface PlyElement {
  name: string;
  count: number;
  /** A list has the type of its length too. */
  properties: { name: string; type: ScalarName; lengthType?: ScalarName }[];
}

const ENCODINGS = new Map<string, "text" | "little" | "big">([
  ["ascii", "text"],
  ["binary_little_endian", "little"],
  ["binary_big_endian", "big"],
]);

const isCorners = ({ name, lengthType }: PlyElement["properties"][number]): boolean =>
  !!lengthType && name.startsWith("vertex_ind");

function readHeader(scanner: Scanner): { encoding: "text" | "little" | "big"; elements: PlyElement[] } {
  const elements: PlyElement[] = [];
  let encoding = ENCODINGS.get("ascii");
  const type = (): ScalarName => scalarNamed(scanner.word()) ?? scanner.expected("a numeric type");
  for (let word = scanner.word(); word !== "end_header"; word = scanner.word()) {
    if (!/^(ply|format|element|property|comment|obj_info|created)$/.test(word))
      scanner.expected("a line of a PLY header");
    if (word === "format") encoding = ENCODINGS.get(scanner.word()) ?? scanner.expected("a PLY encoding");
    if (word === "element") elements.push({ name: scanner.word(), count: scanner.integer(), properties: [] });
    if (word === "property") {
      const lengthType = scanner.takeWord("list") ? type() : undefined;
      elements.at(-1)?.properties.push({ lengthType, type: type(), name: scanner.word() });
    }
    scanner.nextLine();
  }
  scanner.nextLine();
  return { encoding: encoding ?? "text", elements };
}

export function readPly(file: NamedBytes, notes: string[]): Surface {
  const scanner = new Scanner(file, { decimalComma: true });
  const { encoding, elements } = readHeader(scanner);
  const next = valuesFrom(scanner, encoding);
  const draft = new SurfaceDraft(file.name);
  const point = [0, 0, 0];
  for (const { name, count, properties } of elements) {
    scanner.claim(count, `of "${name}"`, Math.max(1, properties.length));
    checkLimit(file.name, count, name === "face" ? "triangle" : "point");
    const axes = properties.map((property) => (name === "vertex" ? ["x", "y", "z"].indexOf(property.name) : -1));
    if (name === "vertex" && ![0, 1, 2].every((axis) => axes.includes(axis)))
      scanner.fail("Its vertices have no x, y and z.");
    if (name === "face" && count && !properties.some(isCorners))
      scanner.fail("Its faces have no list of vertex_indices.");
    for (let row = 0; row < count; row++) {
      for (let p = 0; p < properties.length; p++) {
        const { type, lengthType } = properties[p];
        if (axes[p] >= 0) point[axes[p]] = next(type);
        else if (lengthType) {
          const list: number[] = [];
          for (let left = scanner.claim(next(lengthType), "list entries", 1); left > 0; left--) list.push(next(type));
          if (name === "tristrips") addStrips(draft, list);
          else if (name === "face" && isCorners(properties[p])) draft.addPolygon(list);
        }
        // What is not used may be anything, such as a normal of NaN.
        else if (encoding !== "text") next(type);
        else if (!scanner.word()) scanner.expected("a number");
      }
      if (name === "vertex") draft.addVertex(point[0], point[1], point[2]);
    }
  }
  const spare = file.bytes.subarray(scanner.at);
  if (spare.some((byte) => (encoding === "text" ? byte > 32 : byte > 0 && spare.length > 2)))
    notes.push(leftOverNote(counted(spare.length, "byte")));
  return draft.finish();
}

/** −1 ends a strip. */
function addStrips(draft: SurfaceDraft, list: number[]): void {
  for (let i = 0, start = 0; i < list.length; i++) {
    if (list[i] < 0) start = i + 1;
    else if (i - start >= 2)
      draft.addPolygon((i - start) % 2 ? [list[i - 1], list[i - 2], list[i]] : list.slice(i - 2, i + 1));
  }
}

export function writePly({ positions, triangles }: Surface): Uint8Array {
  const out = new Output();
  out.line(
    "ply",
    "format binary_little_endian 1.0",
    `comment atlasmorph ${LPS_TAG}`,
    `element vertex ${positions.length / 3}`,
  );
  out.line("property double x", "property double y", "property double z");
  out.line(`element face ${triangles.length / 3}`, "property list uchar int vertex_indices", "end_header");
  out.raw(bytesOf(positions));
  const faces = new Uint8Array((13 * triangles.length) / 3).fill(3);
  const view = viewOf(faces);
  for (let i = 0; i < triangles.length; i++) view.setInt32(4 * i + Math.floor(i / 3) + 1, triangles[i], true);
  out.raw(faces);
  return out.bytes();
}
