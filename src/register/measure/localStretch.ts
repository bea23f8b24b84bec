import { kernels } from "../../base/kernels.ts";
import type { Stretch } from "./stretch.ts";

export interface LocalStretch {
  /** The RMS stretch of the worst patch, and of the median one. */
  worst: number;
  usual: number;
  /** The most stretched triangle in the middle of the worst patch. */
  triangle: number;
}

/** Finds the place that is stretched most. `rest` has 3 per vertex; neighbouring triangles follow each other in `order`. */
export function measureLocalStretch(
  { values, areas }: Stretch,
  rest: Float64Array,
  triangles: Uint32Array,
  order: Int32Array,
): LocalStretch {
  const found = kernels.stretchOfPatches(values, areas, rest, triangles, order);
  const patches = Array.from({ length: found.length / 2 }, (_, i) => ({
    rms: found[2 * i],
    triangle: found[2 * i + 1],
  }));
  patches.sort((a, b) => a.rms - b.rms);
  const worst = patches.at(-1);
  return { worst: worst?.rms ?? 0, usual: patches[patches.length >> 1]?.rms ?? 0, triangle: worst?.triangle ?? 0 };
}
