// VRML 97 and VRML 1.0: the indexed face sets of a scene, where its transforms put them.
import { InputError } from "../../base/errors.ts";
import { type Affine, chain, IDENTITY, invertAffine, rotation, scaling, translation } from "../../geometry/affine.ts";
import type { Vec3 } from "../../geometry/vec3.ts";
import type { Surface } from "../../mesh/surface.ts";
import { byteOf, Scanner } from "../bytes/scanner.ts";
import { decodeText } from "../bytes/text.ts";
import type { NamedBytes } from "../contents.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import { addPart, treeGuard } from "./placedParts.ts";
import { SurfaceDraft } from "./surfaceDraft.ts";

interface SceneNode {
  type: string;
  /** The numbers of each field. TRUE is 1 and FALSE is 0. */
  fields: Map<string, number[]>;
  /** The nodes in all its fields, in order. */
  children: SceneNode[];
}

const [COMMA, QUOTE, BACKSLASH] = [...',"\\'].map(byteOf);
const MARKS = new Set([..."{}[]"].map(byteOf));

/** A number, a bracket or a word. Any string is a lone quote, and the end is empty. */
function nextToken(scanner: Scanner): number | string {
  while (scanner.more() && scanner.take(COMMA));
  if (scanner.done) return "";
  const number = scanner.tryNumber();
  if (!Number.isNaN(number)) return number;
  const { bytes, start } = scanner;
  scanner.at = start + 1;
  if (bytes[start] === QUOTE) {
    while (!scanner.done && bytes[scanner.at] !== QUOTE) scanner.at += bytes[scanner.at] === BACKSLASH ? 2 : 1;
    scanner.at++;
    return '"';
  }
  const goesOn = (byte: number): boolean => byte > 32 && byte !== COMMA && !MARKS.has(byte);
  if (!MARKS.has(bytes[start])) while (goesOn(bytes[scanner.at])) scanner.at++;
  return decodeText(bytes, start, scanner.at);
}

function readScene(file: NamedBytes): SceneNode {
  const scanner = new Scanner(file, { comment: "#" });
  const defined = new Map<unknown, SceneNode>();
  const open: SceneNode[] = [{ type: "", fields: new Map(), children: [] }];
  let word = "";
  let name: unknown;
  let values: number[] | undefined;
  for (let token = nextToken(scanner); token !== ""; token = nextToken(scanner)) {
    const node = open[open.length - 1];
    if (typeof token === "number" || token === "TRUE" || token === "FALSE") {
      if (!values) node.fields.set(word, []);
      values ??= node.fields.get(word);
      values?.push(typeof token === "number" ? token : Number(token === "TRUE"));
    } else if (token === "DEF") name = nextToken(scanner);
    else if (token === "USE") node.children.push(defined.get(nextToken(scanner)) ?? scanner.expected("a defined name"));
    else if (token === "PROTO") scanner.fail("VRML prototypes cannot be read.", "Export the surface as STL or PLY.");
    else if (token === "{") {
      const child: SceneNode = { type: word, fields: new Map(), children: [] };
      if (name !== undefined) defined.set(name, child);
      name = undefined;
      node.children.push(child);
      open.push(child);
    } else if (token === "}") {
      if (open.length === 1) scanner.fail("A brace closes nothing.");
      open.pop();
    } else if (token !== "[" && token !== "]") {
      word = token;
      values = undefined;
    }
  }
  if (open.length > 1) throw new InputError(file.name, "It is cut off before its last closing brace.", EXPORT_AGAIN);
  return open[0];
}

/** Of a Transform, or of any of VRML 1.0's nodes that move what follows them. */
function placementOf({ fields }: SceneNode): Affine {
  const matrix = fields.get("matrix");
  if (matrix) return [0, 1, 2].flatMap((row) => [0, 4, 8, 12].map((column) => matrix[column + row]));
  const shift = (field: string): Affine => translation((fields.get(field) ?? [0, 0, 0]) as Vec3);
  const turn = (field: string): Affine => {
    const [x, y, z, angle] = fields.get(field) ?? [];
    return angle && (x || y || z) ? rotation([x, y, z], angle) : IDENTITY;
  };
  const about = (frame: Affine, ...steps: Affine[]): Affine => chain(invertAffine(frame), ...steps, frame);
  const resize = scaling(...((fields.get("scale") ?? fields.get("scaleFactor") ?? [1, 1, 1]) as Vec3));
  return chain(about(shift("center"), about(turn("scaleOrientation"), resize), turn("rotation")), shift("translation"));
}

/** −1 ends a polygon. */
function* polygonsOf({ fields }: SceneNode): Generator<number[]> {
  const isClockwise = fields.get("ccw")?.[0] === 0;
  let polygon: number[] = [];
  for (const corner of [...(fields.get("coordIndex") ?? []), -1]) {
    if (corner >= 0) polygon.push(corner);
    else {
      yield isClockwise ? polygon.reverse() : polygon;
      polygon = [];
    }
  }
}

export function readVrml(file: NamedBytes, notes: string[]): Surface {
  const isFirstVersion = /^\s*#VRML V1/i.test(decodeText(file.bytes.subarray(0, 32)));
  const draft = new SurfaceDraft(file.name);
  const guard = treeGuard(file.name);
  const skipped = new Set<string>();
  const visit = (parent: SceneNode, outer: Affine, outerPoints: number[], depth: number): void => {
    // In VRML 1.0, a transform or a list of points holds for the nodes that follow it.
    let toWorld = outer;
    let points = outerPoints;
    const [chosen = -1] = parent.fields.get("whichChoice") ?? parent.fields.get("whichChild") ?? [];
    const only = parent.type === "LOD" ? 0 : parent.type === "Switch" && chosen !== -3 ? chosen : undefined;
    for (const node of parent.children.filter((_, i) => i === (only ?? i))) {
      guard(depth);
      if (node.type === "Coordinate3") points = node.fields.get("point") ?? [];
      else if (node.type === "IndexedFaceSet") {
        const own = node.children.find(({ type }) => type === "Coordinate")?.fields.get("point");
        addPart(draft, own ?? points, polygonsOf(node), toWorld);
      } else if (/^(Box|Cube|Cone|Cylinder|Sphere|Extrusion|ElevationGrid|(WWW)?Inline)$/.test(node.type))
        skipped.add(node.type);
      else if (isFirstVersion && /^((Matrix)?Transform|Translation|Rotation|Scale)$/.test(node.type))
        toWorld = chain(placementOf(node), toWorld);
      else visit(node, node.type === "Transform" ? chain(placementOf(node), toWorld) : toWorld, points, depth + 1);
    }
  };
  visit(readScene(file), IDENTITY, [], 0);
  if (skipped.size) notes.push(`Only its face sets were read. Left out: ${[...skipped].join(", ")}.`);
  return draft.finish();
}
