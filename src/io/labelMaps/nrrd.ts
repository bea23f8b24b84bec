import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import { type Affine, chain, scaling } from "../../geometry/affine.ts";
import type { Vec3 } from "../../geometry/vec3.ts";
import { gunzip } from "../bytes/archives.ts";
import { SCALARS, scalarNamed, viewOf } from "../bytes/binary.ts";
import { Scanner } from "../bytes/scanner.ts";
import type { Companions, LabelMap, NamedBytes } from "../contents.ts";
import { checkClaim } from "../limits.ts";
import { RAS_NOTE } from "../worldFrame.ts";
import { checkSizes, labelMapOf, type Volume } from "./voxels.ts";

/** Fields and key/value pairs alike, under names in lower case and without spaces. */
type Header = Map<string, string>;

const SAVE_AGAIN = "Save it from 3D Slicer or ITK as a three-dimensional NRRD, raw or gzipped.";

function readHeader(scanner: Scanner): Header {
  const header: Header = new Map();
  for (let line = scanner.line(); line.trim(); line = scanner.line()) {
    const [, key, value] = /^([^#:][^:]*):=?(.*)$/.exec(line) ?? [];
    if (key) header.set(key.toLowerCase().replaceAll(" ", ""), value.trim());
  }
  return header;
}

/** "(1,0,0) none" gives a vector and undefined. */
const vectorsIn = (text: string = ""): (number[] | undefined)[] =>
  Array.from(text.matchAll(/\(([^()]*)\)|none/gi), ([, numbers]) => numbers?.split(",").map(Number));

function placement(header: Header, axes: number[], notes: string[]): Affine {
  const spacings = header.get("spacings")?.split(/\s+/).map(Number);
  const directions = vectorsIn(header.get("spacedirections"));
  const columns = axes.map((axis, k) => directions[axis] ?? [0, 0, 0].with(k, spacings?.[axis] || 1));
  const [origin = [0, 0, 0]] = vectorsIn(header.get("spaceorigin"));
  const space = header.get("space") ?? "";
  const isRight = /^r/i.test(space);
  const isAnterior = /^[lr]as|anterior/i.test(space);
  if (!space) notes.push("It names no anatomical frame, so its axes were taken as LPS: check left and right.");
  if (isAnterior) notes.push(isRight ? RAS_NOTE : "Its coordinates were converted from LAS to LPS: y changed sign.");
  const toSpace = [0, 1, 2].flatMap((row) => [...columns.map((column) => column[row]), origin[row]]);
  return chain(toSpace, scaling(isRight ? -1 : 1, isAnterior ? -1 : 1, 1));
}

/** Before Slicer 4.11, each segment had a layer to itself and the value 1. */
function segmentsIn(header: Header): Volume["named"] {
  return [...header].flatMap(([key, name]) => {
    const index = /^segment(\d+)_name$/.exec(key)?.[1];
    const of = (property: string, otherwise: number): number =>
      Number(header.get(`segment${index}_${property}`) ?? otherwise);
    const layer = of("layer", header.has(`segment${index}_labelvalue`) ? 0 : Number(index));
    return index ? [{ name, value: of("labelvalue", 1), layer }] : [];
  });
}

/** The file's `count` values, by their index. */
function valuesOf(data: Scanner, header: Header, count: number): (index: number) => number {
  const { name } = data.file;
  const type = scalarNamed(header.get("type") ?? "");
  const encoding = header.get("encoding")?.toLowerCase() ?? "";
  if (!type || !/^(raw|gz|gzip|ascii|te?xt)$/.test(encoding)) {
    throw new InputError(
      name,
      `Voxels of type "${header.get("type") ?? ""}" in the encoding "${encoding}" are not supported.`,
      SAVE_AGAIN,
    );
  }
  const { size, get } = SCALARS[type];
  checkLimit(name, count * size, "byte");
  for (let left = Number(header.get("lineskip") ?? 0); left > 0 && !data.done; left--) data.nextLine();
  if (/^[at]/.test(encoding)) {
    const values = new Float64Array(data.claim(count, "voxels", 2)).map(() => data.number());
    return (index) => values[index];
  }
  const rest = data.bytes.subarray(data.at);
  const bytes = encoding === "raw" ? rest : gunzip({ name, bytes: rest });
  // A skip of −1 means that the voxels end where the file does.
  const skip = Number(header.get("byteskip") ?? 0);
  const start = Math.max(0, skip < 0 ? bytes.length - count * size : Math.floor(skip));
  checkClaim(name, count, "voxels", size, bytes.length - start);
  const view = viewOf(bytes);
  const little = header.get("endian")?.toLowerCase() !== "big";
  return (index) => get(view, start + index * size, little);
}

export function readNrrd(file: NamedBytes, notes: string[], companions: Companions): LabelMap {
  const { name } = file;
  let data = new Scanner(file);
  const header = readHeader(data);
  const sizes = (header.get("sizes") ?? "0").split(/\s+/).map(Number);
  const count = checkSizes(name, sizes);
  const directions = vectorsIn(header.get("spacedirections"));
  const layersLast = sizes.length === 4 && directions.length === 4 && !directions[3];
  if (sizes.length !== 3 && sizes.length !== 4)
    throw new InputError(name, `It has ${sizes.length} dimensions.`, SAVE_AGAIN);
  const axes = sizes.length === 4 && !layersLast ? [1, 2, 3] : [0, 1, 2];
  const size = axes.map((axis) => sizes[axis]) as Vec3;
  const perLayer = size[0] * size[1] * size[2];
  const layerCount = count / perLayer;
  const detached = header.get("datafile");
  if (detached) {
    const bytes = companions(detached);
    if (!bytes)
      throw new InputError(
        name,
        `Its voxels are in "${detached}", which is missing.`,
        "Put that file beside it, or drop both together.",
      );
    data = new Scanner({ name: detached, bytes });
  }
  const value = valuesOf(data, header, count);
  const valueAt: Volume["valueAt"] = (voxel, layer) =>
    value(layersLast ? layer * perLayer + voxel : voxel * layerCount + layer);
  return labelMapOf({
    name,
    size,
    layerCount,
    toWorld: placement(header, axes, notes),
    valueAt,
    named: segmentsIn(header),
  });
}
