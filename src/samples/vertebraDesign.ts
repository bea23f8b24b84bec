import { type Affine, chain, invertAffine, rotation, scaling, translation } from "../geometry/affine.ts";
import { hypotenuse } from "../geometry/portable.ts";
import type { Vec3 } from "../geometry/vec3.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { type FilledDesign, landmarksOn } from "./atlasDesign.ts";
import { boneAround, voxelsOf, withRegions } from "./filledBone.ts";
import { blend, carve, ellipsoid, type Field, type ImplicitShape, moved, rod, union } from "./implicit.ts";
import { beads, sheet } from "./sheets.ts";

// A synthetic vertebra from the upper lumbar spine, about the centre of its body: x is left, y posterior, z up.
// The body is 45 mm wide, 33 deep and 26 high, and the canal 23 wide and 16 deep. Parts are drawn for x > 0.

export const HALF_HEIGHT = 13;
const DISC_HEIGHT = 9.5;
/** In radians, between two neighbours. */
const LORDOSIS = 0.07;
/** The room that the cartilage of a facet joint takes. */
const FACET_GAP = 2;

/** Where the vertebra above lies. */
export const TO_NEXT_LEVEL: Affine = chain(
  translation([0, 0, HALF_HEIGHT + DISC_HEIGHT / 2]),
  rotation([1, 0, 0], -LORDOSIS),
  translation([0, 0, HALF_HEIGHT + DISC_HEIGHT / 2]),
);

/** The kidney-shaped outline of an endplate, as a field in its plane. */
export function endplateOutline(x: number, y: number): number {
  const u = x / 22.5;
  const v = y / 17;
  const dent = Math.max(0, 1 - 1.6 * u * u);
  return (
    (hypotenuse(u, v > 0 ? v * (1 + 0.16 * dent * dent) : v) - 1) * 18 - (v > 0 ? Math.min(1, 4 * u * u * v * v) : 0)
  );
}

/** The height of the upper endplate, which is a little hollow. The lower one is its mirror image. */
export function endplateHeight(x: number, y: number): number {
  const inwards = Math.max(0, Math.min(1, -endplateOutline(x, y) / 16));
  return HALF_HEIGHT - 0.6 * inwards * inwards * (3 - 2 * inwards);
}

/** A drum with a waist. */
function body(x: number, y: number, z: number): number {
  const fromRims = Math.max(0, 1 - (z * z) / (HALF_HEIGHT * HALF_HEIGHT));
  const waist = (2.3 - 0.06 * Math.max(-10, Math.min(y, 18))) * fromRims;
  return -blend(-endplateOutline(x, y) - waist, endplateHeight(x, y) - Math.abs(z), 2);
}

const pedicle = sheet(beads("14 9 6.5 4.6, 15 19 6 3.6, 15.5 27 6.5 4"), beads("14 9 0 4.6, 15 19 1 3.6, 15 27 -1 4"));
const lamina = sheet(
  beads("15 27 4 3.6, 8 32 1.5 2.4, 0 35.5 0 2.6"),
  beads("14 29 -4 3.8, 8 33.5 -5 3.2, 0 37.5 -6 3.2"),
  beads("12.5 33 -13 3.6, 7.5 36 -11 2.8, 0 39.5 -11 3"),
);
const spinousProcess = sheet(
  beads("0 37 0 2.2, 0 46 -0.5 2, 0 54 -1 2.4, 0 60 -4 3.2"),
  beads("0 39 -6 3, 0 46 -7 2.6, 0 54 -9 3, 0 62 -12 4"),
  beads("0 40 -12 3, 0 46 -14.5 3, 0 53 -17.5 3.6, 0 59 -19.5 4.2"),
);
const transverseProcess = sheet(
  beads("17 26 5.5 3.6, 27 28.5 5.5 2.4, 37 32 6 2.5"),
  beads("17 26 0 3.6, 27 28.5 1.5 2.4, 37 32 2 2.5"),
);
const inferiorProcess = union(
  3,
  rod([12.5, 33, -11], [11.5, 34, -20], 3.8),
  ellipsoid([11.5, 34, -21], [4.4, 5.4, 7.5]),
);
/** The inferior process of the vertebra above, with its cartilage. It hollows the superior facet. */
const neighbour = moved(TO_NEXT_LEVEL, (x, y, z) => inferiorProcess(x, y, z) - FACET_GAP);
const superiorProcess = sheet(
  beads("13 26.5 6 3, 17 28 5 4, 19 32 6 3"),
  beads("12.5 26 13 2.6, 18 29 13 3.8, 20.5 35.5 12.5 3.4"),
  beads("14 26.5 17 2.4, 18 29.5 18.5 3, 20 34 17 2.8"),
);
const arch = union(2.5, pedicle, lamina);
const processes = union(2.5, spinousProcess, transverseProcess, inferiorProcess, superiorProcess);
const behind = carve(1.5, union(2.5, arch, processes), neighbour);

