import { drain } from "../base/job.ts";
import { wrapVoxels } from "../blocks/meshing.ts";
import { pillow } from "../blocks/pillow.ts";
import { sceneOf, settle } from "../blocks/settle.ts";
import { blocksOf, HEX } from "../blocks/structure.ts";
import { invertAffine, transformPoint, transformPoints } from "../geometry/affine.ts";
import { centroidOf, gatherPoints } from "../geometry/points.ts";
import { hypotenuse } from "../geometry/portable.ts";
import { add, pointAt, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { flagsAt, type Mesh, type NamedSet, nodeCountOf, uniformMesh } from "../mesh/mesh.ts";
import { elementSetMembers } from "../mesh/sets.ts";
import { boundaryFaces, faceCorners } from "../mesh/skin.ts";
import type { FilledDesign } from "./atlasDesign.ts";
import { targetOf } from "./filledBone.ts";
import { blend, type Field, type ImplicitShape, moved } from "./implicit.ts";
import {
  endplateHeight,
  endplateOutline,
  HALF_HEIGHT,
  TO_NEXT_LEVEL,
  VERTEBRA,
  vertebraDesign,
  vertebraVoxels,
} from "./vertebraDesign.ts";

// Two synthetic vertebrae and their disc, which shares its nodes with both endplates. The lower lies as the atlas of
// one vertebra does.

const NAME = "Synthetic spine segment";
const lower = VERTEBRA.field;
const upper = moved(TO_NEXT_LEVEL, lower);
const MIDDLE = TO_NEXT_LEVEL[11] / 2;

/** The disc's wall, which bulges between the rims, closed inside the two bodies. */
const barrel: Field = (x, y, z) => {
  const height = (z - MIDDLE) / (MIDDLE - HALF_HEIGHT);
  const bulge = Math.max(-3, 0.9 * (1 - height * height) - 0.6);
  return Math.max(endplateOutline(x, y) - bulge, Math.abs(z - MIDDLE) - 9);
};
const SEGMENT: ImplicitShape = {
  field: (x, y, z) => blend(Math.min(lower(x, y, z), upper(x, y, z)), barrel(x, y, z), 1),
  box: { min: [-43, -21, -32], max: [43, 73, 61] },
};
const overLower: Field = (x, y, z) => z - endplateHeight(x, y);
const underUpper = moved(TO_NEXT_LEVEL, (x, y, z) => z + endplateHeight(x, y));
const DISC: ImplicitShape = {
  field: (x, y, z) => Math.max(barrel(x, y, z) - 0.15, -overLower(x, y, z), underUpper(x, y, z)),
  box: { min: [-26, -20, 8], max: [26, 20, 28] },
};
// Each bone has a shape of its own, or nodes would stray across a facet joint. Its rim runs flush into the disc's wall.
const LOWER: ImplicitShape = {
  field: (x, y, z) => Math.min(lower(x, y, z), Math.max(barrel(x, y, z) - 0.15, overLower(x, y, z))),
  box: VERTEBRA.box,
};
const UPPER: ImplicitShape = {
  field: (x, y, z) => Math.min(upper(x, y, z), Math.max(barrel(x, y, z) - 0.15, -underUpper(x, y, z))),
  box: { min: [-43, -21, 0], max: SEGMENT.box.max },
};
/** About two fifths of the disc's area, a little behind its centre. */
const nucleusOutline = (x: number, y: number): number => (hypotenuse(x / 14, (y - 0.5) / 10) - 1) * 10;
const NUCLEUS: ImplicitShape = {
  field: (x, y, z) => -blend(-nucleusOutline(x, y), 3.5 - Math.abs(z - MIDDLE), 3),
  box: { min: [-16, -12, 12], max: [16, 13, 24] },
};

/** Both bones' voxels, and columns of voxels from each face of the lower's top to the face above it. */
function stackedVoxels(size: number): Mesh {
  const bone = vertebraVoxels(NAME, size);
  const count = nodeCountOf(bone);
  const positions = [...bone.positions, ...transformPoints(TO_NEXT_LEVEL, bone.positions)];
  const liesAt = (node: number, z: number): boolean => Math.abs(bone.positions[3 * node + 2] - z) < size / 4;
  const placeOf = (node: number): string =>
    [0, 1].map((axis) => Math.floor(bone.positions[3 * node + axis] / size)).join();
  const bottom = new Map(
    [...bone.nodeIds.keys()].filter((node) => liesAt(node, -HALF_HEIGHT)).map((node) => [placeOf(node), node + count]),
  );
  const tiers = Math.max(3, Math.round((2 * (MIDDLE - HALF_HEIGHT)) / size));
  const columns = new Map<number, number[]>();
  const columnOn = (foot: number): number[] => {
    const known = columns.get(foot);
    if (known) return known;
    const head = bottom.get(placeOf(foot)) as number;
    const step = scale(subtract(pointAt(positions, head), pointAt(positions, foot)), 1 / tiers);
    const between = Array.from(
      { length: tiers - 1 },
      (_, tier) => positions.push(...add(pointAt(positions, foot), scale(step, tier + 1))) / 3 - 1,
    );
    columns.set(foot, [foot, ...between, head]);
    return [foot, ...between, head];
  };

  const blocks = [...blocksOf(bone), ...blocksOf(bone).map((block) => block.map((node) => node + count))];
  const parts = blocks.map((_, e): string => (e < bone.types.length ? "LOWER" : "UPPER"));
  for (const slot of boundaryFaces(bone)) {
    const face = faceCorners(bone, slot);
    const [x, y] = centroidOf(gatherPoints(bone.positions, face));
    if (endplateOutline(x, y) > 1 || !face.every((node) => liesAt(node, HALF_HEIGHT) && bottom.has(placeOf(node))))
      continue;
    for (let tier = 0; tier < tiers; tier++) {
      blocks.push([tier, tier + 1].flatMap((level) => face.map((node) => columnOn(node)[level])));
      parts.push(tier > 0 && tier < tiers - 1 && nucleusOutline(x, y) < 0 ? "NUCLEUS" : "ANNULUS");
    }
  }
  const setOf = (name: string, ...within: string[]): NamedSet => ({
    name,
    members: Uint32Array.from(parts.keys()).filter((e) => [name, ...within].includes(parts[e])),
  });
  return {
    ...uniformMesh(NAME, HEX, Float64Array.from(positions), Uint32Array.from(blocks.flat())),
    elementSets: [
      setOf("UPPER"),
      setOf("LOWER"),
      setOf("DISC", "NUCLEUS", "ANNULUS"),
      setOf("NUCLEUS"),
      setOf("ANNULUS"),
    ],
  };
}

function fill(size: number): Mesh {
  const voxels = stackedVoxels(size);
  const count = voxels.types.length;
  const core = pillow(voxels, 0.3 * size, 0, flagsAt(elementSetMembers(voxels, "NUCLEUS"), count));
  const { mesh, sides } = wrapVoxels(core, size, "TRABECULAR", "CORTICAL");
  // The layer round the nucleus is thin, like the outer one.
  for (let e = count; e < core.types.length; e++) sides[3 * e + 2] = 0.4 * size;

  const scene = sceneOf(mesh, undefined, [
    { set: "LOWER", target: targetOf(LOWER) },
    { set: "UPPER", target: targetOf(UPPER) },
    { set: "DISC", target: targetOf(DISC, 1) },
    { set: "NUCLEUS", target: targetOf(NUCLEUS, 1) },
  ]);
  const inDisc = flagsAt(elementSetMembers(mesh, "DISC"), mesh.types.length);
  const elementSets = mesh.elementSets.map(({ name, members }) => ({
    name,
    members: name === "TRABECULAR" || name === "CORTICAL" ? members.filter((e) => !inDisc[e]) : members,
  }));
  return { ...drain(settle(scene, sides, false)), elementSets };
}

export function spineSegmentDesign(): FilledDesign {
  const { landmarks, nodeSets, size } = vertebraDesign();
  const fromAbove = invertAffine(TO_NEXT_LEVEL);
  const onUpper = (set: string, point: Vec3): boolean => nodeSets[set](transformPoint(fromAbove, point));
  const levels = [
    { level: "Upper", positions: transformPoints(TO_NEXT_LEVEL, landmarks.positions), covered: "Lower endplate" },
    { level: "Lower", positions: landmarks.positions, covered: "Upper endplate" },
  ];
  const marks = levels.flatMap(({ level, positions, covered }) =>
    landmarks.names.flatMap((name, i) =>
      name === covered ? [] : { name: `${level} vertebra: ${name.toLowerCase()}`, point: pointAt(positions, i) },
    ),
  );
  return {
    shape: SEGMENT,
    landmarks: {
      name: `${NAME} landmarks`,
      names: marks.map(({ name }) => name),
      positions: Float64Array.from(marks.flatMap(({ point }) => point)),
    },
    fill,
    nodeSets: {
      TOP: (point) => onUpper("UPPER_ENDPLATE", point),
      BOTTOM: (point) => point[2] < 0 && nodeSets.LOWER_ENDPLATE(point),
      UPPER_FACETS: (point) => upper(...point) < lower(...point) && onUpper("INFERIOR_FACETS", point),
      LOWER_FACETS: (point) => lower(...point) < upper(...point) && nodeSets.SUPERIOR_FACETS(point),
    },
    // Moduli in MPa that are usual in linear models of the lumbar spine, under the load of standing.
    model: {
      materials: [
        { set: "TRABECULAR", youngsModulus: 100, poissonsRatio: 0.2 },
        { set: "CORTICAL", youngsModulus: 12000, poissonsRatio: 0.3 },
        { set: "ANNULUS", youngsModulus: 4.2, poissonsRatio: 0.45 },
        { set: "NUCLEUS", youngsModulus: 1, poissonsRatio: 0.49 },
      ],
      fixed: ["BOTTOM"],
      loads: [{ set: "TOP", force: [0, 0, -500] }],
    },
    size: 1.1 * size,
  };
}
