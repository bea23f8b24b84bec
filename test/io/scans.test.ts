import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync, zipSync, zlibSync } from "fflate";
import { describe, expect, it } from "vitest";
import { transformPoint } from "../../src/geometry/affine.ts";
import { concatBytes } from "../../src/io/bytes/lists.ts";
import { readScan } from "../../src/io/readScan.ts";
import { ScanSampler } from "../../src/mesh/scan.ts";
import { ctSlice, dicomFile, SECRETS, type Tags } from "../support/dicom.ts";
import { dataPath, hasSharedData } from "../support/sharedData.ts";
import { errorFor, expectClose, file, readOne } from "./support.ts";

const shared = (path: string) => ({ name: path, bytes: readFileSync(dataPath(`ct/${path}`)) });
const folder = (path: string) => readdirSync(dataPath(`ct/${path}`)).map((name) => shared(`${path}/${name}`));

describe("DICOM", () => {
  const ramp = (z: number, more?: Tags) => ctSlice([10, 20, z], 4, (x, y) => x + 10 * y + 100 * z, more);

  it("orders slices by place, at uneven steps, from a zip with copies in it, and keeps nothing of the patient", async () => {
    const slices = [5, 0, 1, 2, 1].map((z) => ramp(z));
    const zip = zipSync(Object.fromEntries(slices.map(({ name, bytes }, i) => [`${i}/${name}`, bytes])));
    const scan = await readScan([{ name: "export.zip", bytes: zip }]);
    expect(scan.size).toEqual([4, 4, 4]);
    expect(new ScanSampler(scan).at([11.5, 22, 3.5])).toBeCloseTo(371.5, 9);
    expect(SECRETS.filter((secret) => JSON.stringify(scan).includes(secret))).toEqual([]);
  });

  it("rescales each slice by its own line, and takes padding for no value", async () => {
    const scaled = (z: number, slope: string) =>
      ramp(z, { x00281052: ["DS", "-1000"], x00281053: ["DS", slope], x00280120: ["SS", 0] });
    const sampler = new ScanSampler(await readScan([scaled(0, "1"), scaled(1, "0.5")]));
    expect([sampler.at([11, 20, 0]), sampler.at([12, 20, 1]), sampler.at([10, 20, 0])]).toEqual([
      -999,
      -949,
      Number.NaN,
    ]);
  });

  it("passes over a scout, and asks which of two series is meant", async () => {
    const scout = ramp(0, {
      x00200037: ["DS", "1\\0\\0\\0\\0\\-1"],
      x00080008: ["CS", "ORIGINAL\\PRIMARY\\LOCALIZER"],
    });
    const first = [0, 1, 2].map((z) => ramp(z));
    const second = [0, 2].map((z) => ramp(z, { x0020000e: ["UI", "1.2.3"] }));
    expect((await readScan([scout, ...first])).size).toEqual([4, 4, 3]);
    await expect(readScan([...second, ...first])).rejects.toThrow(/2 series.*1 \(.*3 slices.*2 \(.*2 slices/);
    expect((await readScan([...first, ...second], { series: 2 })).size).toEqual([4, 4, 2]);
  });

  it("refuses a slice that is cut off", async () => {
    const { name, bytes } = ramp(1);
    await expect(readScan([ramp(0), { name, bytes: bytes.subarray(0, -8) }])).rejects.toThrow(/cut off/);
  });

  it("reads segments that overlap, from frames of bits that skip a slice", () => {
    const frame = (segment: number, z: number): Tags => ({
      x00209113: ["SQ", [{ x00200032: ["DS", `0\\0\\${z}`] }]],
      x0062000a: ["SQ", [{ x0062000b: ["US", segment] }]],
    });
    const { labelMap } = readOne(
      "labelMap",
      dicomFile("seg.dcm", {
        x00080060: ["CS", "SEG"],
        x00200037: ["DS", "1\\0\\0\\0\\1\\0"],
        x00280010: ["US", 3],
        x00280011: ["US", 3],
        x00280030: ["DS", "1\\1"],
        x00280100: ["US", 1],
        x00620002: [
          "SQ",
          ["Femur", "Head"].map((label, i): Tags => ({ x00620004: ["US", i + 1], x00620005: ["LO", label] })),
        ],
        x52009230: ["SQ", [frame(1, 0), frame(1, 2), frame(2, 2), frame(2, 6)]],
        x7fe00010: ["OB", Uint8Array.of(255, 255, 255, 255, 15, 0)],
      }),
    );
    expect(labelMap.size).toEqual([3, 3, 4]);
    expect(labelMap.labels.map(({ name, layer, voxelCount }) => [name, layer, voxelCount])).toEqual([
      ["Femur", 0, 18],
      ["Head", 1, 18],
    ]);
  });
});

describe("images", () => {
  const values = new Uint8Array(Int16Array.from({ length: 8 }, (_, i) => 100 * i - 300).buffer);
  const meta = (more: string) =>
    `NDims = 3\nDimSize = 2 2 2\nElementType = MET_SHORT\nElementSpacing = 1 2 3\nOffset = 10 20 30\nTransformMatrix = 0 1 0 -1 0 0 0 0 1\n${more}\n`;

  it("reads MetaImage, packed or with its voxels apart", async () => {
    const packed = concatBytes([
      file("", meta("CompressedData = True\nElementDataFile = LOCAL")).bytes,
      zlibSync(values),
    ]);
    const pair = [file("ct.mhd", meta("ElementDataFile = ct.raw")), { name: "ct.raw", bytes: values }];
    for (const files of [[{ name: "ct.mha", bytes: packed }], pair])
      expect(new ScanSampler(await readScan(files)).at([8, 21, 30])).toBe(0);
  });

  it("refuses an image that is too large by its header alone", async () => {
    const header = file("big.nrrd", "NRRD0004\ntype: short\nsizes: 1024 1024 1024\nencoding: raw\n\n");
    await expect(readScan([header])).rejects.toThrow(/limit of 1,000,000,000 voxels/);
    await expect(readScan([{ name: "ct.tif", bytes: gzipSync(values) }])).rejects.toThrow(/TIFF/);
  });

  it("names a format that it does not read", () => {
    expect(errorFor(file("femur.dat", "ISO-10303-21;\nHEADER;\n1,2,3\n"))).toMatch(/STEP model.*STL/);
  });
});

describe.skipIf(!hasSharedData)("real DICOM files", () => {
  const expected = () => JSON.parse(readFileSync(dataPath("ct/dicom/expected.json"), "utf8"));
  const hashOf = (voxels: ArrayBufferView) =>
    createHash("sha256")
      .update(voxels as Uint8Array)
      .digest("hex");

  it("gives the same values in all nine encodings", async () => {
    const truth = expected()["syntaxes (all nine files)"];
    const files = folder("dicom/syntaxes");
    expect(files).toHaveLength(9);
    for (const one of files) {
      const scan = await readScan([one]);
      expect(hashOf(scan.voxels), one.name).toBe(truth.sha256StoredInt16LE);
      expect(new ScanSampler(scan).atGrid(256, 256, 0)).toBe(truth.huAtRow256Col256);
      expectClose(transformPoint(scan.toWorld, [0, 0, 0]), truth.positionLps, 1e-6);
    }
  });

  it("puts each slice of a tilted series in its place", async () => {
    const scan = await readScan(folder("dicom/tilted").reverse());
    Object.values<{
      positionLps: number[];
      orientation: number[];
      spacing: number[];
      huAtRow256Col256: number;
      sha256StoredInt16LE: string;
    }>(expected().tilted).forEach(({ positionLps, orientation, spacing, ...truth }, k) => {
      const middle = positionLps.map((x, axis) => x + 256 * spacing[0] * (orientation[axis] + orientation[3 + axis]));
      expect(new ScanSampler(scan).at(middle as [number, number, number])).toBeCloseTo(truth.huAtRow256Col256, 3);
      expect(hashOf(scan.voxels.subarray(k * 512 * 512, (k + 1) * 512 * 512))).toBe(truth.sha256StoredInt16LE);
    });
  });

  it("reads a segmentation as its NRRD, and the scan beside it", async () => {
    const [dicom, nrrd] = ["liver.dcm", "liver_seg.nrrd"].map(
      (name) => readOne("labelMap", shared(`dicom/seg/${name}`)).labelMap,
    );
    expect(hashOf(dicom.layers[0])).toBe(hashOf(nrrd.layers[0]));
    expectClose(dicom.toWorld, nrrd.toWorld, 1e-3);
    expectClose((await readScan(folder("dicom/seg"))).toWorld, nrrd.toWorld, 1e-3);
  });
});
