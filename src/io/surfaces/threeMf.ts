// 3MF: a zip of XML models, whose build lists the objects that are meant.
import { InputError } from "../../base/errors.ts";
import { type Affine, chain, IDENTITY, scaling } from "../../geometry/affine.ts";
import type { Surface } from "../../mesh/surface.ts";
import { isZip, unzip } from "../bytes/archives.ts";
import { inRows } from "../bytes/lists.ts";
import { Scanner } from "../bytes/scanner.ts";
import { decodeText, plainText } from "../bytes/text.ts";
import { nextTag, type Tag } from "../bytes/xml.ts";
import type { NamedBytes } from "../contents.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import { CONVERTED_NOTE } from "../worldFrame.ts";
import { addPart, treeGuard } from "./placedParts.ts";
import { SurfaceDraft } from "./surfaceDraft.ts";

const MILLIMETRES = new Map(
  Object.entries({ micron: 0.001, millimeter: 1, centimeter: 10, inch: 25.4, foot: 304.8, meter: 1000 }),
);

/** An object, by its model's path and its id, and where it is put. */
interface Use {
  key: string;
  transform: Affine;
}

interface Part {
  points: number[];
  triangles: number[];
  uses: Use[];
}

/** The directory at the end of a zip names its files. */
export const isThreeMf = ({ bytes }: NamedBytes): boolean => {
  const directory = isZip(bytes) ? decodeText(bytes.subarray(-8192)) : "";
  return /3D\/[^/]*\.model/i.test(directory) && directory.includes("[Content_Types].xml");
};

const keyOf = (path: string, id: string = ""): string => `${path.replace(/^\//, "").toLowerCase()} ${id}`;

function placedObject({ attributes }: Tag, path: string): Use {
  const other = Object.entries(attributes).find(([key]) => key.endsWith(":path"))?.[1];
  // The matrix is written by columns.
  const m = attributes.transform?.trim().split(/\s+/).map(Number);
  const transform = m ? [0, 1, 2].flatMap((row) => [m[row], m[3 + row], m[6 + row], m[9 + row]]) : IDENTITY;
  return { key: keyOf(other ?? path, attributes.objectid), transform };
}

/** Adds a model's objects to `parts`, and returns what it builds, in millimetres. */
function readModel(file: NamedBytes, path: string, parts: Map<string, Part>, notes: string[]): Use[] {
  const scanner = new Scanner(file);
  const built: Use[] = [];
  let part: Part = { points: [], triangles: [], uses: [] };
  let unit = 1;
  for (let tag = nextTag(scanner); !(tag.closes && /(^|:)model$/.test(tag.name)); tag = nextTag(scanner)) {
    const { attributes } = tag;
    const name = tag.opens ? tag.name.replace(/.*:/, "") : "";
    if (name === "vertex") part.points.push(Number(attributes.x), Number(attributes.y), Number(attributes.z));
    else if (name === "triangle")
      part.triangles.push(Number(attributes.v1), Number(attributes.v2), Number(attributes.v3));
    else if (name === "component") part.uses.push(placedObject(tag, path));
    else if (name === "item") built.push(placedObject(tag, path));
    else if (name === "model")
      unit = MILLIMETRES.get(attributes.unit ?? "millimeter") ?? scanner.fail("Its unit is unknown.");
    else if (name === "object") {
      part = { points: [], triangles: [], uses: [] };
      parts.set(keyOf(path, attributes.id), part);
    }
  }
  if (unit !== 1 && built.length) notes.push(CONVERTED_NOTE);
  return built.map(({ key, transform }) => ({ key, transform: chain(transform, scaling(unit)) }));
}

export function readThreeMf(file: NamedBytes, notes: string[]): Surface {
  const parts = new Map<string, Part>();
  const built = unzip(file)
    .filter(({ name }) => /\.model$/i.test(name))
    .flatMap(({ name, bytes }) => readModel({ name: file.name, bytes: plainText(bytes) }, name, parts, notes));
  const draft = new SurfaceDraft(file.name);
  const guard = treeGuard(file.name);
  const place = ({ key, transform }: Use, outer: Affine, depth: number): void => {
    guard(depth);
    const part = parts.get(key);
    if (!part) throw new InputError(file.name, "It builds an object that it does not hold.", EXPORT_AGAIN);
    const toWorld = chain(transform, outer);
    addPart(draft, part.points, inRows(part.triangles, 3), toWorld);
    for (const use of part.uses) place(use, toWorld, depth + 1);
  };
  for (const use of built) place(use, IDENTITY, 0);
  return draft.finish();
}
