import { chain, rotation, transformPoint, translation } from "../geometry/affine.ts";
import { boundingBox, centroidOf, gatherPoints } from "../geometry/points.ts";
import { pointAt, scale } from "../geometry/vec3.ts";
import { indicesWhere, type Mesh } from "../mesh/mesh.ts";
import { nodeFlagsOf, subMesh } from "../mesh/pieces.ts";
import { elementSetMembers } from "../mesh/sets.ts";
import { skinSurface } from "../mesh/skin.ts";
import { joinSurfaces, type Surface } from "../mesh/surface.ts";

/** How far the upper vertebra leans forwards and turns, in radians: about 14° and 6°. */
const FLEXION = 0.24;
const TWIST = 0.1;

/** The built-in spine segment with its upper vertebra moved rigidly about the disc, so each node's true place is known. */
export function bentSegment(atlas: Mesh): Mesh {
  const [inUpper, inLower, inDisc] = ["UPPER", "LOWER", "DISC"].map((set) =>
    nodeFlagsOf(atlas, elementSetMembers(atlas, set)),
  );
  const disc = gatherPoints(atlas.positions, indicesWhere(inDisc));
  const centre = centroidOf(disc);
  const { min, max } = boundingBox(disc);
  const positions = atlas.positions.slice();
  for (let node = 0; node < inUpper.length; node++) {
    if (inLower[node]) continue;
    const point = pointAt(positions, node);
    const share = inUpper[node] ? 1 : (point[2] - min[2]) / (max[2] - min[2]);
    const turn = chain(rotation([1, 0, 0], share * FLEXION), rotation([0, 0, 1], share * TWIST));
    positions.set(transformPoint(chain(translation(scale(centre, -1)), turn, translation(centre)), point), 3 * node);
  }
  return { ...atlas, positions };
}

/** A synthetic patient for that atlas: its two vertebrae, each a surface of its own, as a segmentation gives them. */
export function vertebraeOf(segment: Mesh): Surface {
  const bones = ["UPPER", "LOWER"].map((set) => ({
    ...skinSurface(subMesh(segment, elementSetMembers(segment, set), set).mesh),
    name: `${set.toLowerCase()} vertebra`,
  }));
  return { ...joinSurfaces(bones), name: "Synthetic bent spine segment" };
}
