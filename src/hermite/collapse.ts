import { power } from "../geometry/portable.ts";
import { indexAlong } from "./basis.ts";

/** Of the element's size. What a file states as zero may carry this much rounding. */
const VANISHED = 1e-9;

/**
 * Where a volume element is collapsed: entry 3 × direction + axis has bit 0 set if the tangent along `direction`
 * vanishes on the whole face ξ_axis = 0, and bit 1 if it does on ξ_axis = 1. `x` has the element's 64 coefficients.
 */
export function collapsesOf(x: Float64Array): Uint8Array {
  const sizeOf = (slot: number, direction: number): number => {
    const index = indexAlong(slot, direction);
    const from = 3 * (slot - index * power(4, direction));
    let size = 0;
    for (let k = 0; k < 3; k++) size += Math.abs(x[3 * slot + k] - (index & 1 ? 0 : x[from + k]));
    return size;
  };
  // Per direction and face, how much the element changes along the direction there.
  const change = new Float64Array(18);
  for (let direction = 0; direction < 3; direction++) {
    for (let slot = 0; slot < 64; slot++) {
      const size = sizeOf(slot, direction);
      for (let axis = 0; axis < 3; axis++) {
        const index = indexAlong(slot, axis);
        if (!(index & 1)) change[6 * direction + 2 * axis + (index >> 1)] += size;
      }
    }
  }
  const least = VANISHED * Math.max(...change);
  return new Uint8Array(9).map((_, at) =>
    at % 4 === 0 ? 0 : Number(change[2 * at] <= least) + 2 * Number(change[2 * at + 1] <= least),
  );
}

/** Whether the face ξ_axis = `side` is a line or a point. */
export const isCollapsedFace = (collapses: Uint8Array, axis: number, side: number): boolean =>
  [0, 1, 2].some((direction) => collapses[3 * direction + axis] & (1 << side));
