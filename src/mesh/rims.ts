import { centroidOf, gatherPoints } from "../geometry/points.ts";
import { unfoldFan } from "../geometry/polygon.ts";
import { add, cross, dot, length, normalize, pointAt, subtract, type Vec3 } from "../geometry/vec3.ts";
import { nextHalfEdge, twinHalfEdges } from "./surfaceTopology.ts";

/** The border of one hole in a surface that is wound outwards. */
export interface Rim {
  /** In the order that a lid is wound. */
  vertices: number[];
  centre: Vec3;
  /** The area of a flat lid, and its outward unit normal. */
  area: number;
  normal: Vec3;
}

/** A rim that strays from its plane by less than this share of the root of its area gets a flat lid. */
const FLAT_RIM = 0.1;
/** A longer rim gets a fan round its centre, since cutting it into ears is slow. */
const LONGEST_FLAT_RIM = 2000;

function rimOf(positions: Float64Array, vertices: number[]): Rim {
  const centre = centroidOf(gatherPoints(positions, vertices));
  const spoke = (i: number): Vec3 => subtract(pointAt(positions, vertices[i % vertices.length]), centre);
  const twiceArea = vertices.reduce((sum: Vec3, _, i) => add(sum, cross(spoke(i), spoke(i + 1))), [0, 0, 0]);
  return { vertices, centre, area: length(twiceArea) / 2, normal: normalize(twiceArea) };
}

/** Every hole's rim, largest first. Holes that touch at a vertex are told apart. */
export function findRims(positions: Float64Array, triangles: Uint32Array): Rim[] {
  const onward = new Map<number, number[]>();
  twinHalfEdges(triangles, positions.length / 3).forEach((twin, half) => {
    const from = triangles[nextHalfEdge(half)];
    if (twin < 0) onward.set(from, [...(onward.get(from) ?? []), triangles[half]]);
  });
  const rims: Rim[] = [];
  for (const start of onward.keys()) {
    const path: number[] = [];
    const placeOf = new Map<number, number>();
    for (let at: number | undefined = start; at !== undefined; at = onward.get(at)?.pop()) {
      const loop = path.splice(placeOf.get(at) ?? path.length);
      for (const vertex of loop) placeOf.delete(vertex);
      if (loop.length > 2) rims.push(rimOf(positions, loop));
      placeOf.set(at, path.push(at) - 1);
    }
  }
  return rims.sort((a, b) => b.area - a.area);
}

/** The surface with a lid on each of `rims`. Its vertices keep their numbers. */
export function withLids(
  positions: Float64Array,
  triangles: Uint32Array,
  rims: Rim[],
): { positions: Float64Array; triangles: Uint32Array } {
  const points = new Float64Array(positions.length + 3 * rims.length);
  points.set(positions);
  const lids = rims.flatMap(({ vertices, centre, area, normal }, r) => {
    const apex = positions.length / 3 + r;
    points.set(centre, 3 * apex);
    const height = (vertex: number): number => Math.abs(dot(normal, subtract(pointAt(positions, vertex), centre)));
    const isFlat = vertices.length <= LONGEST_FLAT_RIM && vertices.every((v) => height(v) < FLAT_RIM * Math.sqrt(area));
    if (!isFlat) return vertices.flatMap((vertex, i) => [vertex, vertices[(i + 1) % vertices.length], apex]);
    const fan = Uint32Array.from(vertices.slice(2).flatMap((vertex, i) => [vertices[0], vertices[i + 1], vertex]));
    unfoldFan(positions, fan, 0, fan.length);
    return [...fan];
  });
  const closed = new Uint32Array(triangles.length + lids.length);
  closed.set(triangles);
  closed.set(lids, triangles.length);
  return { positions: points, triangles: closed };
}
