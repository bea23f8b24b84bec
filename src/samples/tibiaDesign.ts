import { distance } from "../geometry/vec3.ts";
import { type BlockDesign, landmarksOn, withCortex } from "./atlasDesign.ts";
import { blend, carve, ellipsoid, type Field, type ImplicitShape, profile, rod, union } from "./implicit.ts";
import { level, loft, type Ring, side } from "./loft.ts";

// A synthetic right tibia, 375 mm long: x is medial, y posterior, z up the shaft.

const HEIGHTS = [10, 28, 60, 110, 200, 280, 320, 345, 365];
const centre = profile(HEIGHTS, [0, 0, 0, -1, -3, -2, 0, 3, 5]);
const halfWidth = profile(HEIGHTS, [21, 21, 14, 11, 11.5, 15, 22, 31, 33]);
const halfDepth = profile(HEIGHTS, [18, 18, 13, 11.5, 13, 16, 20, 22, 22]);
const crest = profile([50, 130, 300, 335], [-4, 3, 4, -3]);

/** Elliptical sections, drawn forward into the shin's crest. */
const shaft: Field = (x, y, z) => {
  const a = halfWidth(z);
  const b = halfDepth(z);
  const behind = y - centre(z);
  const tube = (Math.sqrt((x * x) / (a * a) + (behind * behind) / (b * b)) - 1) * Math.min(a, b);
  const pastCrest = behind + b + crest(z) - 5;
  const body = blend(tube, Math.sqrt((x + 2) * (x + 2) + pastCrest * pastCrest) - 5, 6);
  return -blend(-body, Math.min(z - 12, 366 - z), 6);
};

const solid = union(
  6,
  shaft,
  ellipsoid([20, 7, 356], [18, 24, 13]),
  ellipsoid([-20, 7, 357], [18, 21, 12]),
  rod([4, 6, 368], [-4, 6, 368], 5.5),
  ellipsoid([-3, -19, 325], [10, 9, 18]),
  ellipsoid([19, -2, 14], [7, 12, 15]),
);

const TIBIA: ImplicitShape = {
  field: carve(
    4,
    solid,
    union(
      2,
      ellipsoid([20, 7, 384], [22, 28, 19]),
      ellipsoid([-20, 7, 385], [22, 26, 19]),
      ellipsoid([-2, 0, 0], [15, 24, 15]),
    ),
  ),
  box: { min: [-46, -36, -8], max: [46, 38, 382] },
};

export function tibiaDesign(): BlockDesign {
  const ring = (z: number, a: number = 0.8 * halfWidth(z)): Ring =>
    level(
      z,
      [-a, a],
      [-0.85 * halfDepth(z) - 1, 0.8 * halfDepth(z)].map((y) => y + centre(z)),
    );
  const neck = ring(320, 17);
  const plateau = ring(366, 11);
  const condyle = (k: number, x: number): Ring[] => {
    const inner = side(neck, plateau, k);
    return [inner, inner.map(([, y], corner) => [x, y < 0 ? -8 : 20, corner < 2 ? 347 : 365])];
  };
  const column = [ring(13), ring(60), ring(130), ring(240), neck, plateau];
  return {
    shape: TIBIA,
    landmarks: landmarksOn("Synthetic tibia", TIBIA, {
      "Intercondylar eminence": [0, 6, 375],
      "Medial plateau": [20, 7, 365],
      "Lateral plateau": [-20, 7, 366],
      "Medial condyle": [39, 7, 356],
      "Lateral condyle": [-39, 7, 357],
      "Tibial tuberosity": [-3, -29, 325],
      "Front of shaft": [-2, -20, 200],
      "Medial malleolus": [19, -2, -1],
      Plafond: [-2, 0, 15],
    }),
    sketch: withCortex(loft("Synthetic tibia", column, condyle(1, 33), condyle(3, -33)), 3),
    nodeSets: {
      PLATEAU: (point) => point[2] > 362,
      TUBEROSITY: (point) => distance(point, [-3, -29, 325]) < 16,
      ANKLE: (point) => point[2] < 18,
    },
    size: 4.5,
  };
}
