import { add, distance, dot, normalize, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { type FilledDesign, landmarksOn } from "./atlasDesign.ts";
import { boneAround, voxelsOf } from "./filledBone.ts";
import { blend, carve, ellipsoid, type Field, type ImplicitShape, rod, union } from "./implicit.ts";
import { beads, sheet, tube } from "./sheets.ts";

// A synthetic right hip bone, 210 mm high. It is drawn with x lateral from the midline, y posterior from the anterior
// pelvic plane and z up from the centre of the joint, and then mirrored to the right side of an LPS scan.

const JOINT: Vec3 = [87, 48, 0];
const SOCKET_RADIUS = 25;
/** The way that the acetabulum opens: inclined by 45° and anteverted by 20°. */
const OPENING = normalize([0.66, -0.34, -0.66]);
/** Half the width of the pubic disc. */
const SYMPHYSIS = 2.5;

/** Each row fans out from above the joint to the crest. The iliac fossa is the thinnest part. */
const wing = sheet(
  beads("88 30 16 8, 98 22 37 6, 103 19 54 4, 113 7 72 5"),
  beads("86 42 16 12, 92 40 42 9, 108 36 74 4, 129 34 104 5"),
  beads("80 56 14 13, 82 58 44 10, 92 70 86 3, 109 74 130 4"),
  beads("74 68 12 11, 72 76 46 10, 66 92 88 4.5, 67 105 127 4.5"),
  beads("68 78 10 6, 68 85 42 7, 58 106 68 7, 46 130 103 6"),
);
const posteriorIlium = sheet(
  beads("67 86 48 7, 60 106 54 5.5, 50 128 50 4"),
  beads("64 88 66 8, 56 110 70 8.5, 48 129 66 5"),
  beads("66 93 88 5, 54 117 90 8, 43 138 84 6.5"),
);
const crest = tube(
  ...beads("114 6 72 6, 123 17 90 5.5, 131 37 107 7, 110 74 131 5.5, 68 105 128 5.5, 47 130 105 7, 42 139 83 7.5"),
);
const arcuateLine = tube(...beads("60 86 58 7, 67 62 31 6, 65 40 11 6, 50 23 -4 5"));
const inferiorSpine = ellipsoid([99, 21, 36], [6.5, 7.5, 11]);
const ilium = union(4, wing, posteriorIlium, crest, arcuateLine, inferiorSpine);

const ischialBody = sheet(
  beads("70 50 10 8, 72 66 12 11, 68 80 14 6"),
  beads("64 52 -14 5, 68 70 -14 11, 61 87 -12 4.5"),
  beads("68 66 -34 5, 68 75 -34 10, 65 84 -32 6"),
);
const ischialSpine = rod([62, 86, -8], [50, 99, -15], 6, 3);
/** From the tuberosity, under the obturator foramen, to the pubis. */
const inferiorRamus = tube(
  ...beads("68 84 -36 11, 62 82 -52 12.5, 50 70 -63 9, 34 53 -62 6, 20 38 -54 5.5, 9 27 -44 6.5"),
);
const superiorRamus = tube(...beads("77 33 7 14, 59 26 -4 10.5, 40 15 -13 7.5, 22 10 -20 7.5, 8 10 -22 7.5"));
const pubicBody = sheet(
  beads("5 10 -22 7, 26 13 -20 6"),
  beads("5 18 -34 7.5, 23 23 -35 4"),
  beads("6 27 -45 5.5, 22 37 -51 4.5"),
);
const pubicTubercle = ellipsoid([23, 4, -16], [5, 4.5, 4.5]);
const ischiumAndPubis = union(4, ischialBody, ischialSpine, inferiorRamus, superiorRamus, pubicBody, pubicTubercle);

const ball = ellipsoid(JOINT, [32, 32, 32]);
const cup: Field = (x, y, z) =>
  -blend(-ball(x, y, z), -(OPENING[0] * (x - JOINT[0]) + OPENING[1] * (y - JOINT[1]) + OPENING[2] * (z - JOINT[2])), 3);
const socket = rod(JOINT, add(JOINT, scale(OPENING, 40)), SOCKET_RADIUS);
const acetabularNotch = rod([78, 44, -14], [72, 40, -34], 7);
const drawn = carve(3, union(6, ilium, ischiumAndPubis, cup), union(3, socket, acetabularNotch));

const HIP: ImplicitShape = {
  field: (x, y, z) => -blend(-drawn(-x, y, z), -x - SYMPHYSIS, 2),
  box: { min: [-145, -7, -80], max: [4, 153, 144] },
};

const mirrored = ([x, y, z]: Vec3): Vec3 => [-x, y, z];

/** The ear-shaped face for the sacrum: two limbs that meet at the pelvic brim, on the medial side of the ilium. */
const auricularSurface = union(1, rod([52, 88, 62], [57, 98, 86], 12, 10), rod([52, 88, 62], [46, 120, 54], 12, 9));

export function hipDesign(): FilledDesign {
  const name = "Synthetic hip bone";
  const near: Record<string, Vec3> = {
    "Anterior superior iliac spine": [114, 0, 70],
    "Anterior inferior iliac spine": [101, 13, 36],
    "Posterior superior iliac spine": [41, 147, 82],
    "Posterior inferior iliac spine": [48, 132, 48],
    "Pubic tubercle": [23, -1, -15],
    "Iliac tubercle": [138, 36, 108],
    "Ischial spine": [48, 101, -16],
    "Ischial tuberosity": [63, 91, -61],
    "Roof of acetabulum": add(JOINT, [0, 0, SOCKET_RADIUS]),
  };
  return {
    shape: HIP,
    landmarks: landmarksOn(
      name,
      HIP,
      Object.fromEntries(Object.entries(near).map(([landmark, point]) => [landmark, mirrored(point)])),
    ),
    fill: (size) => boneAround(voxelsOf(name, HIP, size), HIP, size),
    nodeSets: {
      ACETABULUM: (point) =>
        distance(mirrored(point), JOINT) < SOCKET_RADIUS + 1 && dot(subtract(mirrored(point), JOINT), OPENING) < 0,
      SACROILIAC: ([x, y, z]) =>
        auricularSurface(-x, y, z) < 0 && posteriorIlium(1 - x, y, z) < posteriorIlium(-x, y, z),
      PUBIC: ([x]) => -x < SYMPHYSIS + 1,
    },
    size: 4,
  };
}
