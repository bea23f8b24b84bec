import { drain, type Job } from "../base/job.ts";
import { isMirrored, transformPoints } from "../geometry/affine.ts";
import { measureTriangles } from "../geometry/triangles.ts";
import { skinSurface } from "../mesh/skin.ts";
import { mirroredMesh } from "../mesh/winding.ts";
import { chooseAlignment } from "../register/align/chooseAlignment.ts";
import { warpByLattices } from "../register/lattice/defaultMethod.ts";
import type { Target } from "../register/scene/target.ts";
import { seed } from "./chords.ts";
import { sceneOf } from "./settle.ts";
import type { Structure } from "./structure.ts";
import { subdivide } from "./subdivide.ts";
import { mapAsThesis } from "./thesisMap.ts";

/** "warp" is the morph's own; "thesis" is affine ICP, expansion, normals and a thin-plate spline. */
export type MapMethod = "warp" | "thesis";

/** Faces on the stand-in that is warped for the blocks: enough to feel the surface between their vertices. */
const STAND_IN_FACES = 1500;

/** Lays a template structure on a new surface, from any pose, scale and side. */
export function* mapStructure(template: Structure, target: Target, method: MapMethod): Job<Structure> {
  yield { stage: "Mapping", fraction: 0 };
  const { positions, triangles } = skinSurface(template);
  const size = Math.sqrt(measureTriangles(positions, triangles).area / STAND_IN_FACES);
  const scene = sceneOf(subdivide(template, seed(template, { size })), target);
  const { matrix } = drain(chooseAlignment(scene, { handedness: [1, -1] }));
  const place = (at: Float64Array): Structure => {
    const placed = transformPoints(matrix, at.subarray(0, template.positions.length));
    return isMirrored(matrix) ? mirroredMesh(template, placed) : { ...template, positions: placed };
  };
  yield { stage: "Mapping", fraction: 0.4 };
  return method === "thesis"
    ? mapAsThesis(place(template.positions), target)
    : place(drain(warpByLattices(scene, matrix)).warped);
}
