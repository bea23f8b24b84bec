import { InputError } from "../../base/errors.ts";
import { SCAN_LIMITS } from "../../base/limits.ts";
import { type Affine, chain, scaling } from "../../geometry/affine.ts";
import type { Vec3 } from "../../geometry/vec3.ts";
import type { Voxels } from "../../mesh/scan.ts";
import { gunzip } from "../bytes/archives.ts";
import { SCALARS, scalarNamed } from "../bytes/binary.ts";
import { Scanner } from "../bytes/scanner.ts";
import type { Companions, NamedBytes } from "../contents.ts";
import { CONVERTED_NOTE, millimetresIn, RAS_NOTE } from "../worldFrame.ts";
import { checkSizes, detachedVoxels, NO_FRAME_NOTE, NO_SPACING_NOTE, type Volume, voxelsIn } from "./volume.ts";

/** Under names in lower case and without spaces. A key/value pair has "=" before its name, since it is no field. */
type Header = Map<string, string>;

const SAVE_AGAIN = "Save it from 3D Slicer or ITK as a three-dimensional NRRD, raw or gzipped.";

export const isNrrd = (head: string): boolean => /^NRRD000\d/.test(head);

function readHeader(scanner: Scanner): Header {
  const header: Header = new Map();
  for (let line = scanner.line(); line.trim(); line = scanner.line()) {
    const [, key, mark, value] = /^([^#:][^:]*):(=?)(.*)$/.exec(line) ?? [];
    if (key) header.set(mark + key.toLowerCase().replaceAll(" ", ""), value.trim());
  }
  return header;
}

/** "(1,0,0) none" gives a vector and undefined. */
const vectorsIn = (text: string = ""): (number[] | undefined)[] =>
  Array.from(text.matchAll(/\(([^()]*)\)|none/gi), ([, numbers]) => numbers?.split(",").map(Number));

/** Millimetres in the unit of each axis of space, or of each of the image's `axes`. */
function unitsOf(name: string, header: Header, axes: number[], notes: string[]): Vec3 {
  const field = header.has("spaceunits") ? "spaceunits" : "units";
  const words = Array.from(
    header.get(field)?.matchAll(/"([^"]*)"|(\S+)/g) ?? [],
    ([, quoted, plain]) => quoted ?? plain,
  );
  const units = (field === "units" ? axes : [0, 1, 2]).map((axis) => millimetresIn(name, words[axis]));
  if (units.some((unit) => unit !== 1)) notes.push(CONVERTED_NOTE);
  return units as Vec3;
}

function placement(name: string, header: Header, axes: number[], notes: string[]): Affine {
  const numbers = (field: string): number[] => header.get(field)?.split(/\s+/).map(Number) ?? [];
  const directions = vectorsIn(header.get("spacedirections"));
  const isCell = (axis: number): boolean =>
    (header.get("centers") ?? header.get("centerings"))?.split(/\s+/)[axis] !== "node";
  // Old files give each axis its ends, or its start and its step, in place of a direction.
  const spacingOf = (axis: number): number =>
    numbers("spacings")[axis] ||
    (numbers("axismaxs")[axis] - numbers("axismins")[axis]) / (numbers("sizes")[axis] - Number(!isCell(axis)));
  if (axes.some((axis) => !directions[axis] && !spacingOf(axis))) notes.push(NO_SPACING_NOTE);
  const columns = axes.map((axis, k) => directions[axis] ?? [0, 0, 0].with(k, spacingOf(axis) || 1));
  const starts = axes.map((axis, k) => numbers("axismins")[axis] + (isCell(axis) ? columns[k][k] / 2 : 0) || 0);
  const [origin = starts] = vectorsIn(header.get("spaceorigin"));
  const space = header.get("space") ?? "";
  const isRight = /^(ras|right.anterior)/i.test(space);
  const isAnterior = /^[lr]as|anterior/i.test(space);
  if (!isAnterior && !/^(lps|left)/i.test(space)) notes.push(NO_FRAME_NOTE);
  if (isAnterior) notes.push(isRight ? RAS_NOTE : "Its coordinates were converted from LAS to LPS: y changed sign.");
  const toSpace = [0, 1, 2].flatMap((row) => [...columns.map((column) => column[row]), origin[row]]);
  return chain(
    toSpace,
    scaling(...unitsOf(name, header, axes, notes)),
    scaling(isRight ? -1 : 1, isAnterior ? -1 : 1, 1),
  );
}

/** Before Slicer 4.11, each segment had a layer to itself and the value 1. */
function segmentsIn(header: Header): Volume["named"] {
  return [...header].flatMap(([key, name]) => {
    const index = /^=segment(\d+)_name$/.exec(key)?.[1];
    const of = (property: string, otherwise: number): number =>
      Number(header.get(`=segment${index}_${property}`) ?? otherwise);
    const layer = of("layer", header.has(`=segment${index}_labelvalue`) ? 0 : Number(index));
    return index ? [{ name, value: of("labelvalue", 1), layer }] : [];
  });
}

function voxelsOf(data: Scanner, header: Header, sizes: number[]): Voxels {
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
  const { size } = SCALARS[type];
  const count = checkSizes(name, sizes, size);
  for (let left = Number(header.get("lineskip") ?? 0); left > 0 && !data.done; left--) data.nextLine();
  if (/^[at]/.test(encoding)) return new Float64Array(data.claim(count, "voxels", 2)).map(() => data.number());
  const rest = data.bytes.subarray(data.at);
  const bytes = encoding === "raw" ? rest : gunzip({ name, bytes: rest }, SCAN_LIMITS.byte);
  // A skip of −1 means that the voxels end where the file does.
  const skip = Number(header.get("byteskip") ?? 0);
  const start = Math.max(0, skip < 0 ? bytes.length - count * size : Math.floor(skip));
  return voxelsIn({ name, bytes: bytes.subarray(start) }, type, count, header.get("endian")?.toLowerCase() !== "big");
}

/** Of four axes, the one that is not in space. It is the first unless the header says otherwise. */
function listAxis(header: Header): number {
  const words = (field: string): string[] => header.get(field)?.split(/\s+/) ?? [];
  const signs = [
    vectorsIn(header.get("spacedirections")).findIndex((direction) => !direction),
    words("kinds").findIndex((kind) => !/^(domain|space|\?+|none)$/i.test(kind)),
    words("spacings").findIndex((spacing) => /nan/i.test(spacing)),
  ];
  return signs.find((axis) => axis >= 0) ?? 0;
}

export function readNrrd(file: NamedBytes, notes: string[], companions: Companions): Volume {
  const { name } = file;
  const scanner = new Scanner(file);
  const header = readHeader(scanner);
  const sizes = (header.get("sizes") ?? "0").split(/\s+/).map(Number);
  checkSizes(name, sizes);
  if (sizes.length !== 3 && sizes.length !== 4)
    throw new InputError(name, `It has ${sizes.length} dimensions.`, SAVE_AGAIN);
  const list = sizes.length === 4 ? listAxis(header) : 3;
  if (list % 3) throw new InputError(name, "Its layers lie between its axes of space.", SAVE_AGAIN);
  const axes = list === 0 ? [1, 2, 3] : [0, 1, 2];
  const detached = header.get("datafile");
  return {
    name,
    size: axes.map((axis) => sizes[axis]) as Vec3,
    layerCount: sizes[list] ?? 1,
    voxels: voxelsOf(detached ? new Scanner(detachedVoxels(name, detached, companions)) : scanner, header, sizes),
    isInterleaved: list === 0,
    toWorld: placement(name, header, axes, notes),
    named: segmentsIn(header),
    description: header.get("sampleunits"),
  };
}
