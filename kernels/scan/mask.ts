import { addressOf, Bytes, Fields, Floats, Indices, Ints } from "../arrays";
import { toIndex } from "../numbers";
import { triangleNormal } from "../triangles";
import { cell, fromInside, valueAt, Window } from "./window";

/** An `InsideMask` of src/mesh/insideMask.ts. One without bits stands for none. */
@unmanaged
export class Mask {
  low: Ints;
  size: Ints;
  bits: Bytes;
}

/** A bit for each of the eight voxels from this one on, x fastest. */
export function cornersInside(mask: Mask, i: i32, j: i32, k: i32): i32 {
  const x = i - mask.low[0];
  const y = j - mask.low[1];
  const z = k - mask.low[2];
  if ((x | y | z) < 0 || x + 1 >= mask.size[0] || y + 1 >= mask.size[1] || z + 1 >= mask.size[2]) return 0;
  const rowBytes = (mask.size[0] >> 3) + 2;
  const first = (z * mask.size[1] + y) * rowBytes + (x >> 3);
  let found = 0;
  for (let row = 0; row < 4; row++) {
    const at = first + ((row & 1) + (row >> 1) * mask.size[1]) * rowBytes;
    found |= ((i32(load<u16>(addressOf(mask.bits, at))) >> (x & 7)) & 3) << (2 * row);
  }
  return found;
}

/** The same for the last reading. */
export function readingInside(mask: Mask): i32 {
  return cornersInside(mask, toIndex(cell[0]), toIndex(cell[1]), toIndex(cell[2]));
}

const normal: Floats = [0, 0, 0];

/** Over a skin whose `points` are on the grid: the net fall of the values outwards, as a share of all their change. */
export function shareThatFalls(window: Window, mask: Fields<Mask>, points: Floats, triangles: Indices): f64 {
  let fall: f64 = 0;
  let change: f64 = 0;
  for (let t = 0; 3 * t < triangles.length; t++) {
    const a = 3 * triangles[3 * t];
    const b = 3 * triangles[3 * t + 1];
    const c = 3 * triangles[3 * t + 2];
    const xy = f64x2((points[a] + points[b] + points[c]) / 3, (points[a + 1] + points[b + 1] + points[c + 1]) / 3);
    const plain = valueAt(window, xy, (points[a + 2] + points[b + 2] + points[c + 2]) / 3);
    if (isNaN(plain)) continue;
    const inner = fromInside(window, readingInside(mask), plain);
    const step = triangleNormal(points, triangles, t, normal, 0) * (inner - plain);
    fall += step;
    change += abs(step);
  }
  return fall / change;
}
