// Half-edge 3t + k runs from vertex k of triangle t to the next.

import { Bytes, Indices, Ints, ints, minusOnes, roomForInts, Written } from "../arrays";
import { groupByKey } from "./adjacency";

function endOf(triangles: Indices, half: i32): i32 {
  return triangles[u32(half) % 3 === 2 ? half - 2 : half + 1];
}

/** Pairs the half-edges whose lower vertex is `low`. `waiting` has, per higher vertex, the one that last led there. */
function pairHalves(triangles: Indices, low: i32, halves: Indices, start: Indices, waiting: Ints, twins: Ints): void {
  for (let i = start[low], end = start[low + 1]; i < end; i++) {
    const half = halves[i];
    const high = max(triangles[half], endOf(triangles, half));
    const other = waiting[high] >= start[low] ? halves[waiting[high]] : -1;
    twins[half] = other;
    if (other >= 0 && twins[other] < 0) twins[other] = half;
    waiting[high] = i;
  }
}

/** Per half-edge, another on the same two vertices, whichever way it runs; −1 on an open border. */
export function twinHalfEdges(triangles: Indices, vertexCount: i32): Ints {
  // It holds the lower vertices until they are grouped.
  const twins = roomForInts(triangles.length);
  for (let at = 0; at < twins.length; at += 3) {
    twins[at] = min(triangles[at], triangles[at + 1]);
    twins[at + 1] = min(triangles[at + 1], triangles[at + 2]);
    twins[at + 2] = min(triangles[at + 2], triangles[at]);
  }
  const start = ints(vertexCount + 1);
  const halves = groupByKey(twins, start);
  const waiting = minusOnes(vertexCount);
  for (let low = 0; low < vertexCount; low++) pairHalves(triangles, low, halves, start, waiting, twins);
  return twins;
}

/** Fills a `Pieces`, and returns their number. */
export function connectedPieces(triangles: Indices, twins: Ints, pieceOf: Written<Ints>, against: Written<Bytes>): i32 {
  const queue = roomForInts(pieceOf.length);
  for (let t = 0; t < pieceOf.length; t++) pieceOf[t] = -1;
  let count = 0;
  for (let seed = 0, head = 0, tail = 0; seed < pieceOf.length; seed++) {
    if (pieceOf[seed] >= 0) continue;
    pieceOf[seed] = count;
    queue[tail++] = seed;
    while (head < tail) {
      const triangle = queue[head++];
      for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
        const twin = twins[half];
        const neighbour = i32(u32(twin) / 3);
        if (twin < 0 || pieceOf[neighbour] >= 0) continue;
        pieceOf[neighbour] = count;
        against[neighbour] = against[triangle] ^ u8(triangles[half] === triangles[twin]);
        queue[tail++] = neighbour;
      }
    }
    count++;
  }
  return count;
}
