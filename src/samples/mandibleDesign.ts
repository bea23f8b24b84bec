import { scaling } from "../geometry/affine.ts";
import { distance, type Vec3 } from "../geometry/vec3.ts";
import { type FilledDesign, landmarksOn } from "./atlasDesign.ts";
import { boneAround, voxelsOf } from "./filledBone.ts";
import { ellipsoid, type ImplicitShape, union } from "./implicit.ts";
import { beads, sheet, tube } from "./sheets.ts";

// A synthetic mandible without its teeth, about the point of the chin: x is left, y posterior, z up. It is 119 mm
// across the condyles and 97 across the angles, and its ramus is 58 high and 33 broad. Parts are drawn for x > 0.

/** The base, the middle and the alveolar ridge. Each row starts past the midline, so that the chin is round. */
const body = sheet(
  beads("-13 9 5 5.5, 0 5 5 6, 13 9 5 5.5, 25 24 8 5, 35 42 13 4.5, 41 56 17 3.5"),
  beads("-13 11 16 5.5, 0 8 16 5.5, 13 11 16 5.5, 23 24 18 5.3, 32 41 22 6, 39 55 26 5"),
  beads("-12 9 27 3.8, 0 6 27 3.8, 12 9 27 3.8, 21 22 28 4.5, 28 39 30 5.3, 36 53 33 5"),
);
const chin = ellipsoid([0, 3.5, 7], [11, 4.5, 7]);
/** From the lower border up to the notch. */
const ramus = sheet(
  beads("38 48 15 3.5, 42 58 17 3.3, 46 68 21 3"),
  beads("37 43 29 4, 41 58 31 4, 45 73 33 3.2"),
  beads("42 49 42 3.2, 43 62 42 3, 46 77 45 3.5"),
  beads("45 49 53 2.6, 45 64 50 2.3, 47 80 55 3.6"),
);
const coronoidProcess = sheet(
  beads("43.5 49.5 47 1.8, 44.5 65 48 1.5"),
  beads("46 48.5 59 2.3, 46 56 57.5 2.1"),
  beads("47 50 66 2, 47 51.5 66 2"),
);
const neck = sheet(
  beads("45.5 72 50 2.4, 46.5 78 49 2.8"),
  beads("45.5 80 58 3, 49.5 81 58 3"),
  beads("44.5 85.5 66 3.2, 54 83.5 66 3.2"),
);
/** Its long axis points back towards the midline. */
const condyle = tube(...beads("43 87 67.5 3.8, 49 85.5 68.5 4.8, 55.5 84 67.5 4"));
const half = union(2.5, body, chin, ramus, coronoidProcess, union(3, neck, condyle));

const MANDIBLE: ImplicitShape = {
  field: (x, y, z) => half(Math.abs(x), y, z),
  box: { min: [-64, -7, -5], max: [64, 95, 78] },
};

export function mandibleDesign(): FilledDesign {
  const name = "Synthetic mandible";
  const paired = (part: string, [x, y, z]: Vec3): Record<string, Vec3> => ({
    [`Left ${part}`]: [x, y, z],
    [`Right ${part}`]: [-x, y, z],
  });
  return {
    shape: MANDIBLE,
    landmarks: landmarksOn(name, MANDIBLE, {
      Pogonion: [0, -2, 6],
      Menton: [0, 5, -1],
      Infradentale: [0, 4, 31],
      ...paired("condyle", [49, 85.5, 74]),
      ...paired("coronoid process", [47, 50.5, 68]),
      ...paired("mandibular notch", [45, 65, 53]),
      ...paired("gonion", [47, 70, 19]),
    }),
    fill: (size) => boneAround(voxelsOf(name, MANDIBLE, size, scaling(1 / size)), MANDIBLE, size),
    nodeSets: {
      CONDYLES: ([, y, z]) => y > 75 && z > 66,
      CHIN: (point) => distance(point, [0, -3, 5]) < 12,
      ALVEOLAR: ([, y, z]) => y < 42 && z > 28.5 + 0.1 * y,
    },
    size: 2.4,
  };
}
