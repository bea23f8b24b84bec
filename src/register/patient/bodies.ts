import { boundingBox, gatherPoints } from "../../geometry/points.ts";
import { add, scale, type Vec3 } from "../../geometry/vec3.ts";
import { findRims } from "../../mesh/rims.ts";
import { connectedPieces, filterTriangles, twinHalfEdges } from "../../mesh/surfaceTopology.ts";
import type { Target } from "../scene/target.ts";

/** One connected piece of a patient's surface. */
export interface Body {
  /** From 1, largest first. */
  number: number;
  /** 3 of the target's vertices each. */
  triangles: Uint32Array;
  area: number;
  /** The middle of its bounding box. */
  centre: Vec3;
}

/** A piece whose holes have more than this share of its area is a patch of some surface, and encloses nothing. */
const PATCH_OPENING = 0.3;
/** More pieces than this are triangles that would not weld. */
const MOST_PIECES = 200;

/** The separate solids in a target. Patches of a surface, a cloud and a single solid all give none. */
export function findBodies({ cloud, isOnePiece, border, measures, tree: { positions, triangles } }: Target): Body[] {
  if (cloud || isOnePiece) return [];
  const { count, pieceOf } = connectedPieces(triangles, twinHalfEdges(triangles, positions.length / 3));
  if (count < 2 || count > MOST_PIECES) return [];
  const areas = new Float64Array(count);
  for (let t = 0; t < pieceOf.length; t++) areas[pieceOf[t]] += measures.areas[t];
  const bodies = [...areas.keys()]
    .sort((a, b) => areas[b] - areas[a])
    .map((piece, rank): Body => {
      const own = filterTriangles(triangles, (t) => pieceOf[t] === piece).slice();
      const { min, max } = boundingBox(gatherPoints(positions, own));
      return { number: rank + 1, triangles: own, area: areas[piece], centre: scale(add(min, max), 0.5) };
    });
  const isPatch = (body: Body): boolean =>
    findRims(positions, body.triangles).reduce((sum, rim) => sum + rim.area, 0) > PATCH_OPENING * body.area;
  return border && bodies.some(isPatch) ? [] : bodies;
}
