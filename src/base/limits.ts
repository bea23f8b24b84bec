import { InputError } from "./errors.ts";
import { counted } from "./words.ts";

export const LIMITS = {
  element: 5_000_000,
  triangle: 20_000_000,
  /** Enough for that many quadratic bricks, or unwelded triangles. */
  point: 60_000_000,
  byte: 2 ** 30,
} as const;

/** Call before allocating for `count`. */
export function checkLimit(file: string, count: number, what: keyof typeof LIMITS): void {
  if (count <= LIMITS[what]) return;
  throw what === "byte"
    ? new InputError(file, "It is larger than 1 GB unpacked.", "Crop or coarsen it.")
    : new InputError(file, `It has more than the limit of ${counted(LIMITS[what], what)}.`, "Coarsen or split it.");
}
