import { createHash } from "node:crypto";
import { deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, it } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { gunzip, unpacking, unpackZlib, unzip } from "../../src/io/bytes/archives.ts";
import { adler32, crc32, crc64, sha256 } from "../../src/io/bytes/checksums.ts";
import { unpackXz } from "../../src/io/bytes/xz.ts";
import { readFile } from "../../src/io/read.ts";

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");
const TEXT = Buffer.from(Array.from({ length: 12 }, (_, i) => `${i},${i * i},${7 * i}\n`).join(""));

it("agrees with the published check values, and with Node on any bytes", () => {
  const digits = Buffer.from("123456789");
  expect(crc32(digits)).toBe(0xcbf43926);
  expect(hex(crc64(digits).reverse())).toBe("995dc9bbdf1939fa");
  const agree = (bytes: Uint8Array) => {
    expect(crc32(bytes.subarray(5), crc32(bytes.subarray(0, 5)))).toBe(gzipSync(bytes).subarray(-8).readUInt32LE());
    expect(adler32(bytes)).toBe(deflateSync(bytes).subarray(-4).readUInt32BE());
    expect(hex(sha256(bytes))).toBe(createHash("sha256").update(bytes).digest("hex"));
  };
  fc.assert(fc.property(fc.uint8Array({ maxLength: 200, size: "max" }), agree), { seed: 1 });
  agree(new Uint8Array(100_000).fill(255));
});

const filled = (unpack: typeof unpackXz) => (bytes: Uint8Array) =>
  unpacking("a", () => {
    const out = new Uint8Array(TEXT.length);
    if (unpack(bytes, out) !== out.length) throw new RangeError("short");
    return out;
  });
const fromGzip = (bytes: Uint8Array) => gunzip({ name: "a", bytes });
const fromZip = (bytes: Uint8Array) => unzip({ name: "a", bytes })[0].bytes;
/** TEXT, as liblzma packs it with each check. */
const XZ = {
  crc32:
    "/Td6WFoAAAFpIt42AgAhARYAAAB0L+Wj4ABdAFBdABgLHQQUM1tavrzGuPrAdKE2G2tPwcIBo+4XCaGDlqsIDubHkXYCdILwHrFD/yf2TkIn4u1xEyU9NSnJc9EKLolowZOrFwZg0btnPvxpMg84AIE7RAYAAWhedyhxAZBCmQ0BAAAAAAFZWg==",
  crc64:
    "/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4ABdAFBdABgLHQQUM1tavrzGuPrAdKE2G2tPwcIBo+4XCaGDlqsIDubHkXYCdILwHrFD/yf2TkIn4u1xEyU9NSnJc9EKLolowZOrFwZg0btnPvxpMg84AGqGcosbtdQCAAFsXnPtHWUftvN9AQAAAAAEWVo=",
  sha256:
    "/Td6WFoAAArh+wyhAgAhARYAAAB0L+Wj4ABdAFBdABgLHQQUM1tavrzGuPrAdKE2G2tPwcIBo+4XCaGDlqsIDubHkXYCdILwHrFD/yf2TkIn4u1xEyU9NSnJc9EKLolowZOrFwZg0btnPvxpMg84AGGwv8mxU4x5pqGKaPSd24dgZ3cFJFCh5/3CaRKCRjkVAAGEAV4AAAAy08ZQtunfHAIAAAAAClla",
};

it.each([
  ["gzip", gzipSync(TEXT), fromGzip],
  ["stored gzip", gzipSync(TEXT, { level: 0 }), fromGzip],
  ["gzip of two members", Buffer.concat([TEXT.subarray(0, 40), TEXT.subarray(40)].map((p) => gzipSync(p))), fromGzip],
  ["zip", zipSync({ a: TEXT }), fromZip],
  ["stored zip", zipSync({ a: TEXT }, { level: 0 }), fromZip],
  ["zlib", deflateSync(TEXT), filled(unpackZlib)],
  ...Object.entries(XZ).map(([check, text]) => [`xz with ${check}`, Buffer.from(text, "base64"), filled(unpackXz)]),
] as [string, Uint8Array, typeof fromGzip][])(
  "never gives other data for %s with any one bit flipped",
  (_, packed, unpack) => {
    expect(hex(unpack(packed))).toBe(hex(TEXT));
    for (let bit = 0; bit < 8 * packed.length; bit++) {
      const flipped = Uint8Array.from(packed);
      flipped[bit >> 3] ^= 1 << (bit & 7);
      let unpacked: Uint8Array = TEXT;
      try {
        unpacked = unpack(flipped);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
      expect(hex(unpacked), `bit ${bit}`).toBe(hex(TEXT));
    }
  },
);

it("reads members of any size, as bgzip writes them", () => {
  const noise = (size: number) => Uint8Array.from({ length: size }, (_, i) => Math.imul(i, i * 2654435761) >>> 24);
  for (const sizes of [[70_000, 10, 0], [0, 5], ...Array.from({ length: 24 }, (_, i) => [32_735 + i, 40_000, 0])]) {
    const members = sizes.map(noise);
    const packed = Buffer.concat(members.map((member) => gzipSync(member, { level: 0 })));
    expect(Buffer.concat(members).equals(fromGzip(packed))).toBe(true);
  }
});

it("gives the file, the cause and the remedy as fields", () => {
  const bytes = gzipSync(TEXT, { level: 0 });
  bytes[15] ^= 1;
  const cause = "Its compressed data is cut off or damaged.";
  const remedy = "Export or copy the file again.";
  expect(() => readFile({ name: "a.csv.gz", bytes })).toThrow(
    expect.objectContaining({ file: "a.csv.gz", cause, remedy, message: `a.csv.gz: ${cause} ${remedy}` }),
  );
});
