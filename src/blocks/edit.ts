import { InputError } from "../base/errors.ts";
import { invertAffine, principalFrame, transformPoints } from "../geometry/affine.ts";
import { boundingBox, centroidOf, distanceBetween, gatherPoints } from "../geometry/points.ts";
import { add, dot, normalize, pointAt, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { NO_FACE, oppositeFaces } from "../mesh/adjacency.ts";
import { MOST_FACES } from "../mesh/elementTypes.ts";
import { uniformMesh } from "../mesh/mesh.ts";
import { elementOfFace, faceCorners } from "../mesh/skin.ts";
import type { Surface } from "../mesh/surface.ts";
import { chordsOf, chordThrough, EDGES_ALONG, edgeKey } from "./chords.ts";
import { faceNormal, nodeNormals, pillow } from "./pillow.ts";
import { blocksOf, HEX, rebuild, type Structure } from "./structure.ts";

// Each edit returns a new structure and leaves the old one alone, which is all that undo needs.
// A face is named by its slot: `MOST_FACES × block + face`.

/** One block: the surface's box in its principal frame. */
export function orientedBox({ positions }: Surface): Structure {
  const { toFrame } = principalFrame(positions);
  const { min, max } = boundingBox(transformPoints(toFrame, positions));
  const corners = Float64Array.from(HEX.reference.flatMap((at) => at.map((high, axis) => (high ? max : min)[axis])));
  return uniformMesh(
    "Blocks",
    HEX,
    transformPoints(invertAffine(toFrame), corners),
    Uint32Array.from(HEX.reference.keys()),
  );
}

/** Dragging a vertex, an edge or a face. */
export function moveVertices(structure: Structure, vertices: Iterable<number>, shift: Vec3): Structure {
  const positions = structure.positions.slice();
  for (const vertex of new Set(vertices)) positions.set(add(pointAt(positions, vertex), shift), 3 * vertex);
  return { ...structure, positions };
}

/** Cuts an edge at `share` of the way from its first vertex, and every block that must be cut with it to conform. */
export function splitAcross(structure: Structure, edge: [number, number], share: number = 0.5): Structure {
  const chord = chordThrough(structure, chordsOf(structure), edge);
  const along = chord.edges.some(([a, b]) => a === edge[0] && b === edge[1]) ? share : 1 - share;
  const positions = Array.from(structure.positions);
  const cuts = new Map<string, number>();
  for (const [a, b] of chord.edges) {
    cuts.set(
      edgeKey(a, b),
      positions.push(...add(scale(pointAt(positions, a), 1 - along), scale(pointAt(positions, b), along))) / 3 - 1,
    );
  }
  if (new Set(chord.crossings.map(({ block }) => block)).size < chord.crossings.length) {
    throw new InputError(structure.name, "This cut would cross itself.", "Split across another edge.");
  }
  const blocks = blocksOf(structure);
  const parents = [...blocks.keys()];
  for (const { block, axis } of chord.crossings) {
    const upper = [...blocks[block]];
    for (const [low, high] of EDGES_ALONG[axis]) {
      upper[low] = cuts.get(edgeKey(upper[low], upper[high])) as number;
      blocks[block][high] = upper[low];
    }
    blocks.push(upper);
    parents.push(block);
  }
  return rebuild(structure, positions, blocks, parents);
}

/** Grows a block from each outer face; those from faces that share vertices are joined. By default they are about cubes. */
export function extrude(structure: Structure, faces: number[], distance?: number): Structure {
  const opposite = oppositeFaces(structure);
  if (faces.length === 0 || faces.some((slot) => opposite[slot] !== NO_FACE)) {
    throw new InputError(structure.name, "Only outer faces can be extruded.", "Pick a face on the outside.");
  }
  const [a, b, c] = faceCorners(structure, faces[0]);
  const side = (from: number, to: number): number =>
    distanceBetween(structure.positions, from, structure.positions, to);
  const depth = distance ?? Math.min(side(a, b), side(b, c));
  const positions = Array.from(structure.positions);
  const grown = new Map<number, number>();
  for (const [vertex, normal] of nodeNormals(structure, Uint32Array.from(faces))) {
    grown.set(vertex, positions.push(...add(pointAt(positions, vertex), scale(normal, depth))) / 3 - 1);
  }
  const added = faces
    .map((slot) => faceCorners(structure, slot))
    .map((base) => [...base, ...base.map((v) => grown.get(v) as number)]);
  return rebuild(
    structure,
    positions,
    [...blocksOf(structure), ...added],
    [...structure.types.keys(), ...faces.map(elementOfFace)],
  );
}

export function deleteBlocks(structure: Structure, doomed: number[]): Structure {
  const blocks = blocksOf(structure);
  const kept = [...blocks.keys()].filter((block) => !doomed.includes(block));
  if (kept.length === 0)
    throw new InputError(structure.name, "That would leave no block.", "Start again from the box instead.");
  return rebuild(
    structure,
    structure.positions,
    kept.map((block) => blocks[block]),
    kept,
  );
}

/** Each vertex becomes `into(vertex)`. */
function renamed(structure: Structure, positions: ArrayLike<number>, into: (vertex: number) => number): Structure {
  const blocks = blocksOf(structure).map((block) => block.map(into));
  if (blocks.some((block) => new Set(block).size < 8)) {
    throw new InputError(
      structure.name,
      "Two vertices of one block cannot be merged.",
      "Pick vertices of different blocks.",
    );
  }
  return rebuild(structure, positions, blocks, [...blocks.keys()]);
}

/** Makes the vertices one, at their centre: this is how two blocks come to share a face. */
export function mergeVertices(structure: Structure, vertices: number[]): Structure {
  const positions = structure.positions.slice();
  positions.set(centroidOf(gatherPoints(positions, vertices)), 3 * vertices[0]);
  return renamed(structure, positions, (vertex) => (vertices.includes(vertex) ? vertices[0] : vertex));
}

/** Merges all vertices that are within `tolerance` of each other. */
export function weldVertices(structure: Structure, tolerance: number): Structure {
  const { positions, nodeIds } = structure;
  return renamed(structure, positions, (vertex) =>
    nodeIds.findIndex((_, other) => distanceBetween(positions, vertex, positions, other) <= tolerance),
  );
}

/** The reverse of a split: joins two blocks that share a face, and all the pairs that must be joined with them. */
export function mergeBlocks(structure: Structure, first: number, second: number): Structure {
  const opposite = oppositeFaces(structure);
  const slots = [...opposite.keys()];
  const start = slots.find((slot) => elementOfFace(slot) === first && elementOfFace(opposite[slot]) === second);
  if (start === undefined) throw new InputError(structure.name, "These blocks share no face.", "Pick two neighbours.");
  const blocks = blocksOf(structure);
  const beyond = (slot: number, vertex: number): number => {
    const block = blocks[elementOfFace(slot)];
    const face = HEX.faces[slot % MOST_FACES];
    const edge =
      HEX.edges.find((ends) => ends.some((k) => block[k] === vertex) && ends.some((k) => !face.includes(k))) ?? [];
    return block[edge[Number(face.includes(edge[0]))]];
  };
  // The cut spreads to each face whose block has an edge leading to it from the same side.
  const sheet = [start];
  for (const slot of sheet) {
    for (const vertex of faceCorners(structure, slot)) {
      const behind = beyond(slot, vertex);
      const joins = (other: number): boolean =>
        !sheet.includes(other) && faceCorners(structure, other).includes(vertex) && beyond(other, vertex) === behind;
      sheet.push(...slots.filter(joins));
    }
  }
  const cut = new Set(sheet.flatMap((slot) => faceCorners(structure, slot)));
  const absorbed = sheet.map((slot) => elementOfFace(opposite[slot]));
  const merged = structuredClone(blocks);
  for (const slot of sheet.filter((at) => opposite[at] !== NO_FACE)) {
    for (const k of HEX.faces[slot % MOST_FACES])
      merged[elementOfFace(slot)][k] = beyond(opposite[slot], blocks[elementOfFace(slot)][k]);
  }
  const kept = [...blocks.keys()].filter((block) => !absorbed.includes(block));
  if (kept.some((block) => merged[block].some((vertex) => cut.has(vertex)))) {
    throw new InputError(
      structure.name,
      "Joining these blocks would leave others that do not conform.",
      "Delete the blocks that branch off this cut first.",
    );
  }
  return rebuild(
    structure,
    structure.positions,
    kept.map((block) => merged[block]),
    kept,
  );
}

export interface Plane {
  point: Vec3;
  normal: Vec3;
}

export const planeOfFace = (structure: Structure, slot: number): Plane => ({
  point: centroidOf(gatherPoints(structure.positions, faceCorners(structure, slot))),
  normal: faceNormal(structure, slot),
});

/** Adds the blocks' mirror image. Vertices that are on the plane, or nearly so for their edges' length, go onto it and are shared. */
export function mirrorBlocks(structure: Structure, { point, normal }: Plane): Structure {
  const unit = normalize(normal);
  const positions = Array.from(structure.positions);
  const blocks = blocksOf(structure);
  const heights = Array.from(structure.nodeIds, (_, vertex) => dot(subtract(pointAt(positions, vertex), point), unit));
  const rise = heights.map(() => 0);
  for (const block of blocks) {
    for (const [a, b] of HEX.edges)
      for (const k of [a, b])
        rise[block[k]] = Math.max(rise[block[k]], Math.abs(heights[block[a]] - heights[block[b]]));
  }
  const sides = heights.map((height, vertex) => (Math.abs(height) < 0.2 * rise[vertex] ? 0 : Math.sign(height)));
  if (sides.includes(1) && sides.includes(-1)) {
    throw new InputError(
      structure.name,
      "The mirror passes through the blocks.",
      "Mirror in a face that all of them lie behind.",
    );
  }
  const images = heights.map((height, vertex) => {
    const moved = add(pointAt(positions, vertex), scale(unit, (sides[vertex] ? -2 : -1) * height));
    if (sides[vertex]) return positions.push(...moved) / 3 - 1;
    positions.splice(3 * vertex, 3, ...moved);
    return vertex;
  });
  const mirrored = blocks.map((block) => HEX.turnedOrder.map((k) => images[block[k]]));
  return rebuild(structure, positions, [...blocks, ...mirrored], [...blocks.keys(), ...blocks.keys()]);
}

/** A layer round the outside, as the set LAYER. The outer vertices stay where they are, and the blocks under them shrink. */
export function wrapLayer(structure: Structure, thickness: number, name: string = "LAYER"): Structure {
  const wrapped = pillow(structure, thickness, 0);
  const layer = Uint32Array.from(wrapped.types.keys()).slice(structure.types.length);
  const others = wrapped.elementSets.filter((set) => set.name !== name);
  return { ...wrapped, elementSets: [...others, { name, members: layer }] };
}
