import { centroidOf } from "../geometry/points.ts";
import { ELEMENT, MOST_FACES } from "./elementTypes.ts";
import { type Mesh, uniformMesh } from "./mesh.ts";
import type { Surface } from "./surface.ts";

/** A surface as faces of a mesh, so that it can be aligned and warped as an atlas is. The tets behind them mean nothing. */
export function shellOf({ name, positions, triangles }: Surface): { mesh: Mesh; faces: Uint32Array } {
  const [face] = ELEMENT.tet4.faces;
  const points = new Float64Array(positions.length + 3);
  points.set(positions);
  points.set(centroidOf(positions), positions.length);
  const connectivity = new Uint32Array((4 * triangles.length) / 3).fill(positions.length / 3);
  for (let at = 0; at < triangles.length; at++) connectivity[4 * Math.floor(at / 3) + face[at % 3]] = triangles[at];
  const faces = new Uint32Array(triangles.length / 3).map((_, t) => MOST_FACES * t);
  return { mesh: uniformMesh(name, ELEMENT.tet4, points, connectivity), faces };
}
