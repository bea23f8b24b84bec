import {
  type Affine,
  chain,
  IDENTITY,
  invertAffine,
  principalFrame,
  scaling,
  transformPoints,
  translation,
} from "../../geometry/affine.ts";
import { pointTriangles, TriangleTree } from "../../geometry/triangleTree.ts";
import { length, scale } from "../../geometry/vec3.ts";
import { innerProduct } from "../../geometry/vectors.ts";
import { triangulate } from "../faces.ts";
import type { HermiteMesh } from "../hermiteMesh.ts";
import { thinPoints } from "./projection.ts";

const SAMPLES = 800;
/** A bolder move must leave this share of the gap or less: users often place a mesh with care. */
const WORTH_IT = 0.7;

/** The similarity that brings a mesh onto the data: none, a shift with a change of size, or also a turn onto its axes. */
export function placementOf(mesh: HermiteMesh, points: Float64Array): Affine {
  const { positions, triangles } = triangulate(mesh, 4);
  const tree = new TriangleTree(positions, triangles);
  const own = tree.sample(SAMPLES).points;
  const data = thinPoints(points, SAMPLES);
  const dataTree = new TriangleTree(points, pointTriangles(points.length / 3));
  const from = principalFrame(own);
  const to = principalFrame(points);
  const size = length(to.spread) / length(from.spread);
  const rms = (distances: Float64Array): number => Math.sqrt(innerProduct(distances, distances) / distances.length);
  const dataGap = (move: Affine, enlarged: number = size): number =>
    enlarged * rms(tree.distances(transformPoints(invertAffine(move), data)));
  const bothGaps = (move: Affine): number => dataGap(move) + rms(dataTree.distances(transformPoints(move, own)));

  const shifted = chain(translation(scale(from.centre, -1)), scaling(size), translation(to.centre));
  const [turned] = [scaling(1), scaling(1, -1, -1), scaling(-1, 1, -1), scaling(-1, -1, 1)]
    .map((flip) => chain(from.toFrame, flip, scaling(size), invertAffine(to.toFrame)))
    .map((move) => ({ move, gap: bothGaps(move) }))
    .sort((a, b) => a.gap - b.gap);
  const best = turned.gap < WORTH_IT * bothGaps(shifted) ? turned.move : shifted;
  // The data may show only part of a mesh that is already in place, so the mesh's own gap has no say in this.
  return dataGap(best) < WORTH_IT * dataGap(IDENTITY, 1) ? best : IDENTITY;
}
