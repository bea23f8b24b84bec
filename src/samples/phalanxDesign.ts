import { type BlockDesign, landmarksOn, withCortex } from "./atlasDesign.ts";
import { blend, carve, ellipsoid, type Field, type ImplicitShape, profile, union } from "./implicit.ts";
import { level, loft, type Ring } from "./loft.ts";

// A synthetic proximal phalanx of a finger, 42 mm long: x across, y towards the palm, z from the base to the head.

const HEIGHTS = [0, 4, 11, 22, 33, 39];
const centre = profile(HEIGHTS, [0.5, 0.5, -0.4, -1.2, -0.6, 0.4]);
const halfWidth = profile(HEIGHTS, [7.6, 8, 5.8, 4.7, 5, 5.4]);
const halfDepth = profile(HEIGHTS, [5.6, 6, 4.2, 3.2, 3, 3.2]);

const shaft: Field = (x, y, z) => {
  const a = halfWidth(z);
  const b = halfDepth(z);
  const below = y - centre(z);
  return -blend(-(Math.sqrt((x * x) / (a * a) + (below * below) / (b * b)) - 1) * b, Math.min(z, 40 - z), 2.5);
};

const PHALANX: ImplicitShape = {
  field: carve(
    1.5,
    union(1.5, shaft, ellipsoid([3, 1, 38], [3, 4, 4]), ellipsoid([-3, 1, 38], [3, 4, 4])),
    ellipsoid([0, 0.5, -7.5], [9, 8, 9]),
  ),
  box: { min: [-10, -8, -2], max: [10, 9, 44] },
};

export function phalanxDesign(): BlockDesign {
  const ring = (z: number): Ring =>
    level(
      z,
      [-0.8, 0.8].map((x) => x * halfWidth(z)),
      [-0.8, 0.8].map((y) => y * halfDepth(z) + centre(z)),
    );
  return {
    shape: PHALANX,
    landmarks: landmarksOn("Synthetic phalanx", PHALANX, {
      "Centre of base": [0, 0.5, 1.5],
      "Base, one side": [8, 0.5, 4],
      "Base, other side": [-8, 0.5, 4],
      "Back of shaft": [0, -4.5, 22],
      "Head, one condyle": [3, 1, 42],
      "Head, other condyle": [-3, 1, 42],
    }),
    sketch: withCortex(loft("Synthetic phalanx", [1, 11, 22, 33, 41].map(ring)), 0.9),
    nodeSets: { BASE: (point) => point[2] < 2.5, HEAD: (point) => point[2] > 38 },
    size: 1.1,
  };
}
