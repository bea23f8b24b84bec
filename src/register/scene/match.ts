import {
  type Affine,
  IDENTITY,
  invertAffine,
  scaleOf,
  transformNormals,
  transformPoints,
} from "../../geometry/affine.ts";
import { type Samples, thinSamples, triangleNormal } from "../../geometry/triangles.ts";
import { TriangleTree } from "../../geometry/triangleTree.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { boundaryFaces, type Skin, skinOf, skinPositions } from "../../mesh/skin.ts";
import { borderVertices, twinHalfEdges } from "../../mesh/surfaceTopology.ts";
import { PAIR_NODES, type Pairs } from "./pairs.ts";
import { foundOnBorder, sampleTarget, type Target } from "./target.ts";

/** Patient points for each node of the skin: enough that every face feels the surface between its corners. */
const SAMPLES_PER_NODE = 2.5;
const FEWEST_SAMPLES = 4000;

/** Which of the two shapes may have parts that the other lacks. */
export interface Coverage {
  /** Parts of the atlas may have no patient to meet. */
  unseen: boolean;
  /** Parts of the patient may have no atlas to meet. */
  beyond: boolean;
}

export interface PairingRound {
  /** At most this many pairs in each direction. */
  count: number;
  /** Picks other points from round to round. */
  phase: number;
  /** The weights of the pairs from nodes to the patient, and from the patient to the skin, per unit of share of the skin. */
  nodeWeight: number;
  sampleWeight: number;
}

/** Some faces of the atlas and the target that they are to meet. Pairs are made in the atlas's frame. */
export class Match {
  readonly skin: Skin;
  readonly target: Target;
  readonly coverage: Coverage;
  /** Over the skin where it was last moved to. */
  readonly skinTree: TriangleTree;
  readonly skinBorder: Uint8Array | undefined;
  /** Evenly over the atlas's faces as they were at first, and over the target in its own frame. */
  readonly atlasSamples: Samples;
  readonly patientSamples: Samples;
  readonly area: number;
  /** Where each search ended last time, −1 before the first: per skin node, and per patient sample. */
  readonly nodeHints: Int32Array;
  readonly sampleHints: Int32Array;
  /** Whether the skin's normals point out of something, so that they can be compared with the patient's. */
  private readonly sided: boolean;
  /** A triangle at each skin node, for its normal. */
  private readonly triangleAt: Uint32Array;
  private readonly toPatient: Float64Array = Float64Array.from(IDENTITY);
  private readonly toAtlas: Float64Array = Float64Array.from(IDENTITY);
  private scale: number = 1;
  /** −1 if the patient's normals point the other way than the skin's, 0 if they cannot be compared. */
  private facing: number = 1;
  private placed: Samples;
  private readonly scratch: Float64Array = new Float64Array(6);

  constructor(atlas: Mesh, faces: Uint32Array, sided: boolean, target: Target, coverage: Coverage) {
    this.skin = skinOf(atlas, faces);
    this.target = target;
    this.coverage = coverage;
    this.sided = sided;
    const { triangles, nodes } = this.skin;
    const points = skinPositions(this.skin, atlas.positions);
    this.skinTree = new TriangleTree(points, triangles);
    const isWhole = sided && faces.length === boundaryFaces(atlas).length;
    this.skinBorder = isWhole
      ? undefined
      : borderVertices(triangles, twinHalfEdges(triangles, points.length / 3), points.length / 3);
    this.area = this.skinTree.area;
    this.atlasSamples = this.skinTree.sample(FEWEST_SAMPLES);
    this.patientSamples = sampleTarget(target, Math.max(FEWEST_SAMPLES, Math.round(SAMPLES_PER_NODE * nodes.length)));
    this.placed = this.patientSamples;
    this.nodeHints = new Int32Array(nodes.length);
    this.sampleHints = new Int32Array(this.patientSamples.points.length / 3);
    this.triangleAt = new Uint32Array(points.length / 3);
    for (let i = 0; i < triangles.length; i++) this.triangleAt[triangles[i]] = i / 3;
  }

  get mostPairs(): number {
    return this.nodeHints.length + this.sampleHints.length;
  }

  /** Sets the similarity from the atlas's frame to the patient's, with the atlas's nodes at `positions`. */
  place(alignment: Affine, positions: Float64Array): void {
    const inverse = invertAffine(alignment);
    this.toPatient.set(alignment);
    this.toAtlas.set(inverse);
    this.scale = scaleOf(alignment);
    const { points, normals } = this.patientSamples;
    this.placed = { points: transformPoints(inverse, points), normals: transformNormals(inverse, normals) };
    this.nodeHints.fill(-1);
    this.sampleHints.fill(-1);
    this.moveSkin(positions);
    this.facing =
      !this.sided || this.target.cloud ? 0 : this.target.border || this.skinBorder ? this.voteOnFacing() : 1;
  }

