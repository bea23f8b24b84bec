// Tied parts, and the two sides of a cohesive layer, have separate nodes at one place. They must stay at one place.

import { MOST_FACES } from "./elementTypes.ts";
import { flagsAt, type Mesh, meanEdgeLength, nodeCountOf, typeOf } from "./mesh.ts";
import { boundaryFaces, elementOfFace, faceCorners } from "./skin.ts";
import { turnElements } from "./winding.ts";

/** Nodes this close, as a share of the mean edge, differ only by the rounding of their file. */
const SAME_PLACE = 1e-4;

export interface Tied {
  /** With one node for each set of twins in its elements and sets. It is the mesh that was given if there are none. */
  mesh: Mesh;
  /** Gives a mesh that was made from that one its own nodes again, each twin where the other went. */
  untie(moved: Mesh): Mesh;
}

/** Per node, the first of the `candidates` that is at its place. Undefined if all are alone. */
function firstAtPlace({ positions }: Mesh, candidates: number[], step: number): Int32Array | undefined {
  const first = Int32Array.from({ length: positions.length / 3 }, (_, node) => node);
  // The offset keeps round coordinates away from the borders of the cells.
  const cellOf = (at: number): number => Math.floor(positions[at] / step + 0.382);
  const known = new Map<string, number>();
  for (const node of candidates) {
    const key = `${cellOf(3 * node)} ${cellOf(3 * node + 1)} ${cellOf(3 * node + 2)}`;
    first[node] = known.get(key) ?? node;
    known.set(key, first[node]);
  }
  return known.size < candidates.length ? first : undefined;
}

/** From its lowest node on, so that one cycle has one spelling. */
function cycleKey(nodes: number[]): string {
  const start = nodes.indexOf(Math.min(...nodes));
  return nodes.map((_, k) => nodes[(start + k) % nodes.length]).join();
}

/** Joins the boundary faces that lie back to back. A node of no solid follows the one that it lies on. */
export function tieTwins(mesh: Mesh): Tied {
  const untied = { mesh, untie: (moved: Mesh): Mesh => moved };
  const slots = Array.from(boundaryFaces(mesh));
  const used = flagsAt(mesh.connectivity, nodeCountOf(mesh));
  const loose = [...used.keys()].filter((node) => !used[node]);
  const faces = slots.map((slot) => faceCorners(mesh, slot));
  const mids = slots.map((slot) => faceMidNodes(mesh, slot));
  const first = firstAtPlace(
    mesh,
    [...new Set([...faces.flat(), ...mids.flat()]), ...loose],
    SAME_PLACE * meanEdgeLength(mesh),
  );
  if (!first) return untied;

  const leader = first.map((_, node) => node);
  const placed = faces.map((face) => face.map((node) => first[node]));
  const keys = new Set(placed.map(cycleKey));
  placed.forEach((face, f) => {
    if (new Set(face).size < face.length || !keys.has(cycleKey(face.toReversed()))) return;
    for (const node of [...faces[f], ...mids[f]]) leader[node] = first[node];
  });
  // An element that has two nodes at one place is flat, and a repair has to part them.
  for (let e = 0; e < mesh.types.length; e++) {
    const nodes = mesh.connectivity.subarray(mesh.offsets[e], mesh.offsets[e + 1]);
    if (!nodes.some((node) => leader[node] !== node)) continue;
    if (new Set(nodes.map((node) => leader[node])).size < new Set(nodes).size) return untied;
  }
  for (const node of loose) if (used[first[node]]) leader[node] = first[node];
  const twins = [...leader.keys()].filter((node) => leader[node] !== node);
  if (twins.length === 0) return untied;

  const joined = (members: Uint32Array): Uint32Array =>
    Uint32Array.from(new Set([...members, ...members.map((node) => leader[node])])).sort();
  return {
    mesh: {
      ...mesh,
      connectivity: mesh.connectivity.map((node) => leader[node]),
      nodeSets: mesh.nodeSets.map(({ name, members }) => ({ name, members: joined(members) })),
    },
    untie(moved) {
      const positions = moved.positions.slice();
      for (const node of twins) {
        const from = 3 * leader[node];
        if ([0, 1, 2].some((k) => positions[from + k] !== mesh.positions[from + k]))
          positions.copyWithin(3 * node, from, from + 3);
      }
      const flags = moved.turned?.map((flag, e) => flag ^ (mesh.turned?.[e] ?? 0));
      const { connectivity } = flags?.includes(1) ? turnElements(mesh, flags) : mesh;
      return { ...moved, positions, connectivity, nodeSets: mesh.nodeSets };
    },
  };
}

function faceMidNodes(mesh: Mesh, slot: number): number[] {
  const element = elementOfFace(slot);
  return typeOf(mesh, element).faceMidNodes[slot % MOST_FACES].map((k) => mesh.connectivity[mesh.offsets[element] + k]);
}
