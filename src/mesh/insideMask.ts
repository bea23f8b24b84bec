import { boundingBox } from "../geometry/points.ts";
import type { Vec3 } from "../geometry/vec3.ts";

/** Rays are this far off the voxels' centres, so that none runs along an edge of a mesh that was made from the voxels. */
const NUDGE_X = 1.3e-5 * Math.SQRT2;
const NUDGE_Y = 1.1e-5 * Math.PI;

/** Which voxels of a scan have their centres inside a closed surface: a bit each, in the box round it. */
export class InsideMask {
  readonly low: Vec3;
  readonly size: Vec3;
  private readonly rowBytes: number;
  readonly bits: Uint8Array;

  /** `points` are in voxel indices. Each crossing of a ray along z flips all the voxels above it. */
  constructor(points: Float64Array, triangles: Uint32Array, scanSize: Vec3) {
    const { min, max } = boundingBox(points);
    this.low = min.map((x) => Math.max(0, Math.floor(x) - 1)) as Vec3;
    this.size = max.map((x, k) => Math.max(0, Math.min(scanSize[k], Math.ceil(x) + 1) + 1 - this.low[k])) as Vec3;
    this.rowBytes = (this.size[0] >> 3) + 2;
    const plane = this.rowBytes * this.size[1];
    const bits = new Uint8Array(plane * this.size[2]);
    this.bits = bits;
    for (let t = 0; t < triangles.length; t += 3)
      this.markCrossings(points, 3 * triangles[t], 3 * triangles[t + 1], 3 * triangles[t + 2]);
    for (let at = plane; at < bits.length; at++) bits[at] ^= bits[at - plane];
  }

  private markCrossings(p: Float64Array, a: number, b: number, c: number): void {
    const { low, size, rowBytes, bits } = this;
    const first = (k: number): number => Math.max(low[k], Math.floor(Math.min(p[a + k], p[b + k], p[c + k])));
    const last = (k: number): number => Math.min(low[k] + size[k] - 1, Math.max(p[a + k], p[b + k], p[c + k]));
    const fromX = first(0);
    const toX = last(0);
    for (let j = first(1), toY = last(1); j <= toY; j++) {
      for (let i = fromX; i <= toX; i++) {
        const x = i + NUDGE_X;
        const y = j + NUDGE_Y;
        const u = (p[b] - x) * (p[c + 1] - y) - (p[c] - x) * (p[b + 1] - y);
        const v = (p[c] - x) * (p[a + 1] - y) - (p[a] - x) * (p[c + 1] - y);
        const w = (p[a] - x) * (p[b + 1] - y) - (p[b] - x) * (p[a + 1] - y);
        if (!((u > 0 && v > 0 && w > 0) || (u < 0 && v < 0 && w < 0))) continue;
        const k = Math.max(0, Math.ceil((u * p[a + 2] + v * p[b + 2] + w * p[c + 2]) / (u + v + w)) - low[2]);
        if (k < size[2]) bits[(k * size[1] + j - low[1]) * rowBytes + ((i - low[0]) >> 3)] ^= 1 << ((i - low[0]) & 7);
      }
    }
  }

  /** A bit for each of the eight voxels from this one on, x fastest. */
  corners(i: number, j: number, k: number): number {
    const { low, size, rowBytes, bits } = this;
    const x = i - low[0];
    const y = j - low[1];
    const z = k - low[2];
    if (x < 0 || y < 0 || z < 0 || x + 1 >= size[0] || y + 1 >= size[1] || z + 1 >= size[2]) return 0;
    const first = (z * size[1] + y) * rowBytes + (x >> 3);
    let found = 0;
    for (let row = 0; row < 4; row++) {
      const at = first + ((row & 1) + (row >> 1) * size[1]) * rowBytes;
      found |= (((bits[at] | (bits[at + 1] << 8)) >> (x & 7)) & 3) << (2 * row);
    }
    return found;
  }
}