  /** An open sheet has no inside, so which way it faces is learnt from the skin that lies on it. */
  private voteOnFacing(): number {
    const { skinTree, placed, scratch } = this;
    let sum = 0;
    let size = 0;
    for (let i = 0; i < this.sampleHints.length; i += Math.ceil(this.sampleHints.length / 300)) {
      triangleNormal(skinTree.positions, skinTree.triangles, skinTree.closest(placed.points, i), scratch, 0);
      const agreement = dotAt(scratch, 0, placed.normals, 3 * i);
      sum += agreement;
      size += Math.abs(agreement);
    }
    return Math.abs(sum) > 0.6 * size ? Math.sign(sum) : 0;
  }

  moveSkin(positions: Float64Array): void {
    skinPositions(this.skin, positions, this.skinTree.positions);
    this.skinTree.refit();
  }

  /** Per node of a quadratic `skin` of the same faces, a triangle of the target near it: its own, or a corner's beside it. */
  hintsFor({ nodes, triangles }: Skin, nodeCount: number): Int32Array {
    const ofNode = new Int32Array(nodeCount).fill(-1);
    for (let v = 0; v < this.nodeHints.length; v++) ofNode[this.skin.nodes[v]] = this.nodeHints[v];
    const hints = new Int32Array(nodes.length);
    for (let v = 0; v < nodes.length; v++) hints[v] = ofNode[nodes[v]];
    for (let at = 0; at < triangles.length; at++) {
      const first = triangles[at - (at % 3)];
      if (triangles[at] < nodes.length && hints[triangles[at]] < 0) hints[triangles[at]] = hints[first];
    }
    return hints;
  }

  /** The mean gap from a few hundred points of one shape, or of both, to the other; the worst tenth may be strays. */
  roughGap(positions: Float64Array, from: "atlas" | "patient" | "both"): number {
    this.moveSkin(positions);
    const few = (points: Float64Array): Float64Array => thinSamples({ points, normals: points }, 500).points;
    const toSkin = from === "atlas" ? [] : this.skinTree.distances(few(this.placed.points));
    const nodes = transformPoints([...this.toPatient], few(this.skinTree.positions));
    const toPatient = from === "patient" ? [] : this.target.tree.distances(nodes).map((gap) => gap / this.scale);
    const gaps = Float64Array.of(...toSkin, ...toPatient).sort();
    const counted = gaps.subarray(0, Math.ceil((from === "both" ? 1 : 0.9) * gaps.length));
    return counted.reduce((sum, gap) => sum + gap) / counted.length;
  }

  /** Adds pairs both ways, for the skin where it was last moved to. */
  pair(pairs: Pairs, round: PairingRound): void {
    const { count, phase } = round;
    const nodes = this.nodeHints.length;
    const samples = this.sampleHints.length;
    const nodeStride = Math.ceil(nodes / count) || 1;
    const sampleStride = Math.ceil(samples / count) || 1;
    // Scattered points say nothing about the nodes between them.
    if (round.nodeWeight > 0 && !(this.target.cloud && this.coverage.unseen)) {
      const weight = (round.nodeWeight * nodeStride) / nodes;
      for (let v = phase % nodeStride; v < nodes; v += nodeStride)
        if (this.pairNode(pairs, v)) pairs.weights[pairs.count++] = weight;
    }
    if (round.sampleWeight === 0) return;
    const weight = (round.sampleWeight * sampleStride) / samples;
    for (let i = phase % sampleStride; i < samples; i += sampleStride)
      if (this.pairSample(pairs, i)) pairs.weights[pairs.count++] = weight;
  }

