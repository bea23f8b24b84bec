import { blocksOf, type Structure } from "../../../blocks/structure.ts";
import { centroidOf, gatherPoints } from "../../../geometry/points.ts";
import { distance, type Vec3 } from "../../../geometry/vec3.ts";
import { edgesOf } from "../../../mesh/adjacency.ts";
import { boundaryFaces, elementOfFace, faceCorners } from "../../../mesh/skin.ts";
import type { Hit } from "../../view/viewport/pointer.ts";

export type PartKind = "vertex" | "edge" | "face" | "block";

/** Something of a structure that can be picked and dragged. */
export interface Part {
  /** Its name for people, which no other part has. */
  key: string;
  /** A face's slot, or a block's, edge's or vertex's index. */
  index: number;
  vertices: number[];
}

export function partsOf(structure: Structure, kind: PartKind): Part[] {
  const { nodeIds } = structure;
  const edges = edgesOf(structure);
  switch (kind) {
    case "vertex":
      return Array.from(nodeIds, (id, index) => ({ key: `Vertex ${id}`, index, vertices: [index] }));
    case "edge":
      return Array.from({ length: edges.length / 2 }, (_, index) => {
        const vertices = [edges[2 * index], edges[2 * index + 1]];
        return { key: `Edge ${vertices.map((vertex) => nodeIds[vertex]).join("-")}`, index, vertices };
      });
    case "face":
      return Array.from(boundaryFaces(structure), (index, i) => ({
        key: `Face ${i + 1}`,
        index,
        vertices: faceCorners(structure, index),
      }));
    case "block":
      return blocksOf(structure).map((vertices, index) => ({
        key: `Block ${structure.elementIds[index]}`,
        index,
        vertices,
      }));
  }
}

export const centreOf = ({ positions }: Structure, { vertices }: Part): Vec3 =>
  centroidOf(gatherPoints(positions, vertices));

/** The part that a click on a face means: that face, its block, or its nearest edge or vertex. */
export function partAt(structure: Structure, kind: PartKind, parts: Part[], { face, point }: Hit): Part | undefined {
  if (face === undefined) return undefined;
  if (kind === "face" || kind === "block")
    return parts.find(({ index }) => index === (kind === "face" ? face : elementOfFace(face)));
  const corners = faceCorners(structure, face);
  const gap = (part: Part): number => distance(centreOf(structure, part), point);
  return parts
    .filter(({ vertices }) => vertices.every((vertex) => corners.includes(vertex)))
    .sort((a, b) => gap(a) - gap(b))[0];
}
