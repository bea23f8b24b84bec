// Colours that belong to the atlas's faces and so travel with them. The studio and the report show the same ones.

import { type Colour, hex, NEAR_TO_FAR, type Ramp, scaleEnd, UNKNOWN } from "../base/ramps.ts";
import { principalFrame, transformPoints } from "../geometry/affine.ts";
import { boundingBox, centroidOf, gatherPoints } from "../geometry/points.ts";
import { add, scale, subtract } from "../geometry/vec3.ts";
import type { PartReport } from "../jobs/joint/result.ts";
import type { MorphResult } from "../jobs/morph/result.ts";
import { nodeStretch } from "../jobs/shapes/nodeStretch.ts";
import { elementCountOf, flagsAt, type Mesh, meanEdgeLength, nodeCountOf, nodesOf } from "../mesh/mesh.ts";
import { boundaryFaces, elementOfFace, faceCorners } from "../mesh/skin.ts";

export interface Pattern {
  per: "face";
  /** The colour of a face slot. */
  colourOf: (slot: number) => Colour;
  /** What the colours stand for, where they have names. */
  keys: { name: string; colour: Colour }[];
}

export const PLAIN: Colour = hex(0xe6ebf2);
/** After Okabe and Ito, whose colours stay apart for most colour-blind eyes. */
const HUES: Colour[] = [0x3d9be0, 0xe69f00, 0x1fae85, 0xcc79a7, 0xe0662a, 0xe8d83a, 0x7b6fd6, 0x8a6a4a].map(hex);
const SQUARES_ALONG = 12;
/** A square of fewer element edges than this would be lost among them. */
const LEAST_SQUARE = 2;
/** The share of its hue that a light square keeps. */
const TINT = 0.3;

/** A chequer through the atlas, whose squares show a slide. Each quarter has its own hue, which shows a flip. */
export function chequerPattern(atlas: Mesh): Pattern {
  const points = transformPoints(principalFrame(atlas.positions).toFrame, atlas.positions);
  const { min, max } = boundingBox(points);
  const middle = scale(add(min, max), 0.5);
  const side = Math.max((max[0] - min[0]) / SQUARES_ALONG, LEAST_SQUARE * meanEdgeLength(atlas));
  const colourOf = (slot: number): Colour => {
    const place = subtract(centroidOf(gatherPoints(points, faceCorners(atlas, slot))), middle);
    const hue = HUES[Number(place[0] > 0) + 2 * Number(place[1] > 0)];
    const isDark = place.reduce((sum, x) => sum + Math.floor(x / side), 0) % 2 === 0;
    return isDark ? hue : (hue.map((channel) => 255 - TINT * (255 - channel)) as Colour);
  };
  return { per: "face", colourOf, keys: [] };
}

/** The sets that show on the surface, the smaller over the larger. One that covers all of it tells nothing. */
export function setPattern(mesh: Mesh): Pattern {
  const skin = boundaryFaces(mesh);
  const ofElements = mesh.elementSets.map(({ name, members }) => {
    const isIn = flagsAt(members, elementCountOf(mesh));
    return { name, faces: skin.filter((slot) => isIn[elementOfFace(slot)]) };
  });
  const corners = mesh.nodeSets.length ? Array.from(skin, (slot) => faceCorners(mesh, slot)) : [];
  const ofNodes = mesh.nodeSets.map(({ name, members }) => {
    const isIn = flagsAt(members, nodeCountOf(mesh));
    return { name, faces: skin.filter((_, i) => corners[i].every((node) => isIn[node])) };
  });
  const sets = [...ofElements, ...ofNodes]
    .filter(({ faces }) => faces.length > 0 && faces.length < skin.length)
    .sort((a, b) => b.faces.length - a.faces.length)
    .slice(0, HUES.length);
  const setAt = new Map(sets.flatMap(({ faces }, i) => Array.from(faces, (slot) => [slot, i] as const)));
  const showing = new Set(setAt.values());
  return {
    per: "face",
    colourOf: (slot) => HUES[setAt.get(slot) ?? -1] ?? PLAIN,
    keys: sets.flatMap(({ name }, i) => (showing.has(i) ? [{ name, colour: HUES[i] }] : [])),
  };
}

/** A sound bone stays under this stretch, in per cent, so a scale that ends no lower does not make it look alarming. */
const LEAST_STRETCH_SCALE = 50;

/** Per node, the stretch in per cent, and where its colour scale ends. */
export function stretchInPercent(result: Pick<MorphResult, "mesh" | "aligned" | "report">): {
  values: Float64Array;
  end: number;
} {
  const values = nodeStretch(result).map((stretch) => 100 * Math.expm1(stretch));
  return { values, end: scaleEnd(Math.max(LEAST_STRETCH_SCALE, 200 * result.report.distortion)) };
}

/** A hue for each part of a joint, and grey for a bone that was not seen. */
export function partPattern(
  mesh: Mesh,
  parts: PartReport[],
  partOfNode: Int16Array,
): Pattern & { partOf: (element: number) => number } {
  const keys = parts.map(({ name, role }, i) =>
    role === "unseen" ? { name: `${name}, not seen`, colour: UNKNOWN } : { name, colour: HUES[i % HUES.length] },
  );
  // A node that a disc shares with a bone counts as the bone's, and bones come first.
  const partOf = (element: number): number =>
    nodesOf(mesh, element).reduce((last, node) => Math.max(last, partOfNode[node]), 0);
  return { per: "face", colourOf: (slot) => keys[partOf(elementOfFace(slot))].colour, keys, partOf };
}

/** For the gap between parts, where the narrowest is to stand out. */
export const NARROW_TO_WIDE: Ramp = NEAR_TO_FAR.toReversed();

export const gapScaleEnd = (partGap: Float64Array): number =>
  scaleEnd(partGap.reduce((widest, gap) => Math.max(widest, gap || 0), 0) / 2);
