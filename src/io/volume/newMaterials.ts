// Materials that take the place of a deck's own, in that deck. Each format's `replaceMaterials` makes the edits.
import type { ElasticMaterial, Mesh, NamedSet } from "../../mesh/mesh.ts";
import type { Assembled } from "./assemble.ts";
import { type Edit, insertion } from "./edits.ts";

export interface MaterialChange {
  mesh: Mesh;
  before: Assembled;
  materials: ElasticMaterial[];
  /** Per cell of the deck, the index of its new material; −1 if it keeps its own. */
  materialOfCell: Int32Array;
  /** Element sets that the deck lacks. */
  sets: NamedSet[];
  notes: string[];
}

export const hasNewMaterials = ({ materials }: Mesh): boolean => !!materials?.some(({ replaces }) => replaces);

export function addedElementSets(mesh: Mesh, original: Mesh): NamedSet[] {
  const known = new Set(original.elementSets.map(({ name }) => name));
  return mesh.elementSets.filter(({ name, members }) => members.length && !known.has(name));
}

export function materialChange(mesh: Mesh, before: Assembled, notes: string[]): MaterialChange {
  const materials = (mesh.materials ?? []).filter(({ replaces }) => replaces);
  const ofElement = new Int32Array(mesh.types.length).fill(-1);
  for (const [index, { elements }] of materials.entries()) for (const e of elements) ofElement[e] = index;
  const materialOfCell = before.elementOfCell.map((e) => (e < 0 ? -1 : ofElement[e]));
  return { mesh, before, materials, materialOfCell, sets: addedElementSets(mesh, before.mesh), notes };
}

/** Whole lines, put in at the start of a line or at the end of the file. */
export function linesAt(bytes: Uint8Array, at: number, lines: string[]): Edit {
  const lead = at > 0 && lines.length > 0 && bytes[at - 1] !== 10 ? "\n" : "";
  return insertion(at, lead + lines.map((line) => `${line}\n`).join(""));
}

/** Gives each name a number, if need be, that makes it unlike those `taken` and the earlier ones in any letter case. */
export function freshNames(taken: Iterable<string>): (name: string) => string {
  const used = new Set(Array.from(taken, (name) => name.toUpperCase()));
  const tried = new Map<string, number>();
  return (name) => {
    let fresh = name;
    while (used.has(fresh.toUpperCase())) {
      tried.set(name, (tried.get(name) ?? 1) + 1);
      fresh = `${name}_${tried.get(name)}`;
    }
    used.add(fresh.toUpperCase());
    return fresh;
  };
}
