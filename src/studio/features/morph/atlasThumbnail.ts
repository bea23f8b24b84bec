import { faceNormal } from "../../../blocks/pillow.ts";
import { boundingBox } from "../../../geometry/points.ts";
import { distance, dot, pointAt, subtract, type Vec3 } from "../../../geometry/vec3.ts";
import { boundaryFaces, faceCorners } from "../../../mesh/skin.ts";
import { builtinAtlas } from "../../../samples/builtins.ts";

/** A built-in atlas drawn flat, in a square of 100 about the origin. */
export interface Thumbnail {
  /** Back to front: an SVG path of some faces, and how squarely they face the eye, from 0 to 1. */
  layers: { path: string; light: number }[];
  sets: string[];
}

/** The view is from in front and a little above, tilted so that a long bone takes the square's diagonal. */
const VIEW: Vec3[] = [
  [0.84, -0.25, 0.48],
  [-0.54, -0.39, 0.75],
  [0, -0.89, -0.46],
];
const SHADES = 8;
/** Faces of one shade are drawn together within each of this many slices of depth. */
const SLICES = 12;

export function atlasThumbnail(organ: string): Thumbnail {
  const { mesh } = builtinAtlas(`${organ}-coarse`);
  const { min, max } = boundingBox(mesh.positions);
  const centre = min.map((low, k) => (low + max[k]) / 2) as Vec3;
  const size = distance(min, max);
  const project = (node: number): number[] =>
    VIEW.map((axis) => (100 * dot(axis, subtract(pointAt(mesh.positions, node), centre))) / size);
  const paths = new Map<number, string>();
  for (const slot of boundaryFaces(mesh)) {
    const light = dot(faceNormal(mesh, slot), VIEW[2]);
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
