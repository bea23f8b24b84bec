import { add, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { flagsAt } from "../../mesh/mesh.ts";
import type { Skin } from "../../mesh/skin.ts";
import { type Part, solidOfPart } from "./part.ts";
import type { Solid } from "./solid.ts";

/** Two parts that come near each other. */
export interface Contact {
  /** Their places in the list of parts, the lower first. */
  parts: [number, number];
  /** The narrowest gap: negative where they overlap. */
  gap: number;
  place: Vec3;
}

/** A vertex of one part's skin, near or inside another part. */
interface Approach {
  own: number;
  other: number;
  vertex: number;
  point: Vec3;
  foot: Vec3;
  gap: number;
}

/** Rounds of pushing apart. Each takes a share of what is left from both sides. */
const ROUNDS = 8;
const PUSH = 0.6;

/** The nodes that a skin vertex stands for, by their place in the part: itself, or the corners round a face's centre. */
function nodesOfVertex({ nodes, centreStart, centreVertex }: Skin, vertex: number): number[] {
  const centre = vertex - nodes.length;
  return (centre < 0 ? [vertex] : [...centreVertex.subarray(centreStart[centre], centreStart[centre + 1])]).map(
    (v) => nodes[v],
  );
}

function approaches(parts: Part[], solids: Solid[], nodeCount: number, reach: number): Approach[] {
  return parts.flatMap((second, other) => {
    const isIts = flagsAt(second.nodes, nodeCount);
    return parts.flatMap(({ nodes }, own) => {
      const found: Approach[] = [];
      // Parts that share nodes are one solid there, and have no gap to speak of.
      if (own === other || nodes.some((node) => isIts[node])) return found;
      const { positions } = solids[own].tree;
      for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
        const point = pointAt(positions, vertex);
        if (!solids[other].isWithin(point, reach)) continue;
        const { foot, gap } = solids[other].locate(point);
        if (gap < reach) found.push({ own, other, vertex, point, foot: solids[other].placeOf(foot), gap });
      }
      return found;
    });
  });
}

/** The pairs of parts within `reach` of each other, and per node its gap to the nearest other part, NaN beyond that. */
export function measureContacts(
  parts: Part[],
  positions: Float64Array,
  mirrored: boolean,
  reach: number,
): { contacts: Contact[]; nodeGaps: Float64Array } {
  const solids = parts.map((part) => solidOfPart(part, positions, mirrored));
  const nodeGaps = new Float64Array(positions.length / 3).fill(Number.NaN);
  const narrowest = new Map<string, Contact>();
  for (const { own, other, vertex, point, gap } of approaches(parts, solids, nodeGaps.length, reach)) {
    const pair: [number, number] = own < other ? [own, other] : [other, own];
    if (gap < (narrowest.get(pair.join())?.gap ?? Infinity))
      narrowest.set(pair.join(), { parts: pair, gap, place: point });
    const { skin, nodes } = parts[own];
    if (vertex < skin.nodes.length && !(nodeGaps[nodes[skin.nodes[vertex]]] < gap))
      nodeGaps[nodes[skin.nodes[vertex]]] = gap;
  }
  return { contacts: [...narrowest.values()].sort((a, b) => a.gap - b.gap), nodeGaps };
}

export interface Separation {
  mirrored: boolean;
  /** How deep two parts may be in each other. */
  allowed(a: number, b: number): number;
  /** Per node, 1 if it must stay. */
  held: Uint8Array;
  /** No node moves further than this in all. A deeper overlap is a wrong pose, which no push can mend. */
  furthest: number;
}

/** Pushes parts out of each other, in place in `positions`. It says whether anything moved. */
export function separateParts(
  parts: Part[],
  positions: Float64Array,
  { mirrored, allowed, held, furthest }: Separation,
): boolean {
  const spent = new Float64Array(held.length);
  for (let round = 0; round < ROUNDS; round++) {
    const solids = parts.map((part) => solidOfPart(part, positions, mirrored));
    const pushes = new Map<number, { way: Vec3; length: number }>();
    for (const { own, other, vertex, point, foot, gap } of approaches(parts, solids, held.length, 0)) {
      const excess = -gap - allowed(own, other);
      if (excess < 0.01 * furthest) continue;
      for (const node of nodesOfVertex(parts[own].skin, vertex).map((one) => parts[own].nodes[one])) {
        const length = Math.min(PUSH * excess, furthest - spent[node]);
        if (!held[node] && length > (pushes.get(node)?.length ?? 0))
          pushes.set(node, { way: normalize(subtract(foot, point)), length });
      }
    }
    if (pushes.size === 0) return round > 0;
    for (const [node, { way, length }] of pushes) {
      positions.set(add(pointAt(positions, node), scale(way, length)), 3 * node);
      spent[node] += length;
    }
  }
  return true;
}
