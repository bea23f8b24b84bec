import { ELEMENT, type ElementName, type ElementType } from "./elementTypes.ts";

/** What a file's cell is. The places where it lists its nodes are its slots. */
export interface CellShape {
  /** A solid, whose node k stands in slot `order[k]`. */
  solid?: ElementType;
  order?: readonly number[];
  /** A shell or facet with so many corners, which its mid-side nodes follow; 0 for a polygon of any size. */
  corners?: number;
  /** Its slots are those of this solid, and are turned like them, though it is not measured as one. */
  like?: ElementType;
  /** A cohesive or gasket element, which may have no thickness and is then no solid. */
  mayBeClosed?: boolean;
}

const identity = (count: number): number[] => Array.from({ length: count }, (_, k) => k);

export function solidShape(name: ElementName, order: readonly number[] = identity(ELEMENT[name].nodeCount)): CellShape {
  return { solid: ELEMENT[name], order };
}

/** Solids in the element table's own node order, which Abaqus, ANSYS and FEBio share. */
export const SOLID: Record<ElementName, CellShape> = Object.fromEntries(
  Object.values(ELEMENT).map(({ name }) => [name, solidShape(name)]),
) as Record<ElementName, CellShape>;

export const TRIANGLE: CellShape = { corners: 3 };
export const QUAD: CellShape = { corners: 4 };
export const POLYGON: CellShape = { corners: 0 };
/** Beams, springs, points: whatever only moves along with its nodes. */
export const OTHER: CellShape = {};
/** The solid before it, listed once more. */
export const REPEAT: CellShape = {};

export const shellShape = (nodeCount: number): CellShape => ([3, 6, 7].includes(nodeCount) ? TRIANGLE : QUAD);

export const solidWithNodes = (count: number): CellShape | undefined =>
  Object.values(SOLID).find(({ solid }) => solid?.nodeCount === count);

/** A quadratic solid whose format lists the edges, given as corner pairs, in an order of its own. */
export function solidByEdges(name: ElementName, edgesInFile: string): CellShape {
  const { cornerCount, edges } = ELEMENT[name];
  const listed = edgesInFile.split(" ");
  const slotOf = ([a, b]: readonly number[]): number =>
    listed.findIndex((e) => e.includes(`${a}`) && e.includes(`${b}`));
  return solidShape(name, [...identity(cornerCount), ...edges.map((edge) => cornerCount + slotOf(edge))]);
}

/** An element's `nodes` in the order of the file's slots. */
export function inSlots({ order = [] }: CellShape, nodes: ArrayLike<number>): number[] {
  const slots: number[] = [];
  for (let k = 0; k < order.length; k++) slots[order[k]] = nodes[k];
  return slots;
}

/** The slot that each slot of a shell takes its node from when it is turned over. I J K K becomes J I K K. */
export function flippedSlots(shape: CellShape, slotCount: number): number[] {
  const n = shape.corners || slotCount;
  const isMidSide = (k: number): boolean => k < 2 * n && slotCount >= 2 * n;
  return identity(slotCount).map((k) => (k < n ? (n + 1 - k) % n : isMidSide(k) ? n + ((2 * n - k) % n) : k));
}
