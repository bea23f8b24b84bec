import type { Stretch } from "./stretch.ts";

/** The surface is pooled into this many cells of equal area, and a patch is the cells nearest to one of them. */
const CELLS = 600;
/** A patch has this share of the area: about a femoral head's half. */
const PATCH_SHARE = 0.03;
const CENTRE_STRIDE = 3;

export interface LocalStretch {
  /** The RMS stretch of the worst patch, and of the median one. */
  worst: number;
  usual: number;
  /** The most stretched triangle in the middle of the worst patch. */
  triangle: number;
}

/** Fills `least` with the smallest of `values`, in order, and returns its last. */
function lastOfLeast(values: Float64Array, least: Float64Array): number {
  const last = least.fill(Infinity).length - 1;
  for (let i = 0; i < values.length; i++) {
    if (!(values[i] < least[last])) continue;
    let at = last;
    for (; at > 0 && least[at - 1] > values[i]; at--) least[at] = least[at - 1];
    least[at] = values[i];
  }
  return least[last];
}

/** Finds the place that is stretched most. `rest` has 3 per vertex; neighbouring triangles follow each other in `order`. */
export function measureLocalStretch(
  { values, areas }: Stretch,
  rest: Float64Array,
  triangles: Uint32Array,
  order: Int32Array,
): LocalStretch {
  const total = areas.reduce((sum, area) => sum + area, 0);
  const cellArea = new Float64Array(CELLS);
  const squares = new Float64Array(CELLS);
  const peak = new Int32Array(CELLS).fill(-1);
  let covered = 0;
  for (const t of order) {
    if (areas[t] === 0) continue;
    const cell = Math.min(Math.floor((CELLS * covered) / total), CELLS - 1);
    covered += areas[t];
    cellArea[cell] += areas[t];
    squares[cell] += areas[t] * values[t] * values[t];
    if (peak[cell] < 0 || values[t] > values[peak[cell]]) peak[cell] = t;
  }
  const cells = [...peak.keys()].filter((cell) => peak[cell] >= 0);
  const places = Float64Array.from(
    { length: 3 * cells.length },
    (_, at) => rest[3 * triangles[3 * peak[cells[(at / 3) | 0]]] + (at % 3)],
  );
  const gaps = new Float64Array(cells.length);
  const nearest = new Float64Array(Math.floor(PATCH_SHARE * gaps.length) + 1);
  const patches: { rms: number; triangle: number }[] = [];
  for (let centre = 0; centre < cells.length; centre += CENTRE_STRIDE) {
    for (let i = 0; i < gaps.length; i++) {
      const x = places[3 * i] - places[3 * centre];
      const y = places[3 * i + 1] - places[3 * centre + 1];
      const z = places[3 * i + 2] - places[3 * centre + 2];
      gaps[i] = x * x + y * y + z * z;
    }
    const limit = lastOfLeast(gaps, nearest);
    let area = 0;
    let sum = 0;
    for (let i = 0; i < gaps.length; i++) {
      if (gaps[i] > limit) continue;
      area += cellArea[cells[i]];
      sum += squares[cells[i]];
    }
    patches.push({ rms: Math.sqrt(sum / area), triangle: peak[cells[centre]] });
  }
  patches.sort((a, b) => a.rms - b.rms);
  const worst = patches.at(-1);
  return { worst: worst?.rms ?? 0, usual: patches[patches.length >> 1]?.rms ?? 0, triangle: worst?.triangle ?? 0 };
}
