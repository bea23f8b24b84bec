// What 3MF, glTF and VRML share: parts that a tree of transforms puts in place.
import { InputError } from "../../base/errors.ts";
import { type Affine, isMirrored, transformPoint } from "../../geometry/affine.ts";
import { pointAt } from "../../geometry/vec3.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import type { SurfaceDraft } from "./surfaceDraft.ts";

/** Far more than any scene has. A tree that goes past either refers to itself. */
const DEEPEST = 64;
const MOST_VISITS = 1e6;

/** Gives a function to call at each node of the tree, with its depth. */
export function treeGuard(file: string): (depth: number) => void {
  let visits = 0;
  return (depth) => {
    if (depth > DEEPEST || ++visits > MOST_VISITS)
      throw new InputError(file, "Its parts are nested without end.", EXPORT_AGAIN);
  };
}

/** `points` has 3 per vertex. A mirrored part is wound the other way, so that it stays outward. */
export function addPart(
  draft: SurfaceDraft,
  points: ArrayLike<number>,
  polygons: Iterable<number[]>,
  toWorld: Affine,
): void {
  const first = draft.vertexCount;
  const count = Math.floor(points.length / 3);
  const turns = isMirrored(toWorld);
  for (let vertex = 0; vertex < count; vertex++) draft.addVertex(...transformPoint(toWorld, pointAt(points, vertex)));
  for (const polygon of polygons) {
    if (!polygon.every((vertex) => Number.isInteger(vertex) && vertex >= 0 && vertex < count))
      throw new InputError(draft.file, `A face uses a vertex beyond the ${count} that there are.`, EXPORT_AGAIN);
    if (polygon.length > 2) draft.addPolygon((turns ? polygon.toReversed() : polygon).map((vertex) => first + vertex));
  }
}
