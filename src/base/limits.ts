import { InputError } from "./errors.ts";
import { counted } from "./words.ts";

export const LIMITS = {
  element: 5_000_000,
  triangle: 20_000_000,
  /** Enough for that many quadratic bricks, or unwelded triangles. */
  point: 60_000_000,
  byte: 2 ** 30,
} as const;

/** A whole-body CT of 512 × 512 × 3,000 has 786 million voxels, of two bytes each. */
export const SCAN_LIMITS = { voxel: 1e9, byte: 2e9 } as const;

/** Call before allocating for `count` bytes, of which there may be `most`. */
export function checkBytes(file: string, count: number, most: number): void {
  if (count > most)
    throw new InputError(file, `It is larger than ${Math.round(most / 1e9)} GB unpacked.`, "Crop or coarsen it.");
}

/** Call before allocating for `count`. */
export function checkLimit(file: string, count: number, what: keyof typeof LIMITS): void {
  if (what === "byte") checkBytes(file, count, LIMITS.byte);
  else if (count > LIMITS[what])
    throw new InputError(file, `It has more than the limit of ${counted(LIMITS[what], what)}.`, "Coarsen or split it.");
}
