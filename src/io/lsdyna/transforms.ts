// *DEFINE_TRANSFORMATION, and the includes and node sets that it places.
import {
  type Affine,
  chain,
  determinant,
  IDENTITY,
  invertAffine,
  isMirrored,
  rotation,
  scaling,
  translation,
} from "../../geometry/affine.ts";
import { AXES, dot, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { DEGREE, fromAxes } from "../space/turns.ts";
import { frameThrough } from "../volume/localFrame.ts";
import type { KeywordDeck } from "./readK.ts";
import type { Section } from "./sections.ts";

const about = (point: Vec3, map: Affine): Affine => chain(translation(scale(point, -1)), map, translation(point));

function reflection(normal: Vec3): Affine {
  return fromAxes(AXES.map((axis) => subtract(axis, scale(normal, 2 * dot(axis, normal)))));
}

function stepsOf(deck: KeywordDeck, section: Section): Affine {
  const points = new Map<number, Vec3>();
  const { nodeIds, positions } = deck.draft;
  const nodeAt = (id: number): Vec3 =>
    pointAt(positions.view(), nodeIds.view().indexOf(id + section.scope.shifts.node));
  const pointNamed = (id: number): Vec3 => points.get(id) ?? [Number.NaN, 0, 0];
  const between = ([a, b, c, d, e, f]: Vec3[]): Affine =>
    chain(invertAffine(frameThrough(a, b, c)), frameThrough(d, e, f));
  const steps: Record<string, (a: number[]) => Affine> = {
    TRANSL: (a) => translation(pointAt(a, 0)),
    SCALE: (a) => scaling(a[0] || 1, a[1] || 1, a[2] || 1),
    MIRROR: (a) => about(pointAt(a, 0), reflection(normalize(subtract(pointAt(a, 1), pointAt(a, 0))))),
    ROTATE: (a) =>
      !a.slice(3).some(Boolean) && points.has(a[0])
        ? about(pointNamed(a[0]), rotation(subtract(pointNamed(a[1]), pointNamed(a[0])), a[2] * DEGREE))
        : about(pointAt(a, 1), rotation(pointAt(a, 0), a[6] * DEGREE)),
    TRANSL2ND(a) {
      const way = subtract(nodeAt(a[1]), nodeAt(a[0]));
      return translation(a[2] ? scale(normalize(way), a[2]) : way);
    },
    POINT(a) {
      points.set(a[0], [a[1], a[2], a[3]]);
      return IDENTITY;
    },
    POS6P: (a) => between(a.map(pointNamed)),
    POS6N: (a) => between(a.map(nodeAt)),
  };
  const maps = section
    .rows()
    .slice(1)
    .filter((row) => row.length)
    .map((row) => {
      const word = row.text(0).toUpperCase();
      const map = Object.hasOwn(steps, word) ? steps[word](row.numbers(1, 7).read()) : undefined;
      if (map?.every(Number.isFinite) && determinant(map) !== 0) return map;
      return deck.fail(
        row.start,
        `The step ${JSON.stringify(word)} of a transformation cannot be worked out.`,
        "Give it as TRANSL, SCALE, ROTATE or MIRROR, with plain numbers.",
      );
    });
  return chain(IDENTITY, ...maps);
}

/** Tells the draft where nodes are placed. `nodesOfSet` gives the ids in a node set. */
export function placeNodes(deck: KeywordDeck, nodesOfSet: (id: number) => Set<number>): void {
  const { draft, sections } = deck;
  const transformation = (user: Section, number: number): Affine => {
    if (!number) return IDENTITY;
    const numbered = (id: number): Section | undefined =>
      sections.find(
        (other) =>
          other.name === "DEFINE_TRANSFORMATION" &&
          (other.rows()[0]?.number(0) ?? 0) + other.scope.shifts.definition === id,
      );
    const found = numbered(number + user.scope.shifts.definition) ?? numbered(number);
    return found
      ? stepsOf(deck, found)
      : deck.fail(user.start, `It uses transformation ${number}, which is not defined.`);
  };
  for (const scope of deck.scopes.toReversed()) {
    const { include, parent } = scope;
    if (!include) continue;
    const [, , factors, last] = include.cardsAfterName();
    const size = factors?.number(2) ?? 0;
    if (!Number.isFinite(size + (last?.number(0) ?? 0)))
      deck.fail(include.start, "Its factor of length or its transformation is not a plain number.");
    const own = chain(scaling(size || 1), transformation(include, last?.number(0) ?? 0));
    const isPlaced = own.some((value, at) => value !== IDENTITY[at]);
    scope.toWorld = isPlaced ? chain(own, parent?.toWorld ?? IDENTITY) : parent?.toWorld;
    if (isPlaced) draft.placements.unshift({ from: scope.nodes[0], to: scope.nodes[1], toWorld: own });
    if (isMirrored(own)) draft.reflected.push({ from: scope.cells[0], to: scope.cells[1] });
  }
  for (const section of sections.filter(({ name }) => name === "NODE_TRANSFORM")) {
    for (const row of section.rows().filter(({ length }) => length)) {
      const toWorld = transformation(section, row.number(0));
      const members = nodesOfSet(row.number(1) + section.scope.shifts.set);
      for (const [node, id] of draft.nodeIds.view().entries()) {
        const last = draft.placements.at(-1);
        if (!members.has(id)) continue;
        if (last?.toWorld === toWorld && last.to === node) last.to++;
        else draft.placements.push({ from: node, to: node + 1, toWorld });
      }
    }
  }
}
