import { distance, pointAt, type Vec3 } from "../../geometry/vec3.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { faceCorners } from "../../mesh/skin.ts";

/** The node that a pointer means when it is at `point` of a face, with the nodes drawn at `positions`. */
export function nearestCorner(mesh: Mesh, positions: Float64Array, face: number, point: Vec3): number {
  const away = (node: number): number => distance(point, pointAt(positions, node));
  return faceCorners(mesh, face).reduce((a, b) => (away(b) < away(a) ? b : a));
}
