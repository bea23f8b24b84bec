// glTF 2.0, as JSON with its buffers or as one binary .glb.
import * as v from "valibot";
import { InputError } from "../../base/errors.ts";
import { type Affine, chain, IDENTITY, scaling, translation } from "../../geometry/affine.ts";
import type { Vec3 } from "../../geometry/vec3.ts";
import type { Surface } from "../../mesh/surface.ts";
import { SCALARS, type ScalarName, viewOf } from "../bytes/binary.ts";
import { decodeText } from "../bytes/text.ts";
import type { Companions, NamedBytes } from "../contents.ts";
import { checkClaim, EXPORT_AGAIN } from "../limits.ts";
import { addPart, treeGuard } from "./placedParts.ts";
import { SurfaceDraft } from "./surfaceDraft.ts";

const index = v.pipe(v.number(), v.integer(), v.minValue(0));
const list = <Item extends v.GenericSchema>(
  item: Item,
): v.OptionalSchema<v.ArraySchema<Item, undefined>, readonly []> => v.optional(v.array(item), [] as const);
const numbers = (count: number): v.GenericSchema<number[] | undefined> =>
  v.optional(v.pipe(v.array(v.number()), v.length(count)));

const DOCUMENT = v.object({
  extensionsRequired: list(v.string()),
  scene: v.optional(index, 0),
  scenes: list(v.object({ nodes: list(index) })),
  nodes: list(
    v.object({
      mesh: v.optional(index),
      children: list(index),
      matrix: numbers(16),
      translation: numbers(3),
      rotation: numbers(4),
      scale: numbers(3),
    }),
  ),
  meshes: list(
    v.object({
      primitives: list(
        v.object({
          attributes: v.object({ POSITION: v.optional(index) }),
          indices: v.optional(index),
          mode: v.optional(index, 4),
        }),
      ),
    }),
  ),
  accessors: list(
    v.object({
      bufferView: v.optional(index),
      byteOffset: v.optional(index, 0),
      componentType: index,
      count: index,
      normalized: v.optional(v.boolean()),
      sparse: v.optional(v.unknown()),
    }),
  ),
  bufferViews: list(
    v.object({ buffer: index, byteOffset: v.optional(index, 0), byteLength: index, byteStride: v.optional(index) }),
  ),
  buffers: list(v.object({ uri: v.optional(v.string()) })),
});

type Document = v.InferOutput<typeof DOCUMENT>;

/** Each type of component, with the value that stands for 1 where it is normalised. */
const COMPONENTS: Record<number, [ScalarName, number]> = {
  5120: ["Int8", 127],
  5121: ["UInt8", 255],
  5122: ["Int16", 32767],
  5123: ["UInt16", 65535],
  5125: ["UInt32", 1],
  5126: ["Float32", 1],
};

const MODE = { points: 0, triangles: 4, strip: 5, fan: 6 };
const EXPORT_PLAIN = "Export it without compression, or as STL or PLY.";

export const isGlb = (bytes: Uint8Array): boolean => decodeText(bytes, 0, 4) === "glTF";
export const isGltf = (head: string, { name }: NamedBytes): boolean =>
  /^\s*\{/.test(head) && (/"(accessors|bufferViews|asset)"\s*:/.test(head) || /\.gltf$/i.test(name));

function damaged(name: string): never {
  throw new InputError(name, "It is a glTF file that is cut off or damaged, or older than version 2.", EXPORT_AGAIN);
}

/** A .glb has a header of 12 bytes, and then its JSON and its buffer, each after a length and a type. */
function openDocument({ name, bytes }: NamedBytes): { document: Document; binary?: Uint8Array } {
  try {
    if (!isGlb(bytes)) return { document: v.parse(DOCUMENT, JSON.parse(decodeText(bytes))) };
    const end = 20 + viewOf(bytes).getUint32(12, true);
    return {
      document: v.parse(DOCUMENT, JSON.parse(decodeText(bytes.subarray(20, end)))),
      binary: bytes.subarray(end + 8),
    };
  } catch {
    return damaged(name);
  }
}

function bufferAt(name: string, uri: string, companions: Companions): Uint8Array {
  let path: string;
  try {
    if (uri.startsWith("data:")) {
      const text = atob(uri.slice(uri.indexOf(",") + 1));
      return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
    }
    path = decodeURIComponent(uri);
  } catch {
    return damaged(name);
  }
  const bytes = companions(path);
  if (bytes) return bytes;
  throw new InputError(
    name,
    `Its points are in "${path}", which is missing.`,
    "Put that file beside it, or drop both together.",
  );
}

function placementOf({
  matrix,
  translation: shift = [0, 0, 0],
  rotation = [0, 0, 0, 1],
  scale = [1, 1, 1],
}: Document["nodes"][number]): Affine {
  if (matrix) return [0, 1, 2].flatMap((row) => [0, 4, 8, 12].map((column) => matrix[column + row]));
  const [x, y, z, w] = rotation;
  const turn = [
    ...[1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), 0],
    ...[2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), 0],
    ...[2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), 0],
  ];
  return chain(scaling(...(scale as Vec3)), turn, translation(shift as Vec3));
}

