import { InputError } from "../base/errors.ts";
import { counted } from "../base/words.ts";
import { add, pointAt, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { ELEMENT } from "../mesh/elementTypes.ts";
import { type Mesh, nodesOf } from "../mesh/mesh.ts";
import { axesIn, bitOf, cornerOf, derivativeOf, slotOf } from "./basis.ts";
import { type Cell, type Link, linksOf } from "./cellLinks.ts";
import { type HermiteMesh, packRows, type Row } from "./hermiteMesh.ts";
import { withUnitSlopes } from "./scaleFactors.ts";

export const TRICUBIC = 0b111;
export const BICUBIC = 0b011;

/** Coefficients that are equal, or opposite: a union-find with signs. Number `zero` stands for nothing at all. */
class Classes {
  readonly zero: number;
  private readonly parent: Int32Array;
  private readonly sign: Int8Array;

  constructor(count: number) {
    this.zero = count;
    this.parent = new Int32Array(count + 1).map((_, i) => i);
    this.sign = new Int8Array(count + 1).fill(1);
  }

  find(member: number): [root: number, sign: number] {
    let root = member;
    let sign = 1;
    for (; this.parent[root] !== root; root = this.parent[root]) sign *= this.sign[root];
    return [root, sign];
  }

  /** Declares a = `sign` × b. False if the opposite is known. */
  join(a: number, b: number, sign: number): boolean {
    const [[rootA, signA], [rootB, signB]] = [this.find(a), this.find(b)];
    if (rootA === rootB) return rootA === this.zero || signA === sign * signB;
    const [child, root] =
      rootA === this.zero || (rootA < rootB && rootB !== this.zero) ? [rootB, rootA] : [rootA, rootB];
    this.parent[child] = root;
    this.sign[child] = sign * signA * signB;
    return true;
  }
}

/** Along a collapsed edge nothing changes: its ends share what lies in the collapsed face, and slopes along it vanish. */
function joinCollapsed(classes: Classes, nodes: Cell, first: number): void {
  for (let corner = 0; corner < 8; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      const step = 1 << axis;
      const isCollapsed = (at: number): boolean => nodes[at] === nodes[at ^ step];
      if (!isCollapsed(corner)) continue;
      for (let derivative = 0; derivative < 8; derivative++) {
        if (derivative & step || !axesIn(derivative).every((other) => isCollapsed(corner ^ (1 << other)))) continue;
        classes.join(first + slotOf(corner, derivative), first + slotOf(corner ^ step, derivative), 1);
        classes.join(first + slotOf(corner, derivative | step), classes.zero, 1);
      }
    }
  }
}

/** Shares what lies in the face and, if `smooth`, what crosses it. False on a contradiction. */
function joinAcross(classes: Classes, { cells, corners, axes, across }: Link, smooth: boolean): boolean {
  let agrees = true;
  for (let derivative = 0; derivative < 8; derivative++) {
    if (bitOf(derivative, across) && !smooth) continue;
    let theirs = 0;
    let sign = 1;
    for (const axis of axesIn(derivative)) {
      theirs |= 1 << axes[axis];
      // Along the face, directions agree if they start at the same end; across it, if one ends where the other starts.
      if ((bitOf(corners[0], axis) === bitOf(corners[1], axes[axis])) === (axis === across)) sign = -sign;
    }
    const [a, b] = [64 * cells[0] + slotOf(corners[0], derivative), 64 * cells[1] + slotOf(corners[1], theirs)];
    agrees = classes.join(a, b, sign) && agrees;
  }
  return agrees;
}

/** Nodes at which slopes cannot be shared without making two directions of one cell the same become `creased`. */
function shareCoefficients(cells: readonly Cell[], links: Link[], creased: Set<number>): Classes {
  const classes = new Classes(64 * cells.length);
  const before = creased.size;
  const firstUse = new Map<number, number>();
  cells.forEach((nodes, cell) => {
    joinCollapsed(classes, nodes, 64 * cell);
    nodes.forEach((node, corner) => {
      const position = 64 * cell + slotOf(corner, 0);
      if (!firstUse.has(node)) firstUse.set(node, position);
      classes.join(position, firstUse.get(node) as number, 1);
    });
  });
  for (const link of links)
    if (!joinAcross(classes, link, link.regular && !creased.has(link.node))) creased.add(link.node);
  cells.forEach((nodes, cell) => {
    nodes.forEach((node, corner) => {
      const slopes = [1, 2, 4].map((slope) => classes.find(64 * cell + slotOf(corner, slope))[0]);
      if (slopes.some((root, i) => root !== classes.zero && slopes.indexOf(root) < i)) creased.add(node);
    });
  });
  return creased.size > before ? shareCoefficients(cells, links, creased) : classes;
}

