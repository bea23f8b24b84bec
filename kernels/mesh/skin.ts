import { Bytes, Fields, Floats, Indices, Ints, minusOnes, roomForInts, shortened, Written } from "../arrays";
import { Cells, MOST_FACES, nodesOf, typeAt, typeOf } from "./cells";

/** Face slots on the boundary of the mesh, or of the elements that `inside` flags unless it is empty. */
export function boundaryFaces(table: Ints, types: Bytes, opposite: Ints, inside: Bytes): Indices {
  const slots = roomForInts(opposite.length);
  const isPart = inside.length > 0;
  let count = 0;
  for (let e = 0; e < types.length; e++) {
    if (isPart && !inside[e]) continue;
    for (let slot = MOST_FACES * e, end = slot + typeAt(table, types[e]).faceCount; slot < end; slot++)
      if (opposite[slot] < 0 || (isPart && !inside[opposite[slot] / MOST_FACES])) slots[count++] = slot;
  }
  return shortened(slots, count);
}

/** How many triangles, centres and centre vertices the skin of `faces` has. */
export function skinSizes(table: Ints, types: Bytes, faces: Indices, sizes: Written<Ints>): void {
  for (let i = 0; i < faces.length; i++) {
    const type = typeAt(table, types[faces[i] / MOST_FACES]);
    const isCurved = type.nodeCount > type.cornerCount;
    if (type.faceSize(faces[i] % MOST_FACES) === 3) sizes[0] += isCurved ? 4 : 1;
    else {
      sizes[0] += isCurved ? 8 : 4;
      sizes[1]++;
      sizes[2] += isCurved ? 8 : 4;
    }
  }
}

/** A face's vertices, round its edge. */
const ring: Ints = [0, 0, 0, 0, 0, 0, 0, 0];
/** Places in the ring of a six-node face, 3 per triangle. */
const QUARTERS: Bytes = [0, 1, 5, 1, 2, 3, 5, 3, 4, 1, 3, 5];

/** Fills the arrays of a `Skin`, which have the sizes from `skinSizes`, and returns its nodes. */
export function skinOf(
  cells: Fields<Cells>,
  nodeCount: i32,
  faces: Indices,
  triangles: Written<Indices>,
  faceOf: Written<Indices>,
  centreStart: Written<Indices>,
  centreVertex: Written<Indices>,
  centreWeight: Written<Floats>,
): Indices {
  const vertexOf = minusOnes(nodeCount);
  const nodes = roomForInts(nodeCount);
  let vertices = 0;
  for (let i = 0, at = 0, centres = 0; i < faces.length; i++) {
    const face = faces[i] % MOST_FACES;
    const type = typeOf(cells, faces[i] / MOST_FACES);
    const own = nodesOf(cells, faces[i] / MOST_FACES);
    const isCurved = type.nodeCount > type.cornerCount;
    const size = (isCurved ? 2 : 1) * type.faceSize(face);
    for (let k = 0; k < size; k++) {
      const node =
        own[
          !isCurved ? type.faceCorner(face, k) : k & 1 ? type.faceMidNode(face, k >> 1) : type.faceCorner(face, k >> 1)
        ];
      if (vertexOf[node] < 0) {
        vertexOf[node] = vertices;
        nodes[vertices++] = node;
      }
      ring[k] = vertexOf[node];
    }
    const first = at;
    if (size === 3) for (let k = 0; k < 3; k++) triangles[at++] = ring[k];
    else if (size === 6) for (let k = 0; k < 12; k++) triangles[at++] = ring[QUARTERS[k]];
    else {
      const start = centreStart[centres++];
      centreStart[centres] = start + size;
      for (let k = 0; k < size; k++) {
        triangles[at++] = ring[k];
        triangles[at++] = ring[(k + 1) & (size - 1)];
        // Centres are numbered once the nodes are counted; until then they are negative.
        triangles[at++] = -centres;
        centreVertex[start + k] = ring[k];
        centreWeight[start + k] = !isCurved ? 0.25 : k & 1 ? 0.5 : -0.25;
      }
    }
    for (let t = first / 3; t < at / 3; t++) faceOf[t] = faces[i];
  }
  for (let i = 2; i < triangles.length; i += 3) if (triangles[i] < 0) triangles[i] = vertices - 1 - triangles[i];
  return shortened(nodes, vertices);
}
