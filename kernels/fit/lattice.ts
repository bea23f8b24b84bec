import { addressOf, Fields, Floats, Ints } from "../arrays";
import { greater, lesser, toIndex } from "../numbers";

/** A displacement field of quadratic B-splines, as `Lattice` of src/register/lattice/lattice.ts. */
@unmanaged
export class Lattice {
  toGrid: Floats;
  size: Ints;
  displacements: Floats;
}

/** Of the point last located: three weights along x, then y, then z. */
export const weights: Floats = [0, 0, 0, 0, 0, 0, 0, 0, 0];

/** The first of the three control points along `axis` that a point depends on. It fills their `weights`. */
function locateAlong(lattice: Lattice, axis: i32, x: f64, y: f64, z: f64): i32 {
  const m = lattice.toGrid;
  const last = f64(lattice.size[axis] - 3);
  const place = m[4 * axis] * x + m[4 * axis + 1] * y + m[4 * axis + 2] * z + m[4 * axis + 3] - 0.5;
  const inside = lesser(last + 1, greater(0, place));
  const cell = lesser(last, floor(inside));
  const t = inside - cell;
  weights[3 * axis] = 0.5 * (1 - t) * (1 - t);
  weights[3 * axis + 1] = 0.5 + t * (1 - t);
  weights[3 * axis + 2] = 0.5 * t * t;
  return toIndex(cell);
}

/** A point depends on 3 × 3 × 3 control points. Returns the first, and fills `weights`. */
export function locate(lattice: Lattice, points: Floats, at: i32): i32 {
  const x = points[at];
  const y = points[at + 1];
  const z = points[at + 2];
  const row = locateAlong(lattice, 1, x, y, z) + lattice.size[1] * locateAlong(lattice, 2, x, y, z);
  return locateAlong(lattice, 0, x, y, z) + lattice.size[0] * row;
}

/** The weighted sum of three control points in a row, for the two coordinates at `at`. */
function alongRow(at: usize, w0: v128, w1: v128, w2: v128): v128 {
  return f64x2.add(
    f64x2.add(f64x2.mul(w0, v128.load(at)), f64x2.mul(w1, v128.load(at, 24))),
    f64x2.mul(w2, v128.load(at, 48)),
  );
}

function movePoint(lattice: Lattice, points: Floats, at: i32): void {
  const first = addressOf(lattice.displacements, 3 * locate(lattice, points, at));
  const row = usize(24 * lattice.size[0]);
  const slab = row * usize(lattice.size[1]);
  const w0 = f64x2.splat(weights[0]);
  const w1 = f64x2.splat(weights[1]);
  const w2 = f64x2.splat(weights[2]);
  let xy = f64x2.splat(0);
  let yz = xy;
  for (let k = 0; k < 3; k++) {
    for (let j = 0; j < 3; j++) {
      const weight = f64x2.splat(weights[3 + j] * weights[6 + k]);
      const control = first + usize(j) * row + usize(k) * slab;
      xy = f64x2.add(xy, f64x2.mul(weight, alongRow(control, w0, w1, w2)));
      yz = f64x2.add(yz, f64x2.mul(weight, alongRow(control + 8, w0, w1, w2)));
    }
  }
  v128.store(addressOf(points, at), f64x2.add(xy, v128.load(addressOf(points, at))));
  points[at + 2] += f64x2.extract_lane(yz, 1);
}

/** The moved points, in the place of their copy. */
export function applyLattice(lattice: Fields<Lattice>, points: Floats): Floats {
  for (let at = 0; at < points.length; at += 3) movePoint(lattice, points, at);
  return points;
}
