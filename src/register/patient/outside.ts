// The wall of a marrow cavity, a canal or a deep pocket is surface in the file, but no part of the organ's outline.
import { cosineAndSine } from "../../geometry/portable.ts";
import { cross, normalize, pointAt, type Vec3 } from "../../geometry/vec3.ts";
import { findRims, withLids } from "../../mesh/rims.ts";
import { connectedPieces, filterTriangles, twinHalfEdges } from "../../mesh/surfaceTopology.ts";
import { type Target, targetWith } from "../scene/target.ts";

/** Rays from a face, spread by the cosine over the half space that it looks into. */
const RAYS = 32;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const DIRECTIONS: Vec3[] = Array.from({ length: RAYS }, (_, i) => {
  // Taken in a scattered order, so that an exposed face is known after a few.
  const share = (((13 * i) % RAYS) + 0.5) / RAYS;
  const [cosine, sine] = cosineAndSine(((13 * i) % RAYS) * GOLDEN_ANGLE);
  return [Math.sqrt(share) * cosine, Math.sqrt(share) * sine, Math.sqrt(1 - share)];
});

/** A face is hidden if fewer than this many rays escape: from a pocket deeper than it is wide, or from a cavity alone. */
export const EXPOSURE = { pocket: 4, cavity: 1 };

/** A first look tests this many faces, and the full one this many; their neighbours follow them. */
const PROBES = { first: 300, full: 8000 };
/** A hidden patch, or an exposed one within it, is noise under this share of the area. */
const SMALLEST_PATCH = 0.003;

function isHidden({ tree, measures }: Target, triangle: number, exposure: number): boolean {
  const { positions, triangles } = tree;
  const normal = pointAt(measures.normals, triangle);
  const origin = [0, 1, 2].map(
    (k) =>
      (positions[3 * triangles[3 * triangle] + k] +
        positions[3 * triangles[3 * triangle + 1] + k] +
        positions[3 * triangles[3 * triangle + 2] + k]) /
        3 +
      1e-3 * Math.sqrt(measures.areas[triangle]) * normal[k],
  ) as Vec3;
  if (!tree.isHitBy(origin, normal)) return false;
  const u = normalize(cross(normal, Math.abs(normal[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  const v = cross(normal, u);
  let escaped = 0;
  for (const [a, b, c] of DIRECTIONS) {
    const direction = normal.map((along, k) => a * u[k] + b * v[k] + c * along) as Vec3;
    if (!tree.isHitBy(origin, direction) && ++escaped >= exposure) return false;
  }
  return true;
}

/** The share of the area that cannot be seen from outside, roughly. */
export function hiddenShare(target: Target, exposure: number): number {
  const { areas, area } = target.measures;
  let hidden = 0;
  let covered = 0;
  let probes = 0;
  for (const triangle of target.cloud ? [] : target.tree.order) {
    covered += areas[triangle];
    const due = Math.floor((PROBES.first * covered) / area + 0.5) - probes;
    probes += due;
    if (due && isHidden(target, triangle, exposure)) hidden += due;
  }
  return hidden / PROBES.first;
}

function hiddenTriangles(target: Target, exposure: number): Uint8Array {
  const { order } = target.tree;
  const { normals } = target.measures;
  const hidden = new Uint8Array(order.length);
  const stride = Math.ceil(order.length / PROBES.full);
  // The two walls of a thin cortex lie side by side, so a face follows only a neighbour that looks its way.
  let tested: number[] = [];
  order.forEach((t, i) => {
    if (i % stride === 0) tested = [];
    const alike = tested.find(
      (s) =>
        normals[3 * s] * normals[3 * t] +
          normals[3 * s + 1] * normals[3 * t + 1] +
          normals[3 * s + 2] * normals[3 * t + 2] >
        0.8,
    );
    if (alike === undefined) tested.push(t);
    hidden[t] = alike === undefined ? Number(isHidden(target, t, exposure)) : hidden[alike];
  });
  return hidden;
}

/** Calls `judge` on each connected patch of the triangles whose flag is `value`, and sets their flags to its answer. */
function reflagPatches(
  { tree: { positions, triangles }, measures }: Target,
  flags: Uint8Array,
  value: number,
  judge: (area: number, largest: number) => number,
): void {
  const members = [...flags.keys()].filter((t) => flags[t] === value);
  const own = filterTriangles(triangles, (t) => flags[t] === value);
  const { count, pieceOf } = connectedPieces(own, twinHalfEdges(own, positions.length / 3));
  const areas = new Float64Array(count);
  for (const [i, t] of members.entries()) areas[pieceOf[i]] += measures.areas[t];
  const largest = areas.reduce((most, area) => Math.max(most, area), 0);
  for (const [i, t] of members.entries()) flags[t] = judge(areas[pieceOf[i]], largest);
}

/** The triangles that can be seen from outside, 3 vertices each. Undefined if all can. */
export function exposedTriangles(target: Target, exposure: number): Uint32Array | undefined {
  const hidden = hiddenTriangles(target, exposure);
  reflagPatches(target, hidden, 1, (area) => Number(area >= SMALLEST_PATCH * target.measures.area));
  if (!hidden.includes(1) || !hidden.includes(0)) return undefined;
  // What the hidden walls cut off from the outside is the floor of a pocket, or the mouth of a marrow cavity.
  reflagPatches(target, hidden, 0, (area, largest) => Number(area < 0.15 * largest));
  return filterTriangles(target.tree.triangles, (t) => !hidden[t]);
}

/** The target without what is hidden, and with a lid on each mouth that this opens. The same target if nothing is. */
export function outsideOf(target: Target, exposure: number): Target {
  const { positions } = target.tree;
  const exposed = exposedTriangles(target, exposure);
  if (!exposed) return target;
  const mouths = findRims(positions, exposed).filter(({ vertices }) => !vertices.some((v) => target.border?.[v]));
  const closed = withLids(positions, exposed, mouths);
  return targetWith(target, closed.triangles, closed.positions);
}
