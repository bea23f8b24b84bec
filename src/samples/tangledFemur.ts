import { seededRandom } from "../geometry/random.ts";
import { add, pointAt, scale, subtract } from "../geometry/vec3.ts";
import { elementCountOf, type Mesh, nodesOf } from "../mesh/mesh.ts";
import { skinOf } from "../mesh/skin.ts";
import { type FemurShape, femur, TYPICAL_FEMUR } from "./femur.ts";
import { ontoSurface } from "./implicit.ts";

/** Within a few millimetres of the atlas, and furthest from it at the head. */
export const NEARBY_FEMUR: FemurShape = { ...TYPICAL_FEMUR, neckShaftAngle: 125, anteversion: 16 };

/** The femur `atlas` with its surface nodes snapped onto `NEARBY_FEMUR` and the rest left behind, which tangles it. */
export function snappedFemur(atlas: Mesh): Mesh {
  const { field } = femur(NEARBY_FEMUR);
  const positions = atlas.positions.slice();
  for (const node of skinOf(atlas).nodes) positions.set(ontoSurface(field, pointAt(positions, node), 2), 3 * node);
  return { ...atlas, positions };
}

const STRAY_NODES = 6;

/** The snapped femur with a few inner nodes out of place as well, so that some of its faults lie deep inside. */
export function tangledFemur(atlas: Mesh): Mesh {
  const mesh = snappedFemur(atlas);
  const outer = new Set(skinOf(atlas).nodes);
  const random = seededRandom(2);
  for (let strays = 0; strays < STRAY_NODES; ) {
    const nodes = nodesOf(mesh, Math.floor(random() * elementCountOf(mesh)));
    if (nodes.some((node) => outer.has(node))) continue;
    // A corner inverts once it is a third of the way along its element's diagonal.
    const corner = pointAt(mesh.positions, nodes[0]);
    const opposite = pointAt(mesh.positions, nodes[6]);
    mesh.positions.set(add(corner, scale(subtract(opposite, corner), 0.4 + 0.3 * random())), 3 * nodes[0]);
    strays++;
  }
  return { ...mesh, name: "Synthetic tangled femur" };
}
