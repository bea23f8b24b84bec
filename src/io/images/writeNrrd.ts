import type { Scan } from "../../mesh/scan.ts";
import { bytesOf } from "../bytes/binary.ts";
import { concatBytes } from "../bytes/lists.ts";
import { encodeText } from "../bytes/text.ts";

/** Of an image on an even grid, whose voxels are its values and fit in 16 bits. `more` are further lines of the header. */
export function writeNrrd(
  { size, toWorld, voxels }: Pick<Scan, "size" | "toWorld" | "voxels">,
  ...more: string[]
): Uint8Array {
  const [x, y, z, origin] = [0, 1, 2, 3].map((column) => `(${[0, 4, 8].map((row) => toWorld[row + column]).join()})`);
  const header = [
    "NRRD0004",
    "type: short",
    "dimension: 3",
    "space: left-posterior-superior",
    `sizes: ${size.join(" ")}`,
    `space directions: ${x} ${y} ${z}`,
    `space origin: ${origin}`,
    "endian: little",
    "encoding: raw",
    ...more,
  ];
  return concatBytes([encodeText(`${header.join("\n")}\n\n`), bytesOf(new Int16Array(voxels))]);
}
