import {
  type Affine,
  chain,
  determinant,
  fitSimilarity,
  IDENTITY,
  invertAffine,
  scaling,
  transformPoint,
  transformPoints,
  translation,
} from "../../geometry/affine.ts";
import { centroidOf, diagonalOf, distanceBetween, gatherPoints } from "../../geometry/points.ts";
import { cosineAndSine, cubed } from "../../geometry/portable.ts";
import { cross, dot, length, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { elementsOfNodes, listAt } from "../../mesh/adjacency.ts";
import { flagsAt, indicesWhere, type Mesh, nodesOf } from "../../mesh/mesh.ts";
import type { PointMap } from "../../register/warp/invertMap.ts";
import { nodeFieldMap } from "../../register/warp/nodeField.ts";
import { sameValues } from "../bytes/lists.ts";
import type { Assembled } from "../volume/assemble.ts";
import { applyLinear, cosineBetween, DEGREE, fromAxes, linearPart, SLIGHT_TURN, turnOf } from "./turns.ts";

/** Elements may turn this many degrees away from the axes that they share: a fibre then loses 6% of its stiffness. */
export const BEND_LIMIT = 10;
/** So many of them may turn further, since a fit always twists a few at the surface. */
const BENT_SHARE = 0.05;
const MOST_SAMPLES = 2000;
/** A mesh whose nodes moved by less than this share of its size, as a root mean square, is where it was. */
const IN_PLACE = 1e-3;

const MIRROR = scaling(-1, 1, 1);

/** The best similarity between paired points. It is the identity if most of them stay, as they do in a repair. */
function bestFit(from: Float64Array, to: Float64Array, mirrored: boolean): Affine {
  let still = 0;
  for (let i = 0; 3 * i < from.length; i++) if (distanceBetween(from, i, to, i) === 0) still++;
  if (!mirrored && 6 * still > from.length) return IDENTITY;
  const fit = mirrored ? chain(MIRROR, fitSimilarity(transformPoints(MIRROR, from), to)) : fitSimilarity(from, to);
  if (!fit.every(Number.isFinite) || determinant(fit) === 0) return IDENTITY;
  // A fit finds a mere shift or quarter turn only to within its own error, which is not worth writing into a deck.
  const exact = linearPart(fit).map((value) => Math.round(value) + 0);
  if (linearPart(fit).some((value, at) => Math.abs(value - exact[at]) > 1e-4) || determinant(exact) === 0) return fit;
  return chain(exact, translation(subtract(centroidOf(to), transformPoint(exact, centroidOf(from)))));
}

/** Σ (a − ā)(b − b̄)ᵀ over paired points. */
function scatter(a: Float64Array, b: Float64Array): Affine {
  const meanA = centroidOf(a);
  const meanB = centroidOf(b);
  const sums = new Array<number>(12).fill(0);
  for (let i = 0; i < a.length; i += 3)
    for (let row = 0; row < 3; row++)
      for (let k = 0; k < 3; k++) sums[4 * row + k] += (a[i + row] - meanA[row]) * (b[i + k] - meanB[k]);
  return sums;
}

/** A shell's diagonals, or two of its sides, and a normal of their size. */
function shellAxes(corners: Float64Array, side: number): Affine {
  const u = subtract(pointAt(corners, 2), pointAt(corners, 0));
  const v = subtract(pointAt(corners, corners.length > 9 ? 3 : 2), pointAt(corners, 1));
  const normal = cross(u, v);
  return fromAxes([u, v, scale(normal, side / Math.sqrt(length(normal)))]);
}

/** How a mesh has moved since its file was written: element by element, piece by piece, and as a whole. */
export class Motion {
  readonly before: Assembled;
  readonly mesh: Mesh;
  readonly mirrored: boolean;
  /** Some cell lists its nodes in another order than the file does. */
  readonly isReordered: boolean;
  /** 3 per node, as the file has them and as they are. */
  readonly from: Float64Array;
  readonly to: Float64Array;
  private known: { whole?: Affine; displaced?: boolean; turned?: boolean; field?: PointMap } = {};
  private carried?: Map<string, Vec3>;
  private pieces?: { ofNode: Int32Array; nodes: number[][]; fits: Affine[] };

  constructor(before: Assembled, mesh: Mesh) {
    this.before = before;
    this.mesh = mesh;
    this.mirrored = !!mesh.mirrored;
    this.isReordered = this.mirrored || !sameValues(mesh.connectivity, before.mesh.connectivity);
    this.from = before.mesh.positions;
    this.to = mesh.positions;
  }

  /** The best similarity of all solids. */
  get whole(): Affine {
    this.known.whole ??= this.fit(indicesWhere(flagsAt(this.mesh.connectivity, this.mesh.nodeIds.length)));
    return this.known.whole;
  }

  /** Places that the file names are no longer where they were on the mesh. */
  get displaced(): boolean {
    const { from, to } = this;
    this.known.displaced ??=
      this.whole !== IDENTITY &&
      Math.sqrt((3 * from.reduce((sum, x, at) => sum + (x - to[at]) * (x - to[at]), 0)) / from.length) >
        IN_PLACE * diagonalOf(from);
    return this.mirrored || this.known.displaced;
  }

  /** Directions that the file names no longer run as they did in the mesh. */
  get turned(): boolean {
    this.known.turned ??=
      this.mirrored ||
      cosineBetween(turnOf(this.whole), IDENTITY) < cosineAndSine(SLIGHT_TURN)[0] ||
      this.worstBend(undefined, IDENTITY) !== undefined;
    return this.known.turned;
  }

  /** Each once, by index. */
  nodesOfCell(cell: number): number[] {
    const { draft, nodeIndex } = this.before;
    return [...new Set(draft.slotsOf(cell))].map((id) => nodeIndex.indexOf(id)).filter((node) => node >= 0);
  }

  centreOf(cell: number, positions: Float64Array = this.to): Vec3 {
    return centroidOf(gatherPoints(positions, this.nodesOfCell(cell)));
  }

  private fit(nodes: ArrayLike<number>): Affine {
    return bestFit(gatherPoints(this.from, nodes), gatherPoints(this.to, nodes), this.mirrored);
  }

  /** The best similarity of these cells. */
  ofCells(cells: ArrayLike<number>): Affine {
    const nodes = new Set<number>();
    for (let i = 0; i < cells.length; i++) for (const node of this.nodesOfCell(cells[i])) nodes.add(node);
    return nodes.size < 3 ? this.ofNodes([...nodes]) : this.fit([...nodes]);
  }

  /** The best similarity of the connected solids that these nodes are in: a load turns with its whole bone. */
  ofNodes(nodes: ArrayLike<number>): Affine {
    this.pieces ??= this.findPieces();
    const { ofNode, nodes: members, fits } = this.pieces;
    const touched = [...new Set(Array.from(nodes, (node) => ofNode[node]))].filter((piece) => piece >= 0);
    if (touched.length === 0 || touched.length === members.length) return this.whole;
    if (touched.length > 1) return this.fit(touched.flatMap((piece) => members[piece]));
    fits[touched[0]] ??= this.fit(members[touched[0]]);
    return fits[touched[0]];
  }

  private findPieces(): NonNullable<Motion["pieces"]> {
    const around = elementsOfNodes(this.mesh);
    const ofNode = new Int32Array(this.mesh.nodeIds.length).fill(-1);
    const reached = new Uint8Array(this.mesh.types.length);
    const nodes: number[][] = [];
    for (const seed of this.mesh.connectivity) {
      if (ofNode[seed] >= 0) continue;
      ofNode[seed] = nodes.length;
      const piece = [seed];
      for (const node of piece) {
        for (const element of listAt(around, node)) {
          if (reached[element]) continue;
          reached[element] = 1;
          for (const next of nodesOf(this.mesh, element)) {
            if (ofNode[next] < 0) piece.push(next);
            ofNode[next] = nodes.length;
          }
        }
      }
      nodes.push(piece);
    }
    return { ofNode, nodes, fits: [] };
  }

  /** A cell's deformation gradient. One that is flat or inverted has none to trust, and takes its piece's motion. */
  gradient(cell: number): Affine {
    const nodes = this.nodesOfCell(cell);
    const { corners } = this.before.draft.shapes[cell];
    return this.gradientOver(nodes, corners) ?? linearPart(this.ofNodes(nodes));
  }

  /** The same, over the solids round a node. */
  gradientAtNode(node: number): Affine {
    const { mesh } = this;
    const nodes = new Set(Array.from(listAt(elementsOfNodes(mesh), node), (e) => [...nodesOf(mesh, e)]).flat());
    return this.gradientOver([...nodes]) ?? linearPart(this.ofNodes([node]));
  }

  /** F = (Σ y xᵀ)(Σ x xᵀ)⁻¹ about the centre, which is the least-squares map of the nodes x to their images y. */
  private gradientOver(nodes: number[], corners?: number): Affine | undefined {
    const used = corners ? nodes.slice(0, corners) : nodes;
    if (used.length < 3) return undefined;
    const from = gatherPoints(this.from, used);
    const to = gatherPoints(this.to, used);
    if (!this.mirrored && sameValues(from, to)) return IDENTITY;
    const side = this.mirrored ? -1 : 1;
    const isShell = corners !== undefined;
    const was = isShell ? shellAxes(from, 1) : scatter(from, from);
    if (!isShell && !(determinant(was) > 1e-12 * cubed(was[0] + was[5] + was[10]))) return undefined;
    const gradient = chain(invertAffine(was), isShell ? shellAxes(to, side) : scatter(to, from));
    return side * determinant(gradient) > 0 && gradient.every(Number.isFinite) ? gradient : undefined;
  }

  /** The cell that strays most from a shared turn, or from its image of one direction, if too many stray too far. */
  worstBend(cells: ArrayLike<number> | undefined, turn: Affine, direction?: Vec3): number | undefined {
    const all = cells ?? indicesWhere(this.before.elementOfCell.map((element) => element + 1));
    const stride = Math.ceil(all.length / MOST_SAMPLES);
    const limit = cosineAndSine(BEND_LIMIT * DEGREE)[0];
    const image = (map: Affine, v: Vec3): Vec3 => normalize(applyLinear(map, v));
    let worst = { cell: -1, cosine: limit };
    let bent = 0;
    for (let i = 0; i < all.length; i += stride) {
      const own = this.gradient(all[i]);
      const cosine = direction ? dot(image(own, direction), image(turn, direction)) : cosineBetween(turnOf(own), turn);
      if (cosine < limit) bent += stride;
      if (cosine < worst.cosine) worst = { cell: all[i], cosine };
    }
    return this.whole !== IDENTITY && bent > BENT_SHARE * all.length ? worst.cell : undefined;
  }

  /** Where the job's warp took a point; without one, where the elements near it take it. */
  point(point: Vec3): Vec3 {
    const { from, to, whole } = this;
    if (whole === IDENTITY && !this.mesh.carried) return point;
    this.carried ??= this.carriedPoints();
    const image = this.carried.get(point.join());
    if (image) return image;
    this.known.field ??= nodeFieldMap({ ...this.before.mesh, from, to }, [(points) => transformPoints(whole, points)]);
    return pointAt(this.known.field(Float64Array.from(point)), 0);
  }

  /** The mesh may have been moved again since its warp, as into the atlas's frame. */
  private carriedPoints(): Map<string, Vec3> {
    const images = new Map<string, Vec3>();
    const { carried } = this.mesh;
    if (carried?.nodes.length !== this.to.length) return images;
    const since = bestFit(carried.nodes, this.to, carried.mirrored !== this.mirrored);
    for (let i = 0; 3 * i < carried.from.length; i++)
      images.set(pointAt(carried.from, i).join(), transformPoint(since, pointAt(carried.to, i)));
    return images;
  }
}
