import { drain } from "../../../base/job.ts";
import { fitSimilarity, transformPoints } from "../../../geometry/affine.ts";
import { distanceBetween } from "../../../geometry/points.ts";
import { morphJob } from "../../../jobs/morph/morph.ts";
import { nodeFlagsOf } from "../../../mesh/pieces.ts";
import { elementSetMembers } from "../../../mesh/sets.ts";
import { skinSurface } from "../../../mesh/skin.ts";
import { bentSegment, vertebraeOf } from "../../../samples/bentSegment.ts";
import { builtinAtlas } from "../../../samples/builtins.ts";
import { filmOf } from "../../work/film/frames.ts";
import type { LessonFilm } from "./useFilm.ts";

export interface JointFilm extends Omit<LessonFilm, "gaps"> {
  /** Per frame and node, the distance from its true place; NaN in the disc, which has none. */
  errors: Float64Array[];
}

export function jointFilm(): JointFilm {
  const { mesh } = builtinAtlas("spine-segment-coarse");
  const truth = bentSegment(mesh);
  const patient = vertebraeOf(truth);
  // One closed surface round both bones and the disc leaves the morph nothing to pose apart.
  const asOne = drain(morphJob(mesh, skinSurface(truth)));
  const asJoint = drain(morphJob(mesh, patient));
  const stages = [
    mesh.positions,
    transformPoints(fitSimilarity(mesh.positions, truth.positions), mesh.positions),
    asOne.mesh.positions,
    asJoint.aligned,
    asJoint.mesh.positions,
  ];
  const [inUpper, inLower] = ["UPPER", "LOWER"].map((set) => nodeFlagsOf(mesh, elementSetMembers(mesh, set)));
  const errors = stages.map((positions) =>
    Float64Array.from(inUpper, (flag, node) =>
      flag || inLower[node] ? distanceBetween(positions, node, truth.positions, node) : Number.NaN,
    ),
  );
  const film = filmOf(mesh);
  const frames = stages.map((positions, k) => film("", k, { positions }));
  return { mesh, patient, frames, errors, stops: [...frames.keys()] };
}
