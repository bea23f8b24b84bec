import { nextHalfEdge } from "./surfaceTopology.ts";

/** Enough for terraces some five voxels wide. */
const ROUNDS = 40;

/** Taubin's λ and μ (1995): a step towards the neighbours' mean, then a longer one back, so that nothing shrinks. */
const STEPS = [0.6, -0.62];

/** Smooths voxel steps away. No coordinate moves by more than `maxMove`, so thin parts survive; flagged vertices stay. */
export function taubinSmooth(
  stepped: Float64Array,
  triangles: Uint32Array,
  maxMove: number,
  pinned?: Uint8Array,
): Float64Array {
  const x = stepped.slice();
  const sums = new Float64Array(x.length);
  const valence = new Float64Array(x.length / 3);
  for (const vertex of triangles) if (!pinned?.[vertex]) valence[vertex]++;
  for (let round = 0; round < 2 * ROUNDS; round++) {
    sums.fill(0);
    // Away from a border, each neighbour follows a vertex in exactly one triangle.
    for (let half = 0; half < triangles.length; half++) {
      const from = 3 * triangles[half];
      const to = 3 * triangles[nextHalfEdge(half)];
      for (let axis = 0; axis < 3; axis++) sums[from + axis] += x[to + axis];
    }
    for (let i = 0; i < x.length; i++) {
      if (valence[(i / 3) | 0] === 0) continue;
      const moved = x[i] + STEPS[round % 2] * (sums[i] / valence[(i / 3) | 0] - x[i]);
      x[i] = Math.min(stepped[i] + maxMove, Math.max(stepped[i] - maxMove, moved));
    }
  }
  return x;
}