function trilinearDerivative(positions: Float64Array, nodes: Cell, corner: number, derivative: number): Vec3 {
  if (!derivative) return pointAt(positions, nodes[corner]);
  const step = derivative & -derivative;
  return subtract(
    trilinearDerivative(positions, nodes, corner | step, derivative ^ step),
    trilinearDerivative(positions, nodes, corner & ~step, derivative ^ step),
  );
}

/**
 * The Hermite mesh through the nodes of a linear one. Slopes are shared across regular faces, and have versions
 * elsewhere; each is the mean of the linear cells' own. Unless all directions are `cubic`, the cells' must agree.
 */
export function hermiteFromCells(
  name: string,
  positions: Float64Array,
  cells: readonly Cell[],
  cubic: number = TRICUBIC,
): HermiteMesh {
  const classes = shareCoefficients(cells, linksOf(cells), new Set());
  const parameterOf = new Map<number, number>();
  const parameters: { node: number; derivative: number; sum: Vec3; count: number }[] = [];
  const elements = cells.map((nodes, cell) =>
    Array.from({ length: 64 }, (_, slot): Row => {
      const corner = cornerOf(slot);
      const derivative = derivativeOf(slot);
      const [root, sign] = classes.find(64 * cell + slot);
      if (root === classes.zero || derivative & ~cubic) return [];
      if (!parameterOf.has(root))
        parameterOf.set(root, parameters.push({ node: nodes[corner], derivative, sum: [0, 0, 0], count: 0 }) - 1);
      const p = parameterOf.get(root) as number;
      parameters[p].sum = add(
        parameters[p].sum,
        scale(trilinearDerivative(positions, nodes, corner, derivative), sign),
      );
      parameters[p].count++;
      return [[p, sign]];
    }),
  );
  return withUnitSlopes({
    name,
    dimension: 3,
    cubic,
    nodeIds: new Int32Array(positions.length / 3).map((_, i) => i + 1),
    values: Float64Array.from(parameters.flatMap(({ sum, count }) => scale(sum, 1 / count))),
    parameterNode: Uint32Array.from(parameters, ({ node }) => node),
    parameterDerivative: Uint8Array.from(parameters, ({ derivative }) => derivative),
    elementIds: Int32Array.from(cells, (_, e) => e + 1),
    depths: new Uint8Array(cells.length),
    ...packRows(elements, cubic),
    nodeSets: [],
    elementSets: [],
  });
}

/** A fit factorises a matrix with about ten rows for each element, every round. */
export const MOST_ELEMENTS = 1024;

/** Corner c of a cell, among a hexahedron's nodes; it is its own inverse. */
const HEX_CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

/** A tricubic element for each block. The blocks must be wound the right way. */
export function hermiteFromBlocks(blocks: Mesh): HermiteMesh {
  const { name, types, nodeSets, elementSets, elementIds } = blocks;
  if (types.some((code) => code !== ELEMENT.hex8.code))
    throw new InputError(
      name,
      "It has elements that are not 8-node hexahedra.",
      "Give a block structure or an EX file.",
    );
  if (types.length > MOST_ELEMENTS) {
    const problem = `It has ${counted(types.length, "block")}, and a Hermite mesh takes ${counted(MOST_ELEMENTS, "block")} at most.`;
    throw new InputError(name, problem, "Give the coarse block structure, or use morph for a fine mesh.");
  }
  const used = [...new Set(blocks.connectivity)].sort((a, b) => a - b);
  const indexOf = new Map(used.map((node, i) => [node, i]));
  const renumber = (nodes: number[]): number[] => nodes.flatMap((node) => indexOf.get(node) ?? []);
  const cells = Array.from(types, (_, e) => renumber(HEX_CORNERS.map((corner) => nodesOf(blocks, e)[corner])));
  return {
    ...hermiteFromCells(name, Float64Array.from(used.flatMap((node) => pointAt(blocks.positions, node))), cells),
    nodeIds: Int32Array.from(used, (node) => blocks.nodeIds[node]),
    nodeSets: nodeSets.map((set) => ({ ...set, members: Uint32Array.from(renumber([...set.members])) })),
    elementIds,
    elementSets,
  };
}
