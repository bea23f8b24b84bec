// A frame's pixels, from whichever encoding its file is in.
import dicomParser from "dicom-parser";
import { InputError } from "../../base/errors.ts";
import { unpacking } from "../bytes/archives.ts";
import { viewOf } from "../bytes/binary.ts";
import { voxelsIn } from "../images/volume.ts";
import { checkClaim } from "../limits.ts";
import { type DicomFile, type Frame, TAG } from "./dataSet.ts";
import { decodeLosslessJpeg } from "./losslessJpeg.ts";

/** Gives one number for each pixel. Bits past those that are stored may be anything. */
export type Decode = (packed: Uint8Array, width: number, height: number) => ArrayLike<number>;

const SAVE_PLAIN = "Export the series uncompressed, or save it from 3D Slicer as NIfTI or NRRD.";

/** What follows the root that all the standard's transfer syntaxes share. */
const syntaxOf = ({ data }: DicomFile): string =>
  (data.string(TAG.transferSyntax) ?? "").replace(/^1\.2\.840\.10008\.1\.2\.?/, "");

/** PackBits, with a segment for each byte of a pixel, the highest first (PS3.5, annex G). */
const decodeRle: Decode = (packed, width, height) => {
  const view = viewOf(packed);
  const pixels = new Int32Array(width * height);
  for (let segment = 0; segment < Math.min(4, view.getUint32(0, true)); segment++) {
    let at = view.getUint32(4 + 4 * segment, true);
    for (let i = 0; i < pixels.length; ) {
      const run = view.getInt8(at++);
      if (run === -128) continue;
      for (let left = Math.abs(run) + 1; left > 0; left--, i++)
        pixels[i] = (pixels[i] << 8) | view.getUint8(run < 0 ? at : at++);
      if (run < 0) at++;
    }
  }
  return pixels;
};

const BUILT_IN = new Map<string, Decode>([
  ["5", decodeRle],
  ["4.57", decodeLosslessJpeg],
  ["4.70", decodeLosslessJpeg],
]);

interface Codec {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8Array;
  delete(): void;
}

function decoderOf(Decoder: unknown): Decode {
  return (packed, width, height) => {
    const codec = new (Decoder as new () => Codec)();
    try {
      codec.getEncodedBuffer(packed.length).set(packed);
      codec.decode();
      const bytes = new Uint8Array(codec.getDecodedBuffer());
      return bytes.length === width * height ? bytes : new Uint16Array(bytes.buffer);
    } finally {
      codec.delete();
    }
  };
}

const QUIET = { print: (): void => {}, printErr: (): void => {} };
let jpegLs: Promise<Decode> | undefined;
let jpeg2000: Promise<Decode> | undefined;

/**
 * The codec that a file needs, if it is one of the two large ones. These are their builds in plain JavaScript, which
 * fetch nothing and need no leave from the page's policy.
 */
export function loadCodec(file: DicomFile): Promise<Decode> | undefined {
  if (/^4\.8[01]$/.test(syntaxOf(file))) {
    jpegLs ??= import("@cornerstonejs/codec-charls/decode").then(async ({ default: load }) =>
      decoderOf((await load({ ...QUIET })).JpegLSDecoder),
    );
    return jpegLs;
  }
  if (!/^4\.(9[01]|20[123])$/.test(syntaxOf(file))) return undefined;
  jpeg2000 ??= import("@cornerstonejs/codec-openjpeg/decode").then(async ({ default: load }) =>
    decoderOf((await load({ ...QUIET })).J2KDecoder),
  );
  return jpeg2000;
}

function packedFrame({ file: { data }, index }: Frame): Uint8Array {
  const element = data.elements[TAG.pixels];
  const fragments = element.fragments?.length ?? 0;
  const frames = data.intString(TAG.frameCount) ?? 1;
  if (frames === 1) return dicomParser.readEncapsulatedPixelDataFromFragments(data, element, 0, fragments);
  if (frames === fragments) return dicomParser.readEncapsulatedPixelDataFromFragments(data, element, index, 1);
  const offsets = element.basicOffsetTable?.length ? undefined : dicomParser.createJPEGBasicOffsetTable(data, element);
  return dicomParser.readEncapsulatedImageFrame(data, element, index, offsets);
}

function plainFrame({ file, index, width, height }: Frame, bits: number): ArrayLike<number> {
  const { dataOffset, length } = file.data.elements[TAG.pixels];
  const bytes = file.data.byteArray.subarray(dataOffset, dataOffset + length);
  const count = width * height;
  checkClaim(file.name, (index + 1) * count, "pixels", bits / 8, bytes.length);
  if (bits === 1) {
    // Frames of single bits follow each other without a break, so one may begin inside a byte.
    const pixels = new Uint8Array(count);
    const first = Math.floor((index * count) / 8);
    for (let i = 0, bit = (index * count) % 8; i < count; i++, bit++)
      pixels[i] = (bytes[first + (bit >> 3)] >> (bit & 7)) & 1;
    return pixels;
  }
  const own = { name: file.name, bytes: bytes.subarray((index * count * bits) / 8) };
  return voxelsIn(own, bits === 8 ? "UInt8" : bits === 16 ? "UInt16" : "UInt32", count, syntaxOf(file) !== "2");
}

/** The stored values, by rows. `codec` is what `loadCodec` gave for the frame's file. */
export function pixelsOf(frame: Frame, codec?: Decode): Int32Array {
  const { file, width, height } = frame;
  const { name, data } = file;
  const bits = data.uint16(TAG.bitsAllocated) ?? 16;
  if ((data.uint16(TAG.samples) ?? 1) !== 1 || ![1, 8, 16, 32].includes(bits))
    throw new InputError(
      name,
      "It is a DICOM picture in colour, not a slice of a scan.",
      "Export the CT series itself.",
    );
  const decode = codec ?? BUILT_IN.get(syntaxOf(file));
  const isPacked = data.elements[TAG.pixels].encapsulatedPixelData;
  if (isPacked && !decode) {
    const encoding = /^4\.5/.test(syntaxOf(file)) ? "lossy JPEG" : data.string(TAG.transferSyntax);
    throw new InputError(name, `Its DICOM pixels are encoded as ${encoding}, which cannot be read.`, SAVE_PLAIN);
  }
  const raw =
    isPacked && decode ? unpacking(name, () => decode(packedFrame(frame), width, height)) : plainFrame(frame, bits);
  checkClaim(name, width * height, "pixels", 1, raw.length);
  const stored = data.uint16(TAG.bitsStored) || bits;
  const above = 31 - Math.max(stored - 1, isPacked ? 0 : (data.uint16(TAG.highBit) ?? 0));
  const isSigned = data.uint16(TAG.isSigned) === 1;
  const pixels = new Int32Array(width * height);
  for (let i = 0; i < pixels.length; i++)
    pixels[i] = isSigned ? (raw[i] << above) >> (32 - stored) : (raw[i] << above) >>> (32 - stored);
  return pixels;
}
