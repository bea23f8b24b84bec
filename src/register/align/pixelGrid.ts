// A surface that was contoured from a scan keeps its vertices near the pixels' grid, even once it is smoothed and
// decimated. Along two of the scan's axes, their density then has a spectral line at the pixel's size.

import { boundingBox, gatherPoints } from "../../geometry/points.ts";
import { cosineAndSine } from "../../geometry/portable.ts";
import { flagsAt, indicesWhere } from "../../mesh/mesh.ts";
import type { Target } from "../scene/target.ts";

/** Along the longest side. */
const BINS = 2048;
/** In cycles over the longest side. Fewer are the organ's shape. */
const CYCLES = { least: 12, most: BINS / 4, step: 0.5 };
/** Decimation makes edges up to this many pixels long before the line is lost. */
const LONGEST_EDGE = 3;
/** A line is measured against the median of this many frequencies on each side, since a flat face raises them all. */
const NEIGHBOURS = 30;
/** The least power of two axes' lines, where noise gives 1 each. An oblique grid may put a line on one axis alone. */
const LINES = { each: 4, together: 15 };

/** The power of the points' density along one axis, at `count` frequencies, over what noise would give there. */
function linesAlong(
  points: Float64Array,
  axis: number,
  low: number,
  side: number,
  bin: number,
  count: number,
): Float64Array {
  const density = new Float64Array(Math.floor(side / bin) + 1);
  let noise = 0;
  for (let at = axis; at < points.length; at += 3) {
    // The weight falls to nothing at the ends, whose steps would ring at every frequency.
    const share = (points[at] - low) / side;
    const weight = 4 * share * (1 - share);
    density[Math.floor((points[at] - low) / bin)] += weight;
    noise += weight * weight;
  }
  const powers = new Float64Array(count).map((_, i) => {
    // Goertzel's recurrence.
    const twice = 2 * cosineAndSine((2 * Math.PI * (CYCLES.least + i * CYCLES.step)) / BINS)[0];
    let last = 0;
    let before = 0;
    for (let b = 0; b < density.length; b++) {
      const next = density[b] + twice * last - before;
      before = last;
      last = next;
    }
    return last * last + before * before - twice * last * before;
  });
  return powers.map((power, i) => {
    const around = powers.slice(Math.max(0, i - NEIGHBOURS), i + NEIGHBOURS).sort();
    return power / Math.max(noise, around[around.length >> 1] / Math.LN2);
  });
}

/** Whether the vertices show square pixels along two of the file's axes. One that was turned since seldom does. */
export function showsPixels({ tree, measures }: Target): boolean {
  const points = gatherPoints(tree.positions, indicesWhere(flagsAt(tree.triangles, tree.positions.length / 3)));
  const { min, max } = boundingBox(points);
  const sides = max.map((high, axis) => high - min[axis]);
  const longest = Math.max(...sides);
  const edge = Math.sqrt((2 * measures.area) / tree.order.length);
  const count = Math.floor((Math.min(CYCLES.most, (LONGEST_EDGE * longest) / edge) - CYCLES.least) / CYCLES.step);
  if (!(count > 0) || sides.includes(0)) return false;
  const [x, y, z] = sides.map((side, axis) => linesAlong(points, axis, min[axis], side, longest / BINS, count));
  return x.some((_, i) => {
    const [first, second] = [x[i], y[i], z[i]].sort((a, b) => b - a);
    return second > LINES.each && first + second > LINES.together;
  });
}
