import { faceNormal } from "../../../blocks/pillow.ts";
import { transformPoints } from "../../../geometry/affine.ts";
import { boundingBox } from "../../../geometry/points.ts";
import { add, cross, dot, normalize, pointAt, scale, subtract, type Vec3 } from "../../../geometry/vec3.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { boundaryFaces, faceCorners } from "../../../mesh/skin.ts";
import { builtinAtlas } from "../../../samples/builtins.ts";

/** An atlas drawn flat, in a square of 100 about the origin. */
export interface Thumbnail {
  /** Back to front: an SVG path of some faces, and how squarely they face the eye, from 0 to 1. */
  layers: { path: string; light: number }[];
  sets: string[];
}

/** Right, up and towards the eye. The usual view is from the front, tilted so that a long bone takes the square's diagonal. */
const TILTED: Vec3[] = [
  [0.84, -0.25, 0.48],
  [-0.54, -0.39, 0.75],
  [0, -0.89, -0.46],
];
/** Where the eye is for the organs that are known best upright. */
const EYES: Record<string, Vec3> = {
  disc: [-0.3, -0.7, 0.65],
  vertebra: [-0.55, -0.3, 0.8],
  hip: [-0.9, -0.3, -0.15],
  mandible: [-0.65, -0.65, 0.35],
  "spine-segment": [-0.95, -0.2, 0.25],
};
const SHADES = 8;
/** Faces of one shade are drawn together within each of this many slices of depth. */
const SLICES = 32;

function uprightView(eye: Vec3): Vec3[] {
  const towards = normalize(eye);
  const right = normalize(cross([0, 0, 1], towards));
  return [right, cross(towards, right), towards];
}

export const atlasThumbnail = (organ: string): Thumbnail =>
  meshThumbnail(builtinAtlas(`${organ}-coarse`).mesh, organ in EYES ? uprightView(EYES[organ]) : TILTED);

export function meshThumbnail(mesh: Mesh, view: Vec3[] = TILTED): Thumbnail {
  const seen = transformPoints(
    view.flatMap((axis) => [...axis, 0]),
    mesh.positions,
  );
  const { min, max } = boundingBox(seen);
  const centre = scale(add(min, max), 0.5);
  const zoom = 96 / Math.max(...subtract(max, min));
  const project = (node: number): Vec3 => scale(subtract(pointAt(seen, node), centre), zoom);
  const paths = new Map<number, string>();
  for (const slot of boundaryFaces(mesh)) {
    const light = dot(faceNormal(mesh, slot), view[2]);
    if (light <= 0) continue;
    const corners = faceCorners(mesh, slot).map(project);
    const key =
      SHADES * Math.floor((SLICES * (corners[0][2] + 50)) / 100) + Math.min(SHADES - 1, Math.floor(SHADES * light));
    paths.set(
      key,
      `${paths.get(key) ?? ""}M${corners.map(([x, y]) => `${x.toFixed(1)} ${(-y).toFixed(1)}`).join(" ")}z`,
    );
  }
  return {
    layers: [...paths].sort(([a], [b]) => a - b).map(([key, path]) => ({ path, light: ((key % SHADES) + 1) / SHADES })),
    sets: [...mesh.elementSets, ...mesh.nodeSets]
      .map(({ name }) => name)
      .filter((name) => !/^SURFACE$|_\d+$/.test(name))
      .map((name) => name.replace("_", " ")),
  };
}
