import { add, distance, dot, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { MOST_FACES } from "../../mesh/elementTypes.ts";
import { type Mesh, nodeCountOf, nodesOf, typeOf } from "../../mesh/mesh.ts";
import { elementOfFace } from "../../mesh/skin.ts";
import { type MeshQuality, measureQuality, updateQuality } from "../../quality/meshQuality.ts";
import type { Target } from "../../register/scene/target.ts";
import type { RepairLimits } from "../../repair/repairTypes.ts";

/** As shares of an edge's length. An edge with an end further off than this is where the scan showed nothing. */
const ON_SURFACE = 0.25;
/** A surface further than this from an edge's middle is some other wall, or a feature too small for the mesh. */
const MOST_SAG = 0.3;
/** An element that curving spoils has its new nodes drawn back by this share of their way, as often as it takes. */
const RETREAT = 0.25;
/** Curving may take a JR down to this many times the limit, which leaves a margin for rounding in the file. */
const JR_MARGIN = 2;

export interface FacesOnSurface {
  faces: Uint32Array;
  target: Target;
}

/** For each mid-side node of a straight edge on the faces, the way to the surface, square to the edge. */
function waysToSurface(mesh: Mesh, { faces, target: { tree } }: FacesOnSurface, ways: Map<number, Vec3>): void {
  const { positions } = mesh;
  const seen = new Uint8Array(nodeCountOf(mesh));
  const wayFrom = (node: number): Vec3 => {
    tree.closest(positions, node);
    return subtract(pointAt(tree.found, 0), pointAt(positions, node));
  };
  for (const slot of faces) {
    const { cornerCount, edges, faceMidNodes } = typeOf(mesh, elementOfFace(slot));
    const nodes = nodesOf(mesh, elementOfFace(slot));
    for (const k of faceMidNodes[slot % MOST_FACES]) {
      const mid = nodes[k];
      if (seen[mid]) continue;
      seen[mid] = 1;
      const ends = edges[k - cornerCount].map((corner) => nodes[corner]);
      const [from, to] = ends.map((node) => pointAt(positions, node));
      const length = distance(from, to);
      const isWithin = (way: Vec3, share: number): boolean => distance(way, [0, 0, 0]) < share * length;
      const isStraight = isWithin(subtract(pointAt(positions, mid), scale(add(from, to), 0.5)), 1e-4);
      const way = wayFrom(mid);
      if (!isStraight || !isWithin(way, MOST_SAG) || !ends.every((end) => isWithin(wayFrom(end), ON_SURFACE))) continue;
      // A node that slid along its edge would only spoil the Jacobian.
      const along = normalize(subtract(to, from));
      ways.set(mid, subtract(way, scale(along, dot(way, along))));
    }
  }
}

/**
 * Moves mid-side nodes onto the surfaces, as far as their elements stay ready. No corner moves. `reached` and `short`
 * count the nodes that went all the way and those that were held back.
 */
export function curveEdges(
  straight: Mesh,
  parts: FacesOnSurface[],
  { minJR, minScaledJacobian = -Infinity }: RepairLimits,
): { mesh: Mesh; quality: MeshQuality; reached: number; short: number } {
  const ways = new Map<number, Vec3>();
  for (const part of parts) waysToSurface(straight, part, ways);
  const mesh = { ...straight, positions: straight.positions.slice() };
  const shares = new Float64Array(nodeCountOf(mesh));
  const before = measureQuality(straight, minJR);
  const quality = structuredClone(before);
  const isSpoiled = (e: number): boolean =>
    quality.defect[e] > 0 ||
    quality.jr[e] < Math.min(before.jr[e], JR_MARGIN * minJR) ||
    quality.scaledJacobian[e] < Math.min(before.scaledJacobian[e], minScaledJacobian);

  const elements = Array.from(mesh.types.keys()).filter((e) => nodesOf(mesh, e).some((node) => ways.has(node)));
  for (let moving = new Set(ways.keys()), isFirst = true; moving.size; isFirst = false) {
    for (const node of moving) {
      shares[node] = isFirst ? 1 : shares[node] - RETREAT;
      mesh.positions.set(add(pointAt(straight.positions, node), scale(ways.get(node) as Vec3, shares[node])), 3 * node);
    }
    const changed = elements.filter((e) => nodesOf(mesh, e).some((node) => moving.has(node)));
    updateQuality(mesh, quality, minJR, changed);
    moving = new Set(
      changed.filter(isSpoiled).flatMap((e) => [...nodesOf(mesh, e)].filter((node) => shares[node] > 0)),
    );
  }
  const reached = shares.reduce((sum, share) => sum + Number(share === 1), 0);
  return { mesh, quality, reached, short: ways.size - reached };
}
