import { chain, fitSimilarity, invertAffine, scaling, transformPoints } from "../../geometry/affine.ts";
import { gatherPoints } from "../../geometry/points.ts";
import { type Mesh, nodesOf } from "../../mesh/mesh.ts";
import { carryParts } from "../../register/joint/carry.ts";
import { partOf, scatterPart } from "../../register/joint/part.ts";
import { unitFactor } from "../morph/frames.ts";
import type { MorphResult } from "../morph/result.ts";

/**
 * A joint's shape with its pose taken out: each bone back where the atlas has it, at the patient's size but on the
 * atlas's side and in its unit, and what lies between carried along. 3 per node.
 */
export function withoutPose(
  atlas: Mesh,
  { mesh, report, alignment, toResultFrame, partOfNode = new Int16Array() }: MorphResult,
): Float64Array {
  const resize = scaling(report.scale / unitFactor(report.scale));
  const rest = transformPoints(resize, atlas.positions);
  const posed = transformPoints(chain(invertAffine(chain(alignment, toResultFrame)), resize), mesh.positions);
  // A node that a bone shares with a disc is the bone's, and bones come first in the list.
  const owner = Int16Array.from(atlas.types, (_, e) =>
    nodesOf(atlas, e).reduce((last, node) => Math.max(last, partOfNode[node]), 0),
  );
  const parts = (report.parts ?? []).flatMap(({ name, role }, i) => {
    const elements = Uint32Array.from(owner.keys()).filter((e) => owner[e] === i);
    return elements.length ? [{ ...partOf(atlas, elements, name), role }] : [];
  });
  const bones = parts.filter(({ role }) => role === "fitted");
  const positions = rest.slice();
  for (const bone of bones) {
    const own = gatherPoints(posed, bone.nodes);
    scatterPart(bone, transformPoints(fitSimilarity(own, gatherPoints(rest, bone.nodes), true), own), positions);
  }
  const others = parts.filter(({ role }) => role !== "fitted");
  carryParts(bones, others, { rest, positions, scale: resize[0], mirrored: false, size: resize[0] });
  return positions;
}
