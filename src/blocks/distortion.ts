import { distanceBetween } from "../geometry/points.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { EDGES_ALONG } from "./chords.ts";
import { HEX } from "./structure.ts";

/** The weight of keeping an element's volume, beside 1 for its shape. Without it, a tangled element escapes by shrinking. */
const VOLUME_WEIGHT = 0.15;

/** Per corner: itself, its three neighbours, and the axis along which each of those lies. */
const CORNERS: Uint8Array = Uint8Array.from(
  HEX.frames.flatMap(([corner, ...others]) => [
    corner,
    ...others,
    ...others.map((other) => HEX.reference[corner].findIndex((x, axis) => x !== HEX.reference[other][axis])),
  ]),
);

/** Per hexahedron, its mean edge along each of its three axes. */
export function sideLengths({ positions, connectivity, types }: Mesh): Float64Array {
  return new Float64Array(3 * types.length).map((_, at) => {
    const first = 8 * Math.floor(at / 3);
    return (
      EDGES_ALONG[at % 3].reduce(
        (sum, [a, b]) => sum + distanceBetween(positions, connectivity[first + a], positions, connectivity[first + b]),
        0,
      ) / 4
    );
  });
}

/**
 * weight × Σ over corners of ((|J|² / 3)^(3/2) + θ (det² + 1) / 2) / χ, where J takes a right-angled corner with the
 * element's `sides` to the actual one, and χ = (det + √(det² + ε²)) / 2 stays positive, so that inverted corners are
 * drawn back too (Garanzha et al. 2021). Overwrites `gradient`.
 */
export function hexDistortion(
  connectivity: Uint32Array,
  sides: Float64Array,
  weight: number,
  epsilon: number,
  x: Float64Array,
  gradient: Float64Array,
): number {
  let energy = 0;
  gradient.fill(0);
  for (let first = 0, own = 0; first < connectivity.length; first += 8, own += 3) {
    for (let at = 0; at < CORNERS.length; at += 7) {
      const a = 3 * connectivity[first + CORNERS[at]];
      const b = 3 * connectivity[first + CORNERS[at + 1]];
      const c = 3 * connectivity[first + CORNERS[at + 2]];
      const d = 3 * connectivity[first + CORNERS[at + 3]];
      const su = 1 / sides[own + CORNERS[at + 4]];
      const sv = 1 / sides[own + CORNERS[at + 5]];
      const sw = 1 / sides[own + CORNERS[at + 6]];
      const ux = su * (x[b] - x[a]);
      const uy = su * (x[b + 1] - x[a + 1]);
      const uz = su * (x[b + 2] - x[a + 2]);
      const vx = sv * (x[c] - x[a]);
      const vy = sv * (x[c + 1] - x[a + 1]);
      const vz = sv * (x[c + 2] - x[a + 2]);
      const wx = sw * (x[d] - x[a]);
      const wy = sw * (x[d + 1] - x[a + 1]);
      const wz = sw * (x[d + 2] - x[a + 2]);
      const det = ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx);
      const size = Math.sqrt(
        (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx + wy * wy + wz * wz) / 3,
      );
      const root = Math.sqrt(det * det + epsilon * epsilon);
      const over = (2 * weight) / (det + root);
      const value = over * (size * size * size + (VOLUME_WEIGHT * (det * det + 1)) / 2);
      energy += value;
      const alongEdge = over * size;
      const alongDet = over * VOLUME_WEIGHT * det - value / root;
      const bx = su * (alongEdge * ux + alongDet * (vy * wz - vz * wy));
      const by = su * (alongEdge * uy + alongDet * (vz * wx - vx * wz));
      const bz = su * (alongEdge * uz + alongDet * (vx * wy - vy * wx));
      const cx = sv * (alongEdge * vx + alongDet * (wy * uz - wz * uy));
      const cy = sv * (alongEdge * vy + alongDet * (wz * ux - wx * uz));
      const cz = sv * (alongEdge * vz + alongDet * (wx * uy - wy * ux));
      const dx = sw * (alongEdge * wx + alongDet * (uy * vz - uz * vy));
      const dy = sw * (alongEdge * wy + alongDet * (uz * vx - ux * vz));
      const dz = sw * (alongEdge * wz + alongDet * (ux * vy - uy * vx));
      gradient[a] -= bx + cx + dx;
      gradient[a + 1] -= by + cy + dy;
      gradient[a + 2] -= bz + cz + dz;
      gradient[b] += bx;
      gradient[b + 1] += by;
      gradient[b + 2] += bz;
      gradient[c] += cx;
      gradient[c + 1] += cy;
      gradient[c + 2] += cz;
      gradient[d] += dx;
      gradient[d + 1] += dy;
      gradient[d + 2] += dz;
    }
  }
  return energy;
}
