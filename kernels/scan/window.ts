import { addressOf, allocate, Bytes, Floats, floats, Ints, make, Shared } from "../arrays";
import { greater, lesser } from "../numbers";

/** The box of a scan that a mesh lies in. Places are on the whole scan's grid, as `Scan` of src/mesh/scan.ts has it. */
@unmanaged
export class Window {
  /** Along each axis: the scan's number of voxels, and the box's first voxel and number. */
  scanSize: Ints;
  low: Ints;
  size: Ints;
  /** Empty for even slices. */
  levels: Floats;
  /** Signed whole numbers of 2 bytes, or floats of 4 or 8. */
  voxels: Bytes;
  voxelBytes: i32;
  slope: f64;
  intercept: f64;
  padding: f64;
}

/** The caller fills in the voxels. */
export function makeWindow(
  scanSize: Ints,
  low: Ints,
  size: Ints,
  levels: Floats,
  voxelBytes: i32,
  slope: f64,
  intercept: f64,
  padding: f64,
): Window {
  const window = make<Window>();
  window.scanSize = scanSize;
  window.low = low;
  window.size = size;
  window.levels = levels;
  window.voxels = changetype<Bytes>(allocate(usize(voxelBytes) * usize(size[0] * size[1] * size[2])));
  window.voxelBytes = voxelBytes;
  window.slope = slope;
  window.intercept = intercept;
  window.padding = padding;
  return window;
}

export function voxelsOf(window: Window): Shared<Bytes> {
  return window.voxels;
}

function storedAt(window: Window, index: i32): f64 {
  const first = addressOf(window.voxels, 0);
  if (window.voxelBytes === 2) return load<i16>(first + (usize(index) << 1));
  return window.voxelBytes === 4 ? load<f32>(first + (usize(index) << 2)) : load<f64>(first + (usize(index) << 3));
}

/** The least and the greatest value of every `stride`-th voxel. */
export function rangeOf(window: Window, stride: i32): Floats {
  let least: f64 = Infinity;
  let most: f64 = -Infinity;
  for (let at = 0, end = window.size[0] * window.size[1] * window.size[2]; at < end; at += stride) {
    const stored = storedAt(window, at);
    if (stored === window.padding || !(abs(stored) < Infinity)) continue;
    least = lesser(least, stored);
    most = greater(most, stored);
  }
  const range = floats(2);
  range[0] = window.slope * (window.slope < 0 ? most : least) + window.intercept;
  range[1] = window.slope * (window.slope < 0 ? least : most) + window.intercept;
  return range;
}

function sliceAt(levels: Floats, level: f64): f64 {
  let low = 0;
  for (let high = levels.length - 1; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (levels[middle] <= level) low = middle;
    else high = middle;
  }
  return f64(low) + (level - levels[low]) / (levels[low + 1] - levels[low]);
}

// Of the last reading: the first of the eight voxels round the point, how far the point is towards the last, and
// their stored values, x fastest.
export const cell: Ints = [0, 0, 0];
const shares: Floats = [0, 0, 0];
const corners: Floats = [0, 0, 0, 0, 0, 0, 0, 0];

/** Fills one axis of `cell` and `shares`. False outside the scan, which ends half a voxel past its outer centres. */
function locate(window: Window, axis: i32, place: f64): bool {
  const count = f64(window.scanSize[axis]);
  const first = f64(window.low[axis]);
  const inside = lesser(first + f64(window.size[axis] - 1), greater(first, place));
  const whole = floor(inside);
  cell[axis] = i32(whole);
  shares[axis] = inside - whole;
  return place >= -0.5 && place <= count - 0.5;
}

/** By trilinear interpolation. NaN outside the scan, and where nothing was measured. */
export function valueAt(window: Window, x: f64, y: f64, level: f64): f64 {
  const z = window.levels.length ? sliceAt(window.levels, level) : level;
  if (!(locate(window, 0, x) && locate(window, 1, y) && locate(window, 2, z))) return NaN;
  const nx = window.size[0];
  const ny = window.size[1];
  const dx = i32(shares[0] > 0);
  const dy = shares[1] > 0 ? nx : 0;
  const dz = shares[2] > 0 ? nx * ny : 0;
  const first = ((cell[2] - window.low[2]) * ny + cell[1] - window.low[1]) * nx + cell[0] - window.low[0];
  for (let row = 0; row < 4; row++) {
    const at = first + (row & 1) * dy + (row >> 1) * dz;
    const left = storedAt(window, at);
    const right = storedAt(window, at + dx);
    if (left === window.padding || right === window.padding) return NaN;
    corners[2 * row] = left;
    corners[2 * row + 1] = right;
  }
  const a = corners[0] + shares[0] * (corners[1] - corners[0]);
  const b = corners[2] + shares[0] * (corners[3] - corners[2]);
  const c = corners[4] + shares[0] * (corners[5] - corners[4]);
  const d = corners[6] + shares[0] * (corners[7] - corners[6]);
  const below = a + shares[1] * (b - a);
  return window.slope * (below + shares[2] * (c + shares[1] * (d - c) - below)) + window.intercept;
}

/** The last value, which was `plain`, from those of its eight voxels alone that have their bit in `inside`. */
export function fromInside(window: Window, inside: i32, plain: f64): f64 {
  let sum: f64 = 0;
  let weights: f64 = 0;
  for (let left = inside; left; left &= left - 1) {
    const corner = ctz(left);
    const weight =
      (corner & 1 ? shares[0] : 1 - shares[0]) *
      (corner & 2 ? shares[1] : 1 - shares[1]) *
      (corner & 4 ? shares[2] : 1 - shares[2]);
    sum += weight * corners[corner];
    weights += weight;
  }
  return weights > 0 ? (window.slope * sum) / weights + window.intercept : plain;
}