function* trianglesOf(corners: ArrayLike<number>, mode: number): Generator<number[]> {
  for (let i = 2; i < corners.length; i += mode === MODE.triangles ? 3 : 1) {
    if (mode === MODE.fan) yield [corners[0], corners[i - 1], corners[i]];
    else if (mode === MODE.strip && i % 2) yield [corners[i - 1], corners[i - 2], corners[i]];
    else yield [corners[i - 2], corners[i - 1], corners[i]];
  }
}

export function readGltf(file: NamedBytes, notes: string[], companions: Companions): Surface {
  const { name } = file;
  const { document, binary } = openDocument(file);
  const packing = document.extensionsRequired.find((extension) => /draco|meshopt/i.test(extension));
  if (packing)
    throw new InputError(name, `It is a glTF file compressed with ${packing}, which cannot be read.`, EXPORT_PLAIN);
  const buffers: Uint8Array[] = [];
  const valuesOf = (accessor: number, width: number): Float64Array => {
    const {
      bufferView = -1,
      byteOffset,
      componentType,
      count,
      normalized,
      sparse,
    } = document.accessors[accessor] ?? damaged(name);
    if (sparse) throw new InputError(name, "It is a glTF file with sparse arrays, which cannot be read.", EXPORT_PLAIN);
    const part = document.bufferViews[bufferView] ?? damaged(name);
    const { uri } = document.buffers[part.buffer] ?? damaged(name);
    buffers[part.buffer] ??= uri ? bufferAt(name, uri, companions) : (binary ?? damaged(name));
    const bytes = buffers[part.buffer].subarray(part.byteOffset + byteOffset, part.byteOffset + part.byteLength);
    const [type, one] = COMPONENTS[componentType] ?? damaged(name);
    const { size, get } = SCALARS[type];
    const stride = Math.max(part.byteStride ?? 0, width * size);
    checkClaim(name, count, "values", stride, bytes.length + stride - width * size);
    const view = viewOf(bytes);
    return new Float64Array(width * count).map(
      (_, i) => get(view, Math.floor(i / width) * stride + (i % width) * size, true) / (normalized ? one : 1),
    );
  };
  const draft = new SurfaceDraft(name);
  const addMesh = (mesh: number, toWorld: Affine): void => {
    for (const { attributes, indices, mode } of (document.meshes[mesh] ?? damaged(name)).primitives) {
      if (attributes.POSITION === undefined || (mode !== MODE.points && mode < MODE.triangles)) continue;
      const points = valuesOf(attributes.POSITION, 3);
      const corners =
        indices === undefined ? new Uint32Array(points.length / 3).map((_, i) => i) : valuesOf(indices, 1);
      addPart(draft, points, mode === MODE.points ? [] : trianglesOf(corners, mode), toWorld);
    }
  };
  const guard = treeGuard(name);
  const place = (at: number, outer: Affine, depth: number): void => {
    guard(depth);
    const node = document.nodes[at] ?? damaged(name);
    const toWorld = chain(placementOf(node), outer);
    if (node.mesh !== undefined) addMesh(node.mesh, toWorld);
    for (const child of node.children) place(child, toWorld, depth + 1);
  };
  const children = new Set(document.nodes.flatMap((node) => node.children));
  const roots =
    document.scenes[document.scene]?.nodes ?? [...document.nodes.keys()].filter((node) => !children.has(node));
  for (const root of roots) place(root, IDENTITY, 0);
  if (roots.length === 0) for (const mesh of document.meshes.keys()) addMesh(mesh, IDENTITY);
  notes.push(
    "Its coordinates were taken as they are. glTF is meant to be in metres with y up, so they may not be the scan's.",
  );
  return draft.finish();
}
