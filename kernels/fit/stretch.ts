import { Bytes, Floats, floats, Indices, Ints, minusOnes, shortened, Written } from "../arrays";
import { greater, logarithm, squaredDistance } from "../numbers";

/** A triangle that is crushed flat counts as stretched by this factor, so that one of them cannot outweigh the rest. */
const MOST_STRETCH: f64 = 20;

const before: Floats = [0, 0, 0];
const after: Floats = [0, 0, 0];

/** Writes the dot products uu, uv and vv of a triangle's two edges from its first vertex. */
function firstFundamentalForm(points: Floats, triangles: Indices, triangle: i32, out: Floats): void {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  out[0] = out[1] = out[2] = 0;
  for (let k = 0; k < 3; k++) {
    const u = points[b + k] - points[a + k];
    const v = points[c + k] - points[a + k];
    out[0] += u * u;
    out[1] += u * v;
    out[2] += v * v;
  }
}

/**
 * Fills a `Stretch` and returns its `rms`. The squared principal stretches are the eigenvalues of G⁻¹ g, for the first
 * fundamental forms G at `rest` and g `now`. Unless `counted` is empty, it must flag all of a triangle's vertices.
 */
export function measureStretch(
  rest: Floats,
  now: Floats,
  triangles: Indices,
  counted: Bytes,
  values: Written<Floats>,
  areas: Written<Floats>,
): f64 {
  // Per triangle, the mean and half the difference of its two log stretches.
  const growth = floats(areas.length);
  const shear = floats(areas.length);
  let total: f64 = 0;
  let meanGrowth: f64 = 0;
  for (let t = 0; t < areas.length; t++) {
    if (
      counted.length &&
      !(counted[triangles[3 * t]] && counted[triangles[3 * t + 1]] && counted[triangles[3 * t + 2]])
    )
      continue;
    firstFundamentalForm(rest, triangles, t, before);
    firstFundamentalForm(now, triangles, t, after);
    const squaredArea = before[0] * before[2] - before[1] * before[1];
    const halfTrace = (before[2] * after[0] - 2 * before[1] * after[1] + before[0] * after[2]) / (2 * squaredArea);
    if (!(squaredArea > 0 && halfTrace > 0)) continue;
    const product = (after[0] * after[2] - after[1] * after[1]) / squaredArea;
    const larger = halfTrace + sqrt(greater(halfTrace * halfTrace - product, 0));
    const smaller = greater(product / larger, larger / (MOST_STRETCH * MOST_STRETCH));
    areas[t] = sqrt(squaredArea) / 2;
    growth[t] = logarithm(larger * smaller) / 4;
    shear[t] = logarithm(larger / smaller) / 4;
    total += areas[t];
    meanGrowth += areas[t] * growth[t];
  }
  meanGrowth /= total;
  let squares: f64 = 0;
  for (let t = 0; t < areas.length; t++) {
    if (areas[t] === 0) continue;
    const squared = (growth[t] - meanGrowth) * (growth[t] - meanGrowth) + shear[t] * shear[t];
    values[t] = sqrt(squared);
    squares += areas[t] * squared;
  }
  return total > 0 ? sqrt(squares / total) : 0;
}

/** The surface is pooled into this many cells of equal area, and a patch is the cells nearest to one of them. */
const CELLS = 600;
/** A patch has this share of the area: about a femoral head's half. */
const PATCH_SHARE: f64 = 0.03;
const CENTRE_STRIDE = 3;

/** Fills `least` with the smallest of `values`, in order, and returns its last. */
function lastOfLeast(values: Floats, least: Floats): f64 {
  const last = least.length - 1;
  for (let at = 0; at <= last; at++) least[at] = Infinity;
  for (let i = 0; i < values.length; i++) {
    if (!(values[i] < least[last])) continue;
    let at = last;
    for (; at > 0 && least[at - 1] > values[i]; at--) least[at] = least[at - 1];
    least[at] = values[i];
  }
  return least[last];
}

/**
 * 2 per patch: its RMS stretch, and the most stretched triangle in its middle.
 * Neighbouring triangles follow each other in `order`.
 */
export function stretchOfPatches(values: Floats, areas: Floats, rest: Floats, triangles: Indices, order: Ints): Floats {
  let total: f64 = 0;
  for (let t = 0; t < areas.length; t++) total += areas[t];
  const cellArea = floats(CELLS);
  const squares = floats(CELLS);
  const peak = minusOnes(CELLS);
  let covered: f64 = 0;
  let cells = 0;
  for (let i = 0, last = -1; i < order.length; i++) {
    const t = order[i];
    if (areas[t] === 0) continue;
    const due = min(i32((f64(CELLS) * covered) / total), CELLS - 1);
    if (due > last) cells++;
    last = due;
    covered += areas[t];
    cellArea[cells - 1] += areas[t];
    squares[cells - 1] += areas[t] * values[t] * values[t];
    if (peak[cells - 1] < 0 || values[t] > values[peak[cells - 1]]) peak[cells - 1] = t;
  }
  const gaps = floats(cells);
  const nearest = floats(i32(PATCH_SHARE * f64(cells)) + 1);
  const patches = floats(2 * cells);
  let count = 0;
  for (let centre = 0; centre < cells; centre += CENTRE_STRIDE) {
    for (let i = 0; i < cells; i++)
      gaps[i] = squaredDistance(rest, triangles[3 * peak[i]], triangles[3 * peak[centre]]);
    const limit = lastOfLeast(gaps, nearest);
    let area: f64 = 0;
    let sum: f64 = 0;
    for (let i = 0; i < cells; i++) {
      if (gaps[i] > limit) continue;
      area += cellArea[i];
      sum += squares[i];
    }
    patches[count++] = sqrt(sum / area);
    patches[count++] = peak[centre];
  }
  return shortened(patches, count);
}

/** Over the `edges` between `outer` nodes: the RMS of their log stretch less its mean, and a node of the worst. */
export function measureStrain(edges: Indices, outer: Bytes, rest: Floats, now: Floats): Floats {
  const stretches = floats(edges.length / 2);
  let count = 0;
  let mean: f64 = 0;
  for (let i = 0; i < edges.length; i += 2) {
    const a = edges[i];
    const b = edges[i + 1];
    if (!outer[a] || !outer[b]) continue;
    stretches[count] = logarithm(squaredDistance(now, a, b) / squaredDistance(rest, a, b)) / 2;
    if (!isFinite(stretches[count])) continue;
    mean += stretches[count];
    edges[count++] = a;
  }
  mean /= f64(count);
  let squares: f64 = 0;
  let worst = 0;
  for (let i = 0; i < count; i++) {
    squares += (stretches[i] - mean) * (stretches[i] - mean);
    if (abs(stretches[i] - mean) > abs(stretches[worst] - mean)) worst = i;
  }
  const strain = floats(2);
  strain[0] = sqrt(squares / f64(count));
  strain[1] = count ? edges[worst] : 0;
  return strain;
}