export const VERTEBRA: ImplicitShape = {
  field: (x, y, z) => (y < -4 ? body(x, y, z) : blend(body(x, y, z), behind(Math.abs(x), y, z), 3)),
  box: { min: [-43, -21, -32], max: [43, 71, 25] },
};

/** Voxels in which each endplate is one level of faces, at ±`HALF_HEIGHT`: its hollow is under half a voxel deep. */
export function vertebraVoxels(name: string, size: number): Mesh {
  const levels = Math.round((2 * HALF_HEIGHT) / size);
  const toVoxels = chain(
    scaling(1 / size, 1 / size, levels / (2 * HALF_HEIGHT)),
    translation([0, 0, (levels - 1) / 2]),
  );
  return voxelsOf(name, VERTEBRA, size, toVoxels);
}

const halfOf =
  (field: Field) =>
  ([x, y, z]: Vec3): number =>
    field(Math.abs(x), y, z);
const onEndplate = ([x, y, z]: Vec3, side: number): boolean =>
  side * z > HALF_HEIGHT - 1.5 && endplateOutline(x, y) < 0;
const processBelow = moved(invertAffine(TO_NEXT_LEVEL), superiorProcess);

function regionAt(point: Vec3): string {
  if (endplateOutline(point[0], point[1]) < 1) return "BODY";
  return halfOf(arch)(point) < 0.5 ? "ARCH" : "PROCESSES";
}

export function vertebraDesign(): FilledDesign {
  const name = "Synthetic vertebra";
  const paired = (part: string, [x, y, z]: Vec3): Record<string, Vec3> => ({
    [`Left ${part}`]: [x, y, z],
    [`Right ${part}`]: [-x, y, z],
  });
  return {
    shape: VERTEBRA,
    landmarks: landmarksOn(name, VERTEBRA, {
      "Upper endplate": [0, 0, 12],
      "Lower endplate": [0, 0, -12],
      "Upper rim, front": [0, -17, 13],
      "Lower rim, front": [0, -17, -13],
      "Spinous process": [0, 66, -12],
      ...paired("transverse process", [40, 33, 4]),
      ...paired("superior articular process", [18, 29.5, 22]),
      ...paired("inferior articular process", [11.5, 34, -29]),
    }),
    fill: (size) =>
      withRegions(boneAround(vertebraVoxels(name, size), VERTEBRA, size), ["BODY", "ARCH", "PROCESSES"], regionAt),
    nodeSets: {
      UPPER_ENDPLATE: (point) => onEndplate(point, 1),
      LOWER_ENDPLATE: (point) => onEndplate(point, -1),
      SUPERIOR_FACETS: (point) => point[2] > 8 && halfOf(neighbour)(point) < 1,
      INFERIOR_FACETS: (point) => point[2] < -15 && halfOf(processBelow)(point) < FACET_GAP + 0.8,
    },
    size: 2.3,
  };
}
