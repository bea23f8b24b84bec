import { type CellShape, OTHER, SOLID, shellShape, solidWithNodes } from "../../mesh/cellShapes.ts";
import { linearTypeOf } from "../../mesh/elementTypes.ts";
import type { Scanner } from "../bytes/scanner.ts";
import type { MeshDraft } from "../volume/draft.ts";
import { regionName } from "../volume/exporting.ts";

const numbered = (list: string, shape: CellShape): [number, CellShape][] =>
  list.split(" ").map((n) => [Number(n), shape]);

/** By element number, as in SOLID185: structural, thermal, acoustic, electromagnetic and coupled solids. */
const SOLIDS = new Map([
  ...numbered("5 30 45 46 62 64 65 69 70 80 96 97 107 164 185 190 195 215 225 278", SOLID.hex8),
  ...numbered("89 90 95 117 120 122 186 191 216 220 226 231 236 239 279", SOLID.hex20),
  ...numbered("87 92 98 119 123 168 187 217 221 227 232 237 240 291", SOLID.tet10),
  ...numbered("72 229 285", SOLID.tet4),
]);

/** Shells, planes, surface effects and contact facets: whatever has a side. */
const SIDED = new Set(
  "28 41 42 43 57 63 82 91 93 99 131 132 143 152 154 157 163 170 173 174 181 182 183 252 281".split(" ").map(Number),
);

const GASKET = 195;
const COHESIVE = 205;
const DROPPED_NODES =
  "Some solids lack mid-side nodes. They are measured by their corners alone, and are linear in any other format.";

export interface Attributes {
  /** Undefined where only a running ANSYS could tell. */
  id?: number;
  type: number;
  material: number;
  /** Its element coordinate system, and the bytes of the field that holds that. */
  system?: number;
  systemAt?: [number, number];
  /** The bytes of the field that holds its material, if its line has one. */
  materialAt?: [number, number];
}

/** Makes cells of elements, whether they come in blocks or as commands. */
export class Elements {
  /** By type, the number in its name: 185 for SOLID185. */
  readonly numbers = new Map<number, number>();
  highestId = 0;
  /** Per cell; kept only for writing back. */
  readonly attributes: Attributes[] = [];
  /** By material, the ids of its solids. */
  readonly materials = new Map<number, number[]>();
  /** By id, the material that an EMODIF gives an element in place of its own. */
  readonly modified = new Map<number, number>();
  private readonly scanner: Scanner;
  private readonly draft: MeshDraft;

  constructor(scanner: Scanner, draft: MeshDraft) {
    this.scanner = scanner;
    this.draft = draft;
  }

  /** The solid of a type that has all its nodes. */
  solidOf(type: number): CellShape | undefined {
    return SOLIDS.get(this.numbers.get(type) ?? 0);
  }

  /** Of the draft's open slots. `mayBeSolid` lets their count decide where the type is not defined. */
  add(attributes: Attributes, mayBeSolid: boolean): CellShape {
    const { id, type, material } = attributes;
    const { draft } = this;
    const count = draft.openSlots;
    const shape = this.withoutDroppedNodes(this.shapeOf(type, count, mayBeSolid));
    if (draft.spans) this.attributes.push(attributes);
    this.highestId = Math.max(this.highestId, id ?? 0);
    const given = draft.addCell(shape, id);
    if (!shape.solid) return shape;
    if (count < shape.solid.nodeCount || draft.slotsOf().subarray(0, shape.solid.nodeCount).includes(0))
      this.scanner.fail(`Element ${given} lacks some of its nodes.`, "Restore dropped mid-side nodes with EMID,ADD.");
    if (!this.materials.get(material)?.push(given)) this.materials.set(material, [given]);
    return shape;
  }

  /** One material for all says nothing. */
  addMaterialSets(): void {
    for (const [material, ids] of this.modified.size ? this.materials : []) {
      const rest = ids.filter((id) => !this.modified.has(id));
      if (rest.length) this.materials.set(material, rest);
      else this.materials.delete(material);
    }
    for (const [id, material] of this.modified)
      if (!this.materials.get(material)?.push(id)) this.materials.set(material, [id]);
    for (const [material, ids] of this.materials.size > 1 ? this.materials : [])
      for (const id of ids) this.draft.cellSets.named(regionName(material)).add(id);
  }

  /** A quadratic solid that lacks some mid-side nodes is held as the linear one of its corners. */
  private withoutDroppedNodes(shape: CellShape): CellShape {
    const { draft } = this;
    const { solid } = shape;
    if (!solid || solid.nodeCount === solid.cornerCount) return shape;
    const ids = draft.slots.view().subarray(draft.slots.length - draft.openSlots);
    if (ids.length === solid.nodeCount && !ids.includes(0)) return shape;
    if (solid.cornerCount === 4 && new Set(ids.subarray(0, 4)).size < 4) return shape;
    if (!draft.notes.includes(DROPPED_NODES)) draft.notes.push(DROPPED_NODES);
    return { ...SOLID[linearTypeOf(solid).name], like: solid };
  }

  private shapeOf(type: number, count: number, mayBeSolid: boolean): CellShape {
    const { draft } = this;
    const number = this.numbers.get(type);
    const solid = this.solidOf(type);
    if (number === undefined) return (mayBeSolid && count >= 8 && solidWithNodes(count)) || OTHER;
    // Dropped nodes at the end are not listed, and a tet that is left with eight is no brick.
    if (solid === SOLID.tet10 && count > 4 && count < 10) return solid;
    if (number === GASKET && count === 8) return { ...SOLID.hex8, mayBeClosed: true };
    if (number === COHESIVE && count === 8) return { like: SOLID.hex8.solid, mayBeClosed: true };
    if (solid === SOLID.hex20 && count > 8 && count < 20 && draft.slots.view().subarray(-count).includes(0))
      return solid;
    if (solid) return solidWithNodes(count) ?? solid;
    return SIDED.has(number) && count >= 3 ? shellShape(count) : OTHER;
  }
}
