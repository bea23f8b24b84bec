import { minimize } from "../../geometry/lbfgs.ts";
import { distanceBetween, gatherPoints } from "../../geometry/points.ts";
import { cubeRoot } from "../../geometry/portable.ts";
import { addToBlock, blockPreconditioner } from "../../geometry/vectors.ts";
import { edgesOf } from "../../mesh/adjacency.ts";
import { flagsAt, indicesWhere, type Mesh, nodeCountOf } from "../../mesh/mesh.ts";
import { measureCorners } from "../../quality/cornerQuality.ts";
import { type AimedElement, penaltySum } from "../../quality/penaltySum.ts";
import { addPairBlocks, pairEnergy } from "../scene/pairEnergy.ts";
import { PAIR_NODES, type Pairs } from "../scene/pairs.ts";
import type { Scene } from "../scene/scene.ts";

/** Layers of nodes under the skin that give way to it. Deeper ones stay where the warp put them. */
const FREE_LAYERS = 2;
/** An element keeps this share of the JR, scaled Jacobian and volume that it has in the atlas, or pays for it. */
const KEPT = 0.5;
/** Elements within this factor of those aims are watched for the round. */
const WATCH_MARGIN = 1.3;
/** The patient's points together weigh this much against the nodes. Flat faces cut corners, so they cannot both be met in full. */
const SAMPLE_WEIGHT = 1.1;
/** A digitised point has its own error, which a node should not follow. */
const SCATTERED_WEIGHT = 0.01;
/** What the penalty adds to the diagonal of the Hessian at each node of a watched element, roughly. */
const PENALTY_CURVATURE = 0.2;

export interface FitRound {
  steps: number;
  /** At most this many pairs each way, as a share of all. */
  share: number;
  /** The weight of each edge's squared change, against 1 for a node's squared gap. */
  stiffness: number;
}

/** Flags the nodes within `layers` edges of `seeds`. */
function nodesNear(mesh: Mesh, seeds: Uint32Array, layers: number): Uint8Array {
  const edges = edgesOf(mesh);
  let near = flagsAt(seeds, nodeCountOf(mesh));
  for (let layer = 0; layer < layers; layer++) {
    const grown = near.slice();
    for (let i = 0; i < edges.length; i++) if (near[edges[i]]) grown[edges[i ^ 1]] = 1;
    near = grown;
  }
  return near;
}

function elementsTouching({ offsets, connectivity, types }: Mesh, nodes: Uint8Array): Uint32Array {
  const touching = new Uint8Array(types.length);
  for (let e = 0; e < types.length; e++) {
    for (let i = offsets[e]; i < offsets[e + 1]; i++) touching[e] |= nodes[connectivity[i]];
  }
  return indicesWhere(touching);
}

/**
 * Moves the nodes themselves onto the patient, after a warp: Σ pairs + stiffness × Σ |change of edge|² +
 * a penalty on elements that lose too much of the quality that they have in the atlas.
 */
export class NodeFit {
  private readonly scene: Scene;
  /** Its positions are the fit's, and move in place. */
  private readonly mesh: Mesh;
  private readonly free: Uint32Array;
  private readonly slotOf: Int32Array;
  /** 3 per free node: where it is, and where the warp put it. */
  private readonly x: Float64Array;
  private readonly warped: Float64Array;
  /** Edges between free nodes, as coordinate offsets, and their weights; short edges are stiffer. */
  private readonly edgeEnds: Int32Array;
  private readonly edgeWeights: Float64Array;
  /** Per free node, the weight of its edges to nodes that stay, and of all its edges. */
  private readonly anchoring: Float64Array;
  private readonly degree: Float64Array;
  private readonly elements: Uint32Array;
  /** As from `measureCorners`. */
  private readonly atlasCorners: Float64Array;
  private readonly corners: Float64Array;

  /** `positions` are the warped atlas's, in its own frame. */
  constructor(scene: Scene, positions: Float64Array) {
    const { atlas } = scene;
    const flags = nodesNear(atlas, scene.skinNodes, FREE_LAYERS);
    this.scene = scene;
    this.mesh = { ...atlas, positions };
    this.free = indicesWhere(flags);
    this.slotOf = new Int32Array(flags.length).fill(-1);
    for (let slot = 0; slot < this.free.length; slot++) this.slotOf[this.free[slot]] = slot;
    this.x = gatherPoints(positions, this.free);
    this.warped = this.x.slice();
    this.anchoring = new Float64Array(this.free.length);
    this.degree = new Float64Array(this.free.length);
    const edges = edgesOf(atlas);
    const ends = new Int32Array(edges.length);
    const weights = new Float64Array(edges.length / 2);
    const count = this.linkEdges(edges, ends, weights);
    this.edgeEnds = ends.slice(0, 2 * count);
    this.edgeWeights = weights.slice(0, count);
    this.elements = elementsTouching(atlas, flags);
    this.atlasCorners = new Float64Array(3 * atlas.types.length);
    this.corners = new Float64Array(3 * atlas.types.length);
    measureCorners(atlas, this.elements, this.atlasCorners);
  }

