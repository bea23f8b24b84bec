import { kernels } from "../../base/kernels.ts";
import { gatherPoints } from "../../geometry/points.ts";
import { cubeRoot } from "../../geometry/portable.ts";
import { edgesAt } from "../../mesh/adjacency.ts";
import { cellsOf } from "../../mesh/cells.ts";
import { flagsAt, indicesWhere, type Mesh, nodeCountOf, nodesOf } from "../../mesh/mesh.ts";
import { type AimedElement, qualityPenalty } from "../../quality/qualityPenalty.ts";
import type { Scene } from "../scene/scene.ts";
import { type Relaxation, Springs } from "./springs.ts";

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
  /** 3 per free node: where the warp put it. */
  private readonly warped: Float64Array;
  private readonly springs: Springs;
  /** Those with a free node, and 3 for each: its `measureFrames` in the atlas. */
  private readonly elements: Uint32Array;
  private readonly atlasCorners: Float64Array;

  /** `positions` are the warped atlas's, in its own frame. */
  constructor(scene: Scene, positions: Float64Array) {
    const { atlas } = scene;
    const flags = flagsAt(scene.skinNodes, nodeCountOf(atlas));
    kernels.growFlags(cellsOf(atlas), flags, FREE_LAYERS);
    this.scene = scene;
    this.mesh = { ...atlas, positions };
    this.free = indicesWhere(flags);
    this.slotOf = new Int32Array(flags.length).fill(-1);
    for (let slot = 0; slot < this.free.length; slot++) this.slotOf[this.free[slot]] = slot;
    this.warped = gatherPoints(positions, this.free);
    const edges = edgesAt(atlas, flags);
    const weights = kernels.edgeWeights(edges, atlas.positions, scene.meanEdge);
    this.springs = new Springs({ slotOf: this.slotOf, start: this.warped, edges, weights }, scene.mostPairs);
    this.elements = kernels.elementsTouching(cellsOf(atlas), flags);
    this.atlasCorners = kernels.measureCorners(cellsOf(atlas), atlas.positions, this.elements);
  }

  /** Pairs again and relaxes. Returns the share of elements that were near or past their aims. */
  step({ steps, share, stiffness }: FitRound, phase: number): number {
    const { scene, mesh, free, warped, springs } = this;
    const nodes = scene.skinNodes.length;
    const pairing = {
      count: share * Math.max(...scene.matches.map((match) => match.sampleHints.length)),
      phase,
      nodeWeight: nodes,
      sampleWeight: nodes * (scene.scattered ? SCATTERED_WEIGHT : SAMPLE_WEIGHT),
    };
    const pairs = scene.pair(mesh.positions, pairing, (scene.partial ? 0.01 : 0.05) * scene.radius);
    const watched = this.watchedElements();
    springs.relax(pairs, { steps, stiffness, longestStep: scene.radius / 10, ...this.penaltyOn(watched) });
    for (let slot = 0; slot < free.length; slot++)
      for (let k = 0; k < 3; k++)
        mesh.positions[3 * free[slot] + k] = warped[3 * slot + k] + springs.moves[4 * slot + k];
    return watched.length / this.elements.length;
  }

  private watchedElements(): AimedElement[] {
    const { atlasCorners, elements, mesh } = this;
    const corners = kernels.measureCorners(cellsOf(mesh), mesh.positions, elements);
    const watched: AimedElement[] = [];
    for (let i = 0, at = 0; i < elements.length; i++, at += 3) {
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

  /** The penalty works on places in double precision, which only the free nodes of `watched` need. */
  private penaltyOn(watched: AimedElement[]): Pick<Relaxation, "penalty" | "curvature"> {
    const { mesh, slotOf, free, warped } = this;
    const curvature = new Float32Array(free.length);
    const placeOf = new Int32Array(watched.length ? slotOf.length : 0).fill(-1);
    const slots: number[] = [];
    for (const { element } of watched) {
      for (const node of nodesOf(mesh, element)) {
        if (slotOf[node] < 0) continue;
        curvature[slotOf[node]] += PENALTY_CURVATURE;
        if (placeOf[node] < 0) placeOf[node] = slots.push(slotOf[node]) - 1;
      }
    }
    const ofPlaces = qualityPenalty(mesh, watched, placeOf);
    const x = new Float64Array(3 * slots.length);
    const slopes = new Float64Array(x.length);
    const penalty = (moves: Float32Array, gradient: Float32Array): number => {
      for (let i = 0; i < slots.length; i++)
        for (let k = 0; k < 3; k++) x[3 * i + k] = warped[3 * slots[i] + k] + moves[4 * slots[i] + k];
      const energy = ofPlaces(x, slopes.fill(0));
      for (let i = 0; i < slots.length; i++)
        for (let k = 0; k < 3; k++) gradient[4 * slots[i] + k] += slopes[3 * i + k];
      return energy;
    };
    return { penalty, curvature };
  }
}
