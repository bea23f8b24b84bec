// A CT round any bone's surface: cortex, trabecular bone and marrow, in muscle and fat, over a calibration phantom.
import { chain, invertAffine, scaling, transformPoints, translation } from "../geometry/affine.ts";
import { boundingBox } from "../geometry/points.ts";
import { cubeRoot, hypotenuse } from "../geometry/portable.ts";
import { seededRandom } from "../geometry/random.ts";
import { subtract, type Vec3 } from "../geometry/vec3.ts";
import { InsideMask } from "../mesh/insideMask.ts";
import type { Scan } from "../mesh/scan.ts";
import type { Surface } from "../mesh/surface.ts";

/** The density in g/cm³ of one HU, in this synthetic scanner. */
export const SYNTHETIC_SLOPE = 0.00084;
/** In g/cm³, from right to left. */
export const ROD_DENSITIES: readonly number[] = [0, 0.1, 0.2];

const HU = { air: -1000, fat: -98, muscle: 38, marrow: 20, trabecular: 330, cortex: 1400, noise: 12 };
/** In millimetres. */
const MUSCLE = 14;
const FAT = 24;
const MARGIN = 30;
const ROD = { radius: 8, apart: 24 };

/** How far each voxel is from the nearest whose flag is `from`, in voxels, by steps along the axes and their diagonals. */
function distances(flags: Uint8Array, [nx, ny]: Vec3, from: number): Float32Array {
  const found = new Float32Array(flags.length).map((_, i) => (flags[i] === from ? 0 : 1e3));
  const plane = nx * ny;
  const steps = Int32Array.of(1, nx, plane, nx - 1, nx + 1, plane - 1, plane + 1, plane - nx, plane + nx);
  const inner = flags.length - 2 * (plane + nx);
  for (const sign of [1, -1]) {
    for (let n = 0, i = sign > 0 ? plane + nx : flags.length - 1 - plane - nx; n < inner; n++, i += sign)
      for (let k = 0; k < steps.length && found[i] > 0; k++)
        found[i] = Math.min(found[i], found[i - sign * steps[k]] + (k < 3 ? 1 : Math.SQRT2));
  }
  return found;
}

/** `along` runs from −1 to 1 over the bone's length. The shaft has a thick cortex round marrow, and the ends a thin one. */
function boneValue(depth: number, along: number, spacing: number): number {
  const shaft = Math.max(0, Math.min(1, 4 * (0.75 - Math.abs(along))));
  const inCortex = Math.max(0, Math.min(1, (1.3 + 4.7 * shaft - depth) / spacing + 0.5));
  const within = shaft * HU.marrow + (1 - shaft) * HU.trabecular * (0.6 + 0.5 * Math.abs(along) + 0.15 * along);
  return within + inCortex * (HU.cortex - within);
}

/** `surface` is closed, and in millimetres. The scan has about `voxelCount` voxels. `rods` are the phantom's middles. */
export function syntheticScan(surface: Surface, voxelCount: number = 1.5e6): { scan: Scan; rods: Vec3[] } {
  const { min, max } = boundingBox(surface.positions);
  const origin = min.map((low) => low - MARGIN) as Vec3;
  const extent = subtract(max, min).map((length, axis) => length + 2 * MARGIN + (axis === 1 ? 3 * ROD.radius : 0));
  const spacing = Math.ceil(10 * cubeRoot((extent[0] * extent[1] * extent[2]) / voxelCount)) / 10;
  const size = extent.map((length) => Math.ceil(length / spacing) + 1) as Vec3;
  const toWorld = chain(scaling(spacing), translation(origin));
  const mask = new InsideMask(transformPoints(invertAffine(toWorld), surface.positions), surface.triangles, size);
  const [nx, ny, nz] = size;
  const inside = new Uint8Array(nx * ny * nz).map(
    (_, i) => mask.corners(i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)) & 1,
  );
  const depths = distances(inside, size, 0);
  const gaps = distances(inside, size, 1);
  const rods = ROD_DENSITIES.map(
    (_, k): Vec3 => [(min[0] + max[0]) / 2 + (k - 1) * ROD.apart, max[1] + MARGIN + ROD.radius, (min[2] + max[2]) / 2],
  );
  const sharp = new Int16Array(inside.length).map((_, i) => {
    const along = (2 * (origin[2] + spacing * Math.floor(i / nx / ny)) - min[2] - max[2]) / (max[2] - min[2]);
    if (inside[i]) return boneValue(spacing * (depths[i] - 0.5), along, spacing);
    if (spacing * gaps[i] < FAT) return spacing * gaps[i] < MUSCLE ? HU.muscle : HU.fat;
    const x = origin[0] + spacing * (i % nx);
    const y = origin[1] + spacing * (Math.floor(i / nx) % ny);
    const rod =
      y < max[1] + FAT ? -1 : rods.findIndex((centre) => hypotenuse(x - centre[0], y - centre[1]) < ROD.radius);
    return rod < 0 ? HU.air : ROD_DENSITIES[rod] / SYNTHETIC_SLOPE;
  });
  const random = seededRandom(1);
  const voxels = sharp.map((own, i) => {
    const beside = (step: number): number => (sharp[i - step] ?? own) + (sharp[i + step] ?? own);
    return Math.round(
      0.7 * own + 0.05 * (beside(1) + beside(nx) + beside(nx * ny)) + 2.4 * HU.noise * (random() - random()),
    );
  });
  return { scan: { name: "Synthetic CT", size, voxels, slope: 1, intercept: 0, toWorld }, rods };
}
