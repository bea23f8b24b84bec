// Turns forces and constraints that are given by degree of freedom. A roller that ends up askew needs axes of its own.
import type { Affine } from "../../geometry/affine.ts";
import { AXES, type Vec3 } from "../../geometry/vec3.ts";
import type { Carrier } from "./carrier.ts";
import { held } from "./row.ts";
import type { Statement } from "./statement.ts";
import { axesOf, axisSigns, fromAxes, turnOf } from "./turns.ts";

/** A degree of freedom, 0 to 2 along the axes and 3 to 5 about them, and its value. */
export type Component = [dof: number, value: number];

export interface NodalLoad {
  statement: Statement;
  nodes: ArrayLike<number>;
  dofs: number[];
  value: number;
  /** Constraints of one group hold together, so three of them may add up to a node that is held in every direction. */
  group?: string;
  /** For a force that may be split into components: what it acts on. Forces on one target are summed. */
  target?: string;
  /** Puts these in its place, on all its nodes or on some. */
  write(parts: { nodes?: number[]; components: Component[] }[]): void;
}

/** How a mirror changes the signs of components in a system that was moved with the mesh. */
export const SIGNS: Record<"rectangular" | "cylindrical", Vec3> = {
  rectangular: [1, 1, -1],
  cylindrical: [1, -1, 1],
};

const TRIPLES = [0b000111, 0b111000];

/** Nodes that are held along some axes and not others, or that are moved along one. */
function nodesWithDirections(constraints: NodalLoad[]): Set<number> {
  const found = new Set<number>();
  const groups = new Map<string | undefined, Map<number, number>>();
  for (const { nodes, dofs, value, group } of constraints) {
    const masks = groups.get(group) ?? new Map<number, number>();
    groups.set(group, masks);
    const mask = dofs.reduce((bits, dof) => bits | (1 << dof), 0);
    for (const node of Array.from(nodes)) {
      if (mask && (value !== 0 || group === undefined)) found.add(node);
      masks.set(node, (masks.get(node) ?? 0) | mask);
    }
  }
  for (const masks of groups.values())
    for (const [node, mask] of masks) if (TRIPLES.some((all) => mask & all && (mask & all) !== all)) found.add(node);
  return found;
}

function writeComponents(forces: NodalLoad[]): void {
  const [{ statement, nodes }] = forces;
  const owned = statement.of({ nodes });
  if (!owned.isAskew) return;
  const sums = [0, 0, 0, 0, 0, 0];
  for (const { dofs, value } of forces) for (const dof of dofs) sums[dof] += value;
  const force = held(sums.slice(0, 3));
  const moment = held(sums.slice(3));
  owned.vectors(force);
  owned.spins(moment);
  const components = [...force.read(), ...moment.read()].map((value, dof): Component => [dof, value]);
  const acting = components.filter(([, value]) => value !== 0);
  if (acting.length) for (const [i, each] of forces.entries()) each.write(i ? [] : [{ components: acting }]);
}

function writeSigns(load: NodalLoad, signsAt: (node: number) => readonly number[]): void {
  const { statement, dofs, value } = load;
  const parts = new Map<string, { nodes: number[]; components: Component[] }>();
  for (const node of Array.from(load.nodes)) {
    const signs = dofs.map((dof) => signsAt(node)[dof % 3] * (dof > 2 && statement.mirrored ? -1 : 1));
    const part = parts.get(signs.join()) ?? { nodes: [], components: dofs.map((dof, k) => [dof, signs[k] * value]) };
    parts.set(signs.join(), part);
    part.nodes.push(node);
  }
  if (![...parts.keys()].some((signs) => signs.includes("-"))) return;
  if (Number.isNaN(value)) statement.fail("has a value that is not a plain number, whose sign was not changed");
  else {
    load.write(parts.size > 1 ? [...parts.values()] : [{ components: [...parts.values()][0].components }]);
    statement.done();
  }
}

/**
 * `ownSigns` holds the nodes that have a system already, which moves with them. Returns right-handed axes for the
 * nodes that need new ones; the format then adds those.
 */
export function turnNodalLoads(
  carrier: Carrier,
  loads: NodalLoad[],
  ownSigns: Map<number, readonly number[]>,
): { axes: Affine; nodes: number[] }[] {
  const { motion } = carrier;
  if (!carrier.turnsLoads) return [];
  const forces = loads.filter(({ target }) => target !== undefined);
  const others = loads.filter(({ target }) => target === undefined);
  const directed = nodesWithDirections(others);
  const targets = new Map<string | undefined, NodalLoad[]>();
  const targetAt = new Map<number, string | undefined>();
  let splits = true;
  for (const force of forces) {
    if (!targets.get(force.target)?.push(force)) targets.set(force.target, [force]);
    for (const node of Array.from(force.nodes)) {
      const isShared = (targetAt.get(node) ?? force.target) !== force.target;
      if (isShared || directed.has(node) || ownSigns.has(node) || Number.isNaN(force.value)) splits = false;
      targetAt.set(node, force.target);
    }
  }
  if (splits) for (const each of targets.values()) writeComponents(each);
  else for (const node of targetAt.keys()) directed.add(node);

  const pieces = new Map<Affine, { axes: Affine; nodes: number[]; signs: readonly number[]; isNew: boolean }>();
  const signs = new Map<number, readonly number[]>();
  const askew = new Set<number>();
  for (const node of directed) {
    if (ownSigns.has(node)) continue;
    const fit = motion.ofNodes([node]);
    let piece = pieces.get(fit);
    if (!piece) {
      const turn = turnOf(fit);
      const kept = axisSigns(turn);
      const flips = kept ?? (motion.mirrored ? SIGNS.rectangular : [1, 1, 1]);
      const axes = fromAxes(AXES.map((_, k) => axesOf(turn)[k].map((x) => flips[k] * x) as Vec3));
      piece = { axes, nodes: [], signs: flips, isNew: !kept };
      pieces.set(fit, piece);
    }
    piece.nodes.push(node);
    signs.set(node, piece.signs);
    if (piece.isNew) askew.add(node);
  }
  const signsAt = (node: number): readonly number[] =>
    signs.get(node) ?? (motion.mirrored ? ownSigns.get(node) : undefined) ?? [1, 1, 1];
  for (const load of splits ? others : loads) {
    if (load.value !== 0) writeSigns(load, signsAt);
    if (Array.from(load.nodes).some((node) => askew.has(node))) load.statement.done();
  }
  return [...pieces.values()].filter(({ isNew }) => isNew);
}
