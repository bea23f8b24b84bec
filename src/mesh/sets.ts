import { InputError } from "../base/errors.ts";
import { oppositeFaces } from "./adjacency.ts";
import { MOST_FACES } from "./elementTypes.ts";
import { flagsAt, type Mesh, type NamedSet, nodeCountOf, typeOf } from "./mesh.ts";
import { boundaryFaces, elementOfFace, faceCorners } from "./skin.ts";

/** Solvers ignore the letter case of names, so we do where no name matches exactly. */
function named(sets: NamedSet[], name: string): NamedSet | undefined {
  return sets.find((set) => set.name === name) ?? sets.find((set) => set.name.toLowerCase() === name.toLowerCase());
}

export const findElementSet = (mesh: Mesh, name: string): NamedSet | undefined => named(mesh.elementSets, name);

function noSuchSet(mesh: Mesh, kind: string, name: string, sets: NamedSet[]): InputError {
  const names = [...new Set(sets.map((set) => set.name))];
  const remedy = names.length
    ? `Choose among: ${names.join(", ")}.`
    : "It has none: add one to the file, or paint one in the studio.";
  return new InputError(mesh.name, `There is no ${kind} named "${name}".`, remedy);
}

export function nodeSetMembers(mesh: Mesh, name: string): Uint32Array {
  const set = named(mesh.nodeSets, name);
  if (!set) throw noSuchSet(mesh, "node set", name, mesh.nodeSets);
  return set.members;
}

export function elementSetMembers(mesh: Mesh, name: string): Uint32Array {
  const set = named(mesh.elementSets, name);
  if (!set) throw noSuchSet(mesh, "element set", name, mesh.elementSets);
  return set.members;
}

/** Faces whose corners are all flagged: those on the boundary or, if most flagged nodes lie inside, inner ones too. */
function facesOnNodes(mesh: Mesh, members: Uint32Array): Uint32Array {
  const flags = flagsAt(members, nodeCountOf(mesh));
  const within = (slot: number): boolean => faceCorners(mesh, slot).every((node) => flags[node]);
  const outer = boundaryFaces(mesh).filter(within);
  const opposite = oppositeFaces(mesh);
  const inner: number[] = [];
  for (let e = 0; e < mesh.types.length; e++) {
    if (!mesh.connectivity.subarray(mesh.offsets[e], mesh.offsets[e + 1]).some((node) => flags[node])) continue;
    for (let slot = MOST_FACES * e; slot < MOST_FACES * e + typeOf(mesh, e).faces.length; slot++) {
      if (elementOfFace(opposite[slot]) > e && within(slot)) inner.push(slot);
    }
  }
  const nodesOn = (slots: Iterable<number>): number =>
    new Set([...slots].flatMap((slot) => faceCorners(mesh, slot))).size;
  const all = [...outer, ...inner];
  return 2 * nodesOn(outer) >= nodesOn(all) ? outer : Uint32Array.from(all);
}

/** The faces that a set stands for: a node set's own, or an element set's boundary. `sided` if they all face out of something. */
export function facesOfSet(mesh: Mesh, name: string): { faces: Uint32Array; sided: boolean } {
  const elements = named(mesh.elementSets, name);
  const nodes = named(mesh.nodeSets, name);
  if (!elements && !nodes) throw noSuchSet(mesh, "set", name, [...mesh.nodeSets, ...mesh.elementSets]);
  // Abaqus/CAE writes both kinds under one name, and then the elements say more.
  const faces = elements
    ? boundaryFaces(mesh, flagsAt(elements.members, mesh.types.length))
    : facesOnNodes(mesh, nodeSetMembers(mesh, name));
  if (faces.length === 0) {
    throw new InputError(
      mesh.name,
      `The set "${name}" covers no whole element face.`,
      "Use a set that covers the surface to match.",
    );
  }
  const opposite = oppositeFaces(mesh);
  return { faces, sided: elements !== undefined || faces.every((slot) => opposite[slot] < 0) };
}