  private linkEdges(edges: Uint32Array, ends: Int32Array, weights: Float64Array): number {
    const { slotOf, anchoring, degree } = this;
    const { atlas, meanEdge } = this.scene;
    let count = 0;
    for (let i = 0; i < edges.length; i += 2) {
      const a = Math.max(slotOf[edges[i]], slotOf[edges[i + 1]]);
      const b = Math.min(slotOf[edges[i]], slotOf[edges[i + 1]]);
      if (a < 0) continue;
      const weight = Math.min(meanEdge / distanceBetween(atlas.positions, edges[i], atlas.positions, edges[i + 1]), 10);
      degree[a] += weight;
      if (b < 0) anchoring[a] += weight;
      else {
        degree[b] += weight;
        ends[2 * count] = 3 * a;
        ends[2 * count + 1] = 3 * b;
        weights[count++] = weight;
      }
    }
    return count;
  }

  /** Pairs again and relaxes. Returns the share of elements that were near or past their aims. */
  step(round: FitRound, phase: number): number {
    const { scene, mesh, slotOf, x, free } = this;
    const nodes = scene.skinNodes.length;
    const count = round.share * Math.max(...scene.matches.map((match) => match.sampleHints.length));
    const pairing = {
      count,
      phase,
      nodeWeight: nodes,
      sampleWeight: nodes * (scene.scattered ? SCATTERED_WEIGHT : SAMPLE_WEIGHT),
    };
    const pairs = scene.pair(mesh.positions, pairing, (scene.partial ? 0.01 : 0.05) * scene.radius);
    for (let k = 0; k < PAIR_NODES * pairs.count; k++) pairs.nodes[k] = slotOf[pairs.nodes[k]];
    const watched = this.watchedElements();
    const objective = (at: Float64Array, gradient: Float64Array): number =>
      this.edgeEnergy(round.stiffness, at, gradient) +
      pairEnergy(pairs, at, gradient) +
      penaltySum(mesh, watched, slotOf, at, gradient);
    const precondition = blockPreconditioner(this.diagonalBlocks(pairs, round.stiffness, watched));
    minimize(objective, x, { steps: round.steps, memory: 3, precondition, longestStep: scene.radius / 10 });
    for (let at = 0; at < x.length; at++) mesh.positions[3 * free[(at / 3) | 0] + (at % 3)] = x[at];
    return watched.length / this.elements.length;
  }

  private watchedElements(): AimedElement[] {
    const { atlasCorners, corners, elements } = this;
    measureCorners(this.mesh, elements, corners);
    const watched: AimedElement[] = [];
    for (let i = 0; i < elements.length; i++) {
      const at = 3 * elements[i];
      // An atlas's own poor elements are not asked to be better than a repair would make them.
      const ratio = Math.max(KEPT * Math.min(atlasCorners[at], 0.4), 0.05);
      const scaled = Math.max(KEPT * Math.min(atlasCorners[at + 1], 0.6), 0.01);
      const usual = atlasCorners[at + 2];
      const floor = 0.3 * ratio;
      const safe =
        corners[at] > WATCH_MARGIN * ratio && corners[at + 1] > WATCH_MARGIN * scaled && corners[at + 2] > 0.4 * usual;
      if (safe || !(usual > 0)) continue;
      const weight = cubeRoot(usual * usual);
      watched.push({ element: elements[i], aims: { usual, ratio, scaled, floor, innerFloor: Number.NaN, weight } });
    }
    return watched;
  }

  /** Overwrites `gradient`. */
  private edgeEnergy(stiffness: number, x: Float64Array, gradient: Float64Array): number {
    const { warped, edgeEnds, edgeWeights, anchoring } = this;
    let energy = 0;
    for (let slot = 0, at = 0; slot < anchoring.length; slot++) {
      for (let k = 0; k < 3; k++, at++) {
        gradient[at] = 2 * stiffness * anchoring[slot] * (x[at] - warped[at]);
        energy += gradient[at] * (x[at] - warped[at]);
      }
    }
    for (let edge = 0; edge < edgeWeights.length; edge++) {
      const a = edgeEnds[2 * edge];
      const b = edgeEnds[2 * edge + 1];
      const weight = 2 * stiffness * edgeWeights[edge];
      const dx = x[a] - warped[a] - x[b] + warped[b];
      const dy = x[a + 1] - warped[a + 1] - x[b + 1] + warped[b + 1];
      const dz = x[a + 2] - warped[a + 2] - x[b + 2] + warped[b + 2];
      energy += weight * (dx * dx + dy * dy + dz * dz);
      gradient[a] += weight * dx;
      gradient[a + 1] += weight * dy;
      gradient[a + 2] += weight * dz;
      gradient[b] -= weight * dx;
      gradient[b + 1] -= weight * dy;
      gradient[b + 2] -= weight * dz;
    }
    return energy / 2;
  }

  /** Each node's own 3 × 3 block of the Hessian, roughly: pairs are a thousand times stiffer along the normal than across. */
  private diagonalBlocks(pairs: Pairs, stiffness: number, watched: AimedElement[]): Float64Array {
    const { degree, mesh, slotOf } = this;
    const blocks = new Float64Array(6 * degree.length);
    for (let slot = 0; slot < degree.length; slot++)
      addToBlock(blocks, slot, blocks, 0, 0, 2 * stiffness * degree[slot]);
    addPairBlocks(pairs, blocks);
    for (const { element } of watched) {
      for (let i = mesh.offsets[element]; i < mesh.offsets[element + 1]; i++) {
        const slot = slotOf[mesh.connectivity[i]];
        if (slot >= 0) addToBlock(blocks, slot, blocks, 0, 0, PENALTY_CURVATURE);
      }
    }
    return blocks;
  }
}
