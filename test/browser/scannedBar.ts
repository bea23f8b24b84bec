// A tapered bar, and its label map in a scan of 40 × 40 × 58 mm.
import { zipSync } from "fflate";
import { translation } from "../../src/geometry/affine.ts";
import type { NamedBytes } from "../../src/io/contents.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { file, writtenText } from "../io/support.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { scanOf, segmentationOf } from "../support/scans.ts";

const grid = gridMesh("hex8", 4);
const bar = {
  ...grid,
  positions: grid.positions.map(
    (x, i, all) => 5 + x * [7 - 0.4 * all[i + 2], 4 + 0.4 * all[i - 1], 10 + 0.4 * all[i - 1]][i % 3],
  ),
};
export const ATLAS = file("bar.inp", writtenText(bar, "bar.inp"));
export const LABELS = {
  name: "bar.seg.nrrd",
  bytes: segmentationOf(
    skinSurface(bar),
    scanOf([40, 40, 58], translation([0, 0, 0]), () => 0),
  ),
};
export const HEIGHTS = Array.from({ length: 29 }, (_, k) => 2 * k);
export const density = (x: number) => 200 + 20 * x;

export const zipped = (slices: NamedBytes[]) => ({
  name: "ct.zip",
  bytes: zipSync(Object.fromEntries(slices.map(({ bytes }, i) => [`${i}.dcm`, bytes]))),
});
