import { InputError } from "../../base/errors.ts";
import { type Affine, chain, rotation, scaling, transformPoint, translation } from "../../geometry/affine.ts";
import { distance, length, type Vec3 } from "../../geometry/vec3.ts";
import { SCALARS, type ScalarName, viewOf } from "../bytes/binary.ts";
import { decodeText } from "../bytes/text.ts";
import { unescapeXml } from "../bytes/xml.ts";
import type { NamedBytes } from "../contents.ts";
import { checkClaim } from "../limits.ts";
import { CONVERTED_NOTE, RAS_NOTE, RAS_TO_LPS } from "../worldFrame.ts";
import { checkSizes, NO_SPACING_NOTE, type Volume, voxelsIn } from "./volume.ts";

type FieldName =
  "dim" | "datatype" | "pixdim" | "offset" | "scale" | "units" | "codes" | "quaternion" | "sform" | "description";

/** By the header's size, which is its first number: where each field lies in NIfTI-1 and NIfTI-2. */
const LAYOUTS: Record<number, Record<FieldName, [number, ScalarName]>> = {
  348: {
    dim: [40, "Int16"],
    datatype: [70, "Int16"],
    pixdim: [76, "Float32"],
    offset: [108, "Float32"],
    scale: [112, "Float32"],
    units: [123, "UInt8"],
    codes: [252, "Int16"],
    quaternion: [256, "Float32"],
    sform: [280, "Float32"],
    description: [148, "UInt8"],
  },
  540: {
    dim: [16, "Int64"],
    datatype: [12, "Int16"],
    pixdim: [104, "Float64"],
    offset: [168, "Int64"],
    scale: [176, "Float64"],
    units: [500, "Int32"],
    codes: [344, "Int32"],
    quaternion: [352, "Float64"],
    sform: [400, "Float64"],
    description: [240, "UInt8"],
  },
};

const DATA_TYPES: Record<number, ScalarName> = {
  2: "UInt8",
  4: "Int16",
  8: "Int32",
  16: "Float32",
  64: "Float64",
  256: "Int8",
  512: "UInt16",
  768: "UInt32",
  1024: "Int64",
  1280: "UInt64",
};

/** Millimetres in each unit code: metres are 1, and micrometres 3. */
const MILLIMETRES: Record<number, number> = { 1: 1000, 3: 0.001 };

export const isNifti = (bytes: Uint8Array): boolean =>
  /^n[+i]1\0$/.test(decodeText(bytes.subarray(344, 348))) || /^n[+i]2\0$/.test(decodeText(bytes.subarray(4, 8)));

type Header = (field: FieldName, count: number) => number[];

/** The sform before the qform. A file with neither declares no frame. */
function placement(header: Header, size: Vec3, notes: string[]): Affine {
  const [hasQform, hasSform] = header("codes", 2).map((code) => code > 0);
  const [handedness, ...spacing] = header("pixdim", 4);
  // A voxel's size has no sign: the qform alone says which way its axes run.
  const [dx, dy, dz] = spacing.map((step) => Math.abs(step) || 1);
  if (!hasSform && !spacing.every(Boolean)) notes.push(NO_SPACING_NOTE);
  const unit = MILLIMETRES[header("units", 1)[0] & 7] ?? 1;
  if (unit !== 1) notes.push(CONVERTED_NOTE);
  if (!hasQform && !hasSform) {
    notes.push("It gives no orientation, so its voxel axes were taken as LPS: check left and right.");
    return scaling(unit * dx, unit * dy, unit * dz);
  }
  notes.push(RAS_NOTE);
  const quaternion = header("quaternion", 6);
  const axis = quaternion.slice(0, 3) as Vec3;
  // Within rounding of a unit vector it is exactly half a turn, which the arcsine would miss by 0.03°.
  const turn = rotation(axis, length(axis) > 1 - 1e-7 ? Math.PI : 2 * Math.asin(length(axis)));
  const qform = chain(scaling(dx, dy, handedness < 0 ? -dz : dz), turn, translation(quaternion.slice(3) as Vec3));
  const sform = header("sform", 12);
  const apart = (corner: Vec3): number => distance(transformPoint(qform, corner), transformPoint(sform, corner));
  const corners = [[0, 0, 0] as Vec3, ...size.map((count, k) => [0, 0, 0].with(k, count) as Vec3)];
  if (hasQform && hasSform && corners.some((corner) => apart(corner) > Math.min(dx, dy, dz)))
    notes.push(
      "Its qform and its sform disagree. The sform was taken, but other programs may take the qform: check the place, and left and right.",
    );
  return chain(hasSform ? sform : qform, scaling(unit), RAS_TO_LPS);
}

/** From the label table that TotalSegmentator and Connectome Workbench keep in a header extension. */
function namesIn(extensions: string): Volume["named"] {
  const labels = extensions.matchAll(/<Label\s[^<>]*?Key="(\d+)"[^<>]*>(?:<!\[CDATA\[(.{0,200}?)\]\]>|([^<]*))/g);
  return Array.from(labels, ([, key, literal, text]) => ({
    layer: 0,
    value: Number(key),
    name: literal ?? unescapeXml(text),
  }));
}

function openHeader({ name, bytes }: NamedBytes): { header: Header; headerSize: number; isLittle: boolean } {
  const view = viewOf(bytes);
  const isLittle = view.getInt32(0, true) in LAYOUTS;
  const headerSize = view.getInt32(0, isLittle);
  checkClaim(name, headerSize, "bytes of header", 1, headerSize in LAYOUTS ? bytes.length : -1);
  const header: Header = (field, count) => {
    const [at, type] = LAYOUTS[headerSize][field];
    return Array.from({ length: count }, (_, k) => SCALARS[type].get(view, at + k * SCALARS[type].size, isLittle));
  };
  return { header, headerSize, isLittle };
}

/** It needs the header alone, so an image that is too large is refused before it is unpacked. */
export function checkNiftiSize(file: NamedBytes): { size: Vec3; count: number; type: ScalarName } {
  const { header } = openHeader(file);
  const [rank, ...dims] = header("dim", 8);
  const sizes = dims.map((size, axis) => (axis < rank ? size : 1));
  const type = DATA_TYPES[header("datatype", 1)[0]];
  if (!type) throw new InputError(file.name, "Its voxels are not plain numbers.", "Save the labels as whole numbers.");
  return { size: sizes.slice(0, 3) as Vec3, count: checkSizes(file.name, sizes, SCALARS[type].size), type };
}

export function readNifti(file: NamedBytes, notes: string[]): Volume {
  const { name, bytes } = file;
  const { header, headerSize, isLittle } = openHeader(file);
  if (bytes[headerSize === 348 ? 345 : 5] !== "+".charCodeAt(0))
    throw new InputError(name, "It is a header whose voxels are in another file.", "Save it as one .nii or .nii.gz.");
  const { size, count, type } = checkNiftiSize(file);
  const offset = Math.max(headerSize + 4, Math.floor(header("offset", 1)[0]) || 0);
  const [slope, intercept] = header("scale", 2);
  return {
    name,
    size,
    layerCount: count / (size[0] * size[1] * size[2]),
    voxels: voxelsIn({ name, bytes: bytes.subarray(offset) }, type, count, isLittle),
    toWorld: placement(header, size, notes),
    ...(slope !== 0 && Number.isFinite(slope) && { slope, intercept: intercept || 0 }),
    named: namesIn(new TextDecoder().decode(bytes.subarray(headerSize, offset))),
    description: String.fromCharCode(...header("description", 80)),
  };
}
