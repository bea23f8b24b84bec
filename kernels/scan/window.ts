import { addressOf, allocate, Bytes, Floats, floats, Ints, make, Shared } from "../arrays";
import { greater, lesser, toIndex } from "../numbers";

/** The box of a scan that a mesh lies in. Places are on the whole scan's grid, as `Scan` of src/mesh/scan.ts has it. */
@unmanaged
export class Window {
  /** The box's first and last voxel, and where the scan ends: half a voxel past its outer centres. */
  firstXY: v128;
  lastXY: v128;
  endXY: v128;
  firstZ: f64;
  lastZ: f64;
  endZ: f64;
  /** The box's voxels along each axis. */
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
  window.firstXY = f64x2(low[0], low[1]);
  window.lastXY = f64x2(low[0] + size[0] - 1, low[1] + size[1] - 1);
  window.endXY = f64x2(f64(scanSize[0]) - 0.5, f64(scanSize[1]) - 0.5);
  window.firstZ = low[2];
  window.lastZ = low[2] + size[2] - 1;
  window.endZ = f64(scanSize[2]) - 0.5;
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
export const cell: Floats = [0, 0, 0];
const shares: Floats = [0, 0, 0];
const corners: Floats = [0, 0, 0, 0, 0, 0, 0, 0];

/** A voxel and the next, or the same one twice if the next has no share. */
function pairAt(window: Window, index: i32, next: i32): v128 {
  if (window.voxelBytes !== 2 || !next) return f64x2(storedAt(window, index), storedAt(window, index + next));
  return f64x2.convert_low_i32x4_s(i32x4.extend_low_i16x8_s(v128.load32_zero(addressOf(window.voxels, 2 * index))));
}

function mix(from: v128, to: v128, share: v128): v128 {
  return f64x2.add(from, f64x2.mul(share, f64x2.sub(to, from)));
}

/** By trilinear interpolation. NaN outside the scan, and where nothing was measured. */
export function valueAt(window: Window, xy: v128, level: f64): f64 {
  const z = window.levels.length ? sliceAt(window.levels, level) : level;
  const isShown = v128.and(f64x2.ge(xy, f64x2.splat(-0.5)), f64x2.le(xy, window.endXY));
  if (!(i64x2.all_true(isShown) && z >= -0.5 && z <= window.endZ)) return NaN;
  const insideXY = f64x2.pmin(window.lastXY, f64x2.pmax(window.firstXY, xy));
  const insideZ = lesser(window.lastZ, greater(window.firstZ, z));
  const cellXY = f64x2.floor(insideXY);
  const uv = f64x2.sub(insideXY, cellXY);
  const w = insideZ - floor(insideZ);
  const nx = window.size[0];
  const ny = window.size[1];
  const inBox = f64x2.sub(cellXY, window.firstXY);
  const row = toIndex(floor(insideZ) - window.firstZ) * ny + toIndex(f64x2.extract_lane(inBox, 1));
  const first = row * nx + toIndex(f64x2.extract_lane(inBox, 0));
  const dx = i32(f64x2.extract_lane(uv, 0) > 0);
  const dy = f64x2.extract_lane(uv, 1) > 0 ? nx : 0;
  const dz = w > 0 ? nx * ny : 0;
  const a = pairAt(window, first, dx);
  const b = pairAt(window, first + dy, dx);
  const c = pairAt(window, first + dz, dx);
  const d = pairAt(window, first + dy + dz, dx);
  const padding = f64x2.splat(window.padding);
  if (
    v128.any_true(
      v128.or(v128.or(f64x2.eq(a, padding), f64x2.eq(b, padding)), v128.or(f64x2.eq(c, padding), f64x2.eq(d, padding))),
    )
  )
    return NaN;
  v128.store(addressOf(cell, 0), cellXY);
  cell[2] = floor(insideZ);
  v128.store(addressOf(shares, 0), uv);
  shares[2] = w;
  v128.store(addressOf(corners, 0), a);
  v128.store(addressOf(corners, 2), b);
  v128.store(addressOf(corners, 4), c);
  v128.store(addressOf(corners, 6), d);
  const v = f64x2.shuffle(uv, uv, 1, 1);
  const ends = mix(mix(a, b, v), mix(c, d, v), f64x2.splat(w));
  const left = f64x2.extract_lane(ends, 0);
  return window.slope * (left + f64x2.extract_lane(uv, 0) * (f64x2.extract_lane(ends, 1) - left)) + window.intercept;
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
