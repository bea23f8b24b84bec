import { type Affine, isMirrored, transformPoints } from "../../geometry/affine.ts";
import { length, pointAt } from "../../geometry/vec3.ts";
import type { Surface } from "../../mesh/surface.ts";
import { taubinSmooth } from "../../mesh/taubin.ts";
import { keepApart } from "./keepApart.ts";

/** How far a vertex may stray, in voxels along each axis: the true surface passes between two voxel centres. */
const REACH = 0.5;
/** The share of its volume that a label may lose to its neighbours' walls. */
const MOST_LOSS = 0.001;
const ROUNDS = { alone: 4, besideOthers: 12 };

/** Fills `gradient` with ∂V/∂x per vertex and returns the enclosed volume V = Σ a · (b × c) / 6. */
function volumeAndGradient(x: Float64Array, triangles: Uint32Array, gradient: Float64Array): number {
  gradient.fill(0);
  for (let i = 0; i < triangles.length; i++) {
    const first = i - (i % 3);
    const [a, b, c] = [3 * triangles[i], 3 * triangles[first + ((i + 1) % 3)], 3 * triangles[first + ((i + 2) % 3)]];
    gradient[a] += (x[b + 1] * x[c + 2] - x[b + 2] * x[c + 1]) / 6;
    gradient[a + 1] += (x[b + 2] * x[c] - x[b] * x[c + 2]) / 6;
    gradient[a + 2] += (x[b] * x[c + 1] - x[b + 1] * x[c]) / 6;
  }
  return x.reduce((sum, value, i) => sum + value * gradient[i], 0) / 3;
}

/**
 * Takes the voxel steps out of a closed surface in voxel indices, gives it back the volume of its `voxelCount`
 * voxels, and places it in the world. No vertex leaves its voxel's reach, so thin parts survive.
 * Given `sideAt`, as `keepApart` takes it, the surface stays out of other labels.
 */
export function smoothSteps(
  { name, positions: stepped, triangles }: Surface,
  voxelCount: number,
  toWorld: Affine,
  sideAt?: (x: number, y: number, z: number) => number,
): Surface {
  const x = taubinSmooth(stepped, triangles, REACH);
  const work = new Float64Array(x.length);
  const moveTo = (i: number, value: number): void => {
    x[i] = Math.min(stepped[i] + REACH, Math.max(stepped[i] - REACH, value));
  };
  const stopped = new Uint8Array(x.length / 3);
  // Newton's method on an even offset along the normals. What another label's wall takes, the free side gives back.
  for (let round = 0, wasStopped = false; round < (wasStopped ? ROUNDS.besideOthers : ROUNDS.alone); round++) {
    const missing = voxelCount - volumeAndGradient(x, triangles, work);
    const areas = new Float64Array(x.length / 3).map((_, v) => (stopped[v] ? 0 : length(pointAt(work, v))));
    const offset = missing / areas.reduce((sum, area) => sum + area, 0);
    for (let i = 0; i < x.length; i++)
      if (areas[(i / 3) | 0] > 0) moveTo(i, x[i] + (offset * work[i]) / areas[(i / 3) | 0]);
    if (sideAt && round % ROUNDS.alone === ROUNDS.alone - 1) {
      keepApart(x, sideAt, stopped);
      wasStopped = stopped.includes(1);
    }
  }
  // A label that others enclose has no free side, and its volume matters more than a wall that is not its outside.
  if (stopped.includes(1) && volumeAndGradient(x, triangles, work) < (1 - MOST_LOSS) * voxelCount)
    return smoothSteps({ name, positions: stepped, triangles }, voxelCount, toWorld);
  return {
    name,
    positions: transformPoints(toWorld, x, x),
    triangles: isMirrored(toWorld) ? triangles.toReversed() : triangles,
  };
}
