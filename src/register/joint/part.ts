import { gatherPoints } from "../../geometry/points.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { subMesh } from "../../mesh/pieces.ts";
import { type Skin, skinOf, skinPositions } from "../../mesh/skin.ts";
import { Solid } from "./solid.ts";

/** Some elements of an atlas that move as one: a bone, a disc, a layer of cartilage. */
export interface Part {
  name: string;
  /** Its elements and nodes in the whole atlas. */
  elements: Uint32Array;
  nodes: Uint32Array;
  /** Itself as a mesh, and that one's boundary. */
  mesh: Mesh;
  skin: Skin;
}

export function partOf(atlas: Mesh, elements: Uint32Array, name: string): Part {
  const { mesh, nodes } = subMesh(atlas, elements, name);
  return { name, elements, nodes, mesh, skin: skinOf(mesh) };
}

/** The part as a solid, when the whole atlas's nodes are at `positions`, which may be a mirror image. */
export function solidOfPart({ skin, nodes }: Part, positions: Float64Array, mirrored: boolean): Solid {
  const points = skinPositions(skin, gatherPoints(positions, nodes));
  return new Solid(points, mirrored ? skin.triangles.toReversed() : skin.triangles);
}

/** Writes a part's own positions (3 per node of it) into the whole atlas's. */
export function scatterPart({ nodes }: Part, own: Float64Array, positions: Float64Array): void {
  for (let at = 0; at < own.length; at++) positions[3 * nodes[(at / 3) | 0] + (at % 3)] = own[at];
}
