import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import { counted } from "../../base/words.ts";
import { cross, normalize, pointAt, subtract } from "../../geometry/vec3.ts";
import type { Surface } from "../../mesh/surface.ts";
import { viewOf } from "../bytes/binary.ts";
import { Scanner } from "../bytes/scanner.ts";
import { encodeText } from "../bytes/text.ts";
import type { NamedBytes } from "../contents.ts";
import { checkClaim, EXPORT_AGAIN, leftOverNote } from "../limits.ts";
import { LPS_TAG } from "../worldFrame.ts";
import { SurfaceDraft } from "./surfaceDraft.ts";

const HEADER = 84;
const RECORD = 50;

/** Its header may say anything, even "solid": only the length tells. */
export const hasBinaryStlLength = (bytes: Uint8Array): boolean =>
  bytes.length > HEADER && bytes.length === HEADER + RECORD * viewOf(bytes).getUint32(80, true);

const rounded = new Float32Array(3);
const roundedBits = new Int32Array(rounded.buffer);

function hashPoint(x: number, y: number, z: number): number {
  // Adding zero turns −0 into 0, which is the same place.
  rounded[0] = x + 0;
  rounded[1] = y + 0;
  rounded[2] = z + 0;
  let hash = 0;
  for (let axis = 0; axis < 3; axis++) {
    hash = Math.imul(hash ^ roundedBits[axis], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Joins corners at exactly the same place, through an open-addressed table that is kept under half full. */
class Welder extends SurfaceDraft {
  private table: Int32Array;

  constructor(file: string, triangleCount: number) {
    super(file);
    // A closed surface has half as many vertices as triangles.
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(1.05 * triangleCount + 64)));
    this.triangles.reserve(3 * triangleCount);
    this.positions.reserve(3 * Math.ceil(0.51 * triangleCount));
  }

  addCorner(x: number, y: number, z: number): void {
    const at = this.find(x, y, z);
    if (this.table[at] === 0) {
      if (!Number.isFinite(x + y + z)) {
        const problem = `Triangle ${Math.floor(this.triangles.length / 3) + 1} has a corner at ${x}, ${y}, ${z}.`;
        throw new InputError(this.file, problem, "Correct or remove that triangle.");
      }
      this.addVertex(x, y, z);
      this.table[at] = this.vertexCount;
    }
    this.triangles.push(this.table[at] - 1);
    if (2 * this.vertexCount <= this.table.length) return;
    this.table = new Int32Array(2 * this.table.length);
    const { values, length } = this.positions;
    for (let i = 0; i < length; i += 3) this.table[this.find(values[i], values[i + 1], values[i + 2])] = i / 3 + 1;
  }

  /** The entry that holds this point's vertex + 1, or the empty one where that belongs. */
  private find(x: number, y: number, z: number): number {
    const { table } = this;
    const { values } = this.positions;
    for (let at = hashPoint(x, y, z) & (table.length - 1); ; at = (at + 1) & (table.length - 1)) {
      const i = 3 * table[at] - 3;
      if (i < 0 || (values[i] === x && values[i + 1] === y && values[i + 2] === z)) return at;
    }
  }
}

export function readBinaryStl({ name, bytes }: NamedBytes, notes: string[]): Surface {
  checkClaim(name, HEADER, "bytes of header", 1, bytes.length);
  const view = viewOf(bytes);
  const count = view.getUint32(80, true);
  checkClaim(name, count, "triangles", RECORD, bytes.length - HEADER);
  checkLimit(name, count, "triangle");
  const spare = bytes.subarray(HEADER + RECORD * count);
  if (spare.length >= RECORD && spare.some(Boolean))
    notes.push(leftOverNote(`room for ${counted(Math.floor(spare.length / RECORD), "more triangle")}`));
  const welder = new Welder(name, count);
  for (let record = HEADER; record < HEADER + RECORD * count; record += RECORD) {
    for (let at = record + 12; at < record + 48; at += 12) {
      welder.addCorner(view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true));
    }
  }
  return welder.finish();
}

export function readTextStl(file: NamedBytes): Surface {
  const scanner = new Scanner(file, { decimalComma: true });
  const welder = new Welder(file.name, 0);
  let corners = 0;
  let ended = false;
  for (let word = scanner.word(); word; word = scanner.word()) {
    if (word === "vertex") {
      welder.addCorner(scanner.number(), scanner.number(), scanner.number());
      corners++;
    } else if (word === "endloop" || word === "endsolid" || word === "end") {
      if (corners !== 3 && (corners || word === "endloop")) scanner.fail(`A facet has ${corners} corners.`);
      checkLimit(file.name, welder.triangles.length / 3, "triangle");
      corners = 0;
    }
    ended = word === "endsolid" || word === "end" || (ended && word !== "solid" && word !== "vertex");
    // A solid's name may be any word.
    if (word.endsWith("solid")) scanner.nextLine();
  }
  if (!ended) throw new InputError(file.name, 'It is cut off: "endsolid" is missing.', EXPORT_AGAIN);
  return welder.finish();
}

export function writeStl({ name, positions, triangles }: Surface): Uint8Array {
  if (!triangles.length)
    throw new InputError(name, "It is a point cloud, which STL cannot hold.", "Write .ply, .obj or .vtp.");
  const bytes = new Uint8Array(HEADER + (RECORD * triangles.length) / 3);
  const view = viewOf(bytes);
  bytes.set(encodeText(`atlasmorph ${LPS_TAG}`));
  view.setUint32(80, triangles.length / 3, true);
  for (let i = 0, at = HEADER; i < triangles.length; i += 3, at += RECORD) {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(positions, triangles[i + k]));
    const values = [...normalize(cross(subtract(b, a), subtract(c, a))), ...a, ...b, ...c];
    for (let k = 0; k < 12; k++) view.setFloat32(at + 4 * k, values[k], true);
  }
  return bytes;
}
