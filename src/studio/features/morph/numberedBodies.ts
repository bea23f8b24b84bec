import type { Vec3 } from "../../../geometry/vec3.ts";
import { gatherParts } from "../../../jobs/morph/buildScene.ts";
import { prepareMesh } from "../../../jobs/shapes/prepareMesh.ts";
import type { Surface } from "../../../mesh/surface.ts";
import type { MorphWork } from "../../../project/project.ts";
import { findBodies } from "../../../register/patient/bodies.ts";

export interface NumberedBodies {
  surface: Surface;
  /** Per triangle, the number of its body, from 1. */
  bodyOf: Uint32Array;
  centres: Vec3[];
}

/** The patient's bodies, numbered as the morph numbers them. */
export function numberedBodies({ atlas, patient, options }: MorphWork): NumberedBodies {
  const [{ target }] = gatherParts(prepareMesh(atlas).mesh, patient, options).parts;
  const bodies = findBodies(target);
  const triangles = new Uint32Array(bodies.reduce((sum, body) => sum + body.triangles.length, 0));
  const bodyOf = new Uint32Array(triangles.length / 3);
  let filled = 0;
  for (const body of bodies) {
    triangles.set(body.triangles, filled);
    bodyOf.fill(body.number, filled / 3);
    filled += body.triangles.length;
  }
  const surface = { name: target.name, positions: target.tree.positions, triangles };
  return { surface, bodyOf, centres: bodies.map(({ centre }) => centre) };
}
