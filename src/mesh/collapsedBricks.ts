import { type CellShape, solidShape } from "./cellShapes.ts";
import { ELEMENT, ELEMENT_TYPES, type ElementType } from "./elementTypes.ts";

const digits = (text: string): number[] => [...text].map(Number);

/** By corner count, the corner that stands at each corner of the brick: the forms of ANSYS and Abaqus. */
const USUAL_FORMS: Record<number, number[]> = {
  4: digits("01223333"),
  5: digits("01234444"),
  6: digits("01223455"),
  8: digits("01234567"),
};

/** LS-DYNA's tet is not a collapse in the strict sense: its base is left a twisted quadrilateral. */
const FORMS = [...Object.values(USUAL_FORMS), digits("01233333")];

/** The 24 ways to number a brick's corners that keep its handedness, from a quarter turn and a third of a turn. */
const ROTATIONS = [digits("01234567")];
for (const known of ROTATIONS) {
  for (const turn of [digits("12305674"), digits("03741265")]) {
    const rotated = turn.map((corner) => known[corner]);
    if (!ROTATIONS.some((other) => other.join() === rotated.join())) ROTATIONS.push(rotated);
  }
}

const edgeBetween = (edges: ElementType["edges"], a: number, b: number, at: (corner: number) => number): number =>
  edges.findIndex(([p, q]) => (at(p) === a && at(q) === b) || (at(p) === b && at(q) === a));

function findCollapse(brick: number[]): CellShape | undefined {
  const distinct = new Set(brick).size;
  const type = ELEMENT_TYPES.find((t) => t.nodeCount === distinct && t.cornerCount === new Set(brick.slice(0, 8)).size);
  if (!type) return undefined;
  for (const form of FORMS.filter((corners) => Math.max(...corners) + 1 === type.cornerCount)) {
    const fits = (turn: number[]): boolean => form.every((k, at) => brick[turn[at]] === brick[turn[form.indexOf(k)]]);
    const rotation = ROTATIONS.find(fits);
    if (!rotation) continue;
    const order = Array.from({ length: type.cornerCount }, (_, k) => rotation[form.indexOf(k)]);
    for (const [a, b] of type.nodeCount > type.cornerCount ? type.edges : []) {
      order.push(8 + edgeBetween(ELEMENT.hex8.edges, brick[order[a]], brick[order[b]], (corner) => brick[corner]));
    }
    return solidShape(type.name, order);
  }
  return undefined;
}

const collapses = new Map<string, CellShape | undefined>();

/** The wedge, pyramid or tet, of the same handedness, that a brick with repeated nodes is; its slots are the brick's. */
export function collapseOf(brick: Uint32Array): CellShape | undefined {
  const pattern = Array.from(brick, (node) => brick.indexOf(node));
  const key = pattern.join();
  if (!collapses.has(key)) collapses.set(key, findCollapse(pattern));
  return collapses.get(key);
}

/** An element's `nodes` as those of a collapsed brick, of 20 nodes if it is quadratic. */
export function asBrick(type: ElementType, nodes: ArrayLike<number>): number[] {
  const form = USUAL_FORMS[type.cornerCount];
  const midNodes = (type.nodeCount > type.cornerCount ? ELEMENT.hex8.edges : []).map(([a, b]) =>
    form[a] === form[b] ? form[a] : type.cornerCount + edgeBetween(type.edges, form[a], form[b], Number),
  );
  return [...form, ...midNodes].map((k) => nodes[k]);
}