  /** Drafts the next pair, from skin node `v` to the patient; false if it is not to be trusted. */
  private pairNode(pairs: Pairs, v: number): boolean {
    const { skinTree, target, scratch, nodeHints } = this;
    const s = pairs.count;
    mapInto(this.toPatient, skinTree.positions, 3 * v, 1, scratch, 0);
    const triangle = nodeHints[v] < 0 ? target.tree.closest(scratch, 0) : target.tree.closest(scratch, 0, nodeHints[v]);
    nodeHints[v] = triangle;
    // A node past the edge of the data has nothing to meet, unless it is itself on the edge of its label.
    const atEdge = foundOnBorder(target.tree, triangle, target.border);
    if (atEdge && (!this.skinBorder?.[v] || this.coverage.unseen)) return false;
    mapInto(this.toAtlas, target.tree.found, 0, 1, pairs.goals, 3 * s);
    pairs.gaps[s] = Math.sqrt(target.tree.found[5]) / this.scale;
    triangleNormal(skinTree.positions, skinTree.triangles, this.triangleAt[v], scratch, 3);
    if (target.cloud) for (let k = 0; k < 3; k++) pairs.normals[3 * s + k] = scratch[3 + k];
    else {
      mapInto(this.toAtlas, target.measures.normals, 3 * triangle, 0, pairs.normals, 3 * s);
      for (let k = 0; k < 3; k++) pairs.normals[3 * s + k] *= this.scale;
    }
    if (this.facing * dotAt(scratch, 3, pairs.normals, 3 * s) < OPPOSED) return false;
    if (atEdge) pullStraight(pairs, s, skinTree.positions, 3 * v);
    for (let k = 0; k < PAIR_NODES; k++) {
      pairs.nodes[PAIR_NODES * s + k] = this.skin.nodes[v];
      pairs.shares[PAIR_NODES * s + k] = k === 0 ? 1 : 0;
    }
    return true;
  }

  /** Drafts the next pair, from the skin to patient sample `i`; false if it is not to be trusted. */
  private pairSample(pairs: Pairs, i: number): boolean {
    const { skinTree, placed, sampleHints } = this;
    const { found } = skinTree;
    const s = pairs.count;
    const triangle =
      sampleHints[i] < 0 ? skinTree.closest(placed.points, i) : skinTree.closest(placed.points, i, sampleHints[i]);
    sampleHints[i] = triangle;
    const atEdge = foundOnBorder(skinTree, triangle, this.skinBorder);
    if (atEdge && this.coverage.beyond) return false;
    triangleNormal(skinTree.positions, skinTree.triangles, triangle, pairs.normals, 3 * s);
    if (this.facing * dotAt(placed.normals, 3 * i, pairs.normals, 3 * s) < OPPOSED) return false;
    for (let k = 0; k < 3; k++) pairs.goals[3 * s + k] = placed.points[3 * i + k];
    pairs.gaps[s] = Math.sqrt(found[5]);
    // Past an edge or a ridge of the skin, the face's own normal would let the point go.
    if (found[3] === 0 || found[4] === 0 || found[3] + found[4] > 1 - 1e-9) pullStraight(pairs, s, found, 0);
    this.tieToFace(pairs, triangle);
    return true;
  }

  /** Names the point last found on a skin triangle by the nodes of its face. */
  private tieToFace({ nodes, shares, count }: Pairs, triangle: number): void {
    const { skin } = this;
    const { found } = this.skinTree;
    const [a, b, c] = [
      skin.triangles[3 * triangle],
      skin.triangles[3 * triangle + 1],
      skin.triangles[3 * triangle + 2],
    ];
    const centre = c - skin.nodes.length;
    for (let k = 0; k < PAIR_NODES; k++) {
      const vertex =
        centre >= 0 ? skin.centreVertex[skin.centreStart[centre] + k] : skin.triangles[3 * triangle + (k % 3)];
      const share = (vertex === a ? 1 - found[3] - found[4] : 0) + (vertex === b ? found[3] : 0);
      nodes[PAIR_NODES * count + k] = skin.nodes[vertex];
      shares[PAIR_NODES * count + k] = centre >= 0 ? share + found[4] / 4 : k === 3 ? 0 : k === 2 ? found[4] : share;
    }
  }
}

/** Normals whose cosine is under this belong to opposite walls: the far side of a thin bone, or of a notch. */
const OPPOSED = -0.1;

const dotAt = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];

/** An affine map of a point (`w` = 1) or a direction (`w` = 0). */
function mapInto(m: Float64Array, from: Float64Array, at: number, w: number, to: Float64Array, toAt: number): void {
  for (let k = 0; k < 3; k++) {
    to[toAt + k] = m[4 * k] * from[at] + m[4 * k + 1] * from[at + 1] + m[4 * k + 2] * from[at + 2] + m[4 * k + 3] * w;
  }
}

/** Points a pair's normal along its own length. */
function pullStraight({ goals, normals, gaps }: Pairs, s: number, point: Float64Array, at: number): void {
  // A gap lost in rounding has no direction.
  if (!(gaps[s] > 1e-9 * (Math.abs(point[at]) + Math.abs(point[at + 1]) + Math.abs(point[at + 2])))) return;
  for (let k = 0; k < 3; k++) normals[3 * s + k] = (goals[3 * s + k] - point[at + k]) / gaps[s];
}
