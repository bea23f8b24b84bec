import { type Affine, type PrincipalFrame, principalFrame } from "../../geometry/affine.ts";
import { joinSamples } from "../../geometry/triangles.ts";
import { length } from "../../geometry/vec3.ts";
import { indicesWhere, type Mesh, meanEdgeLength, nodeCountOf } from "../../mesh/mesh.ts";
import type { Match, PairingRound } from "./match.ts";
import { Pairs } from "./pairs.ts";

/** Landmarks paired by name: 3 per pair, each in its own frame. */
export interface LandmarkPairs {
  atlas: Float64Array;
  patient: Float64Array;
}

/** A gap this many times the median counts half: generous when all of both shapes must meet, strict when some need not. */
const TRUSTED_GAPS = { complete: 12, partial: 3 };

/** Everything that a registration matches, and the pairs between the two sides. */
export class Scene {
  /** Corners only. */
  readonly atlas: Mesh;
  readonly matches: Match[];
  readonly landmarks: LandmarkPairs | undefined;
  readonly partial: boolean;
  /** The patient is known only by points here and there. */
  readonly scattered: boolean;
  /** The principal axes of the matched faces. */
  readonly frame: PrincipalFrame;
  /** Root mean square distance of the matched faces from their centre. */
  readonly radius: number;
  readonly area: number;
  readonly meanEdge: number;
  /** The nodes of all matched faces. */
  readonly skinNodes: Uint32Array;
  readonly mostPairs: number;
  private readonly pairs: Pairs;

  constructor(atlas: Mesh, matches: Match[], partial: boolean, landmarks?: LandmarkPairs) {
    this.atlas = atlas;
    this.matches = matches;
    this.partial = partial;
    this.scattered = partial && matches.every(({ target }) => target.cloud);
    this.landmarks = landmarks;
    this.frame = principalFrame(joinSamples(matches.map((match) => match.atlasSamples)).points);
    this.radius = length(this.frame.spread);
    this.area = matches.reduce((sum, match) => sum + match.area, 0);
    this.meanEdge = meanEdgeLength(atlas);
    const onSkin = new Uint8Array(nodeCountOf(atlas));
    for (const { skin } of matches) for (let v = 0; v < skin.nodes.length; v++) onSkin[skin.nodes[v]] = 1;
    this.skinNodes = indicesWhere(onSkin);
    this.mostPairs = matches.reduce((sum, match) => sum + match.mostPairs, 0);
    this.pairs = new Pairs(this.mostPairs);
  }

  /** Sets the similarity from the atlas's frame to the patient's. */
  place(alignment: Affine, positions: Float64Array = this.atlas.positions): void {
    for (const match of this.matches) match.place(alignment, positions);
  }

  /**
   * Pairs for the nodes at `positions`, of which only `skinNodes` are read. Labels weigh by their area, and a gap
   * under `trusted` always counts in full. The pairs are valid until the next call.
   */
  pair(positions: Float64Array, round: PairingRound, trusted: number): Pairs {
    const { pairs } = this;
    pairs.count = 0;
    for (const match of this.matches) {
      const share = match.area / this.area;
      const first = pairs.count;
      match.moveSkin(positions);
      match.pair(pairs, { ...round, nodeWeight: share * round.nodeWeight, sampleWeight: share * round.sampleWeight });
      const usual = this.usualGap(first, match.coverage.beyond);
      soften(pairs, first, Math.max(trusted, TRUSTED_GAPS[this.partial ? "partial" : "complete"] * usual));
    }
    return pairs;
  }

  /** The median gap of the pairs from `first` on, or a lower quantile where many may have no counterpart. */
  private usualGap(first: number, manyStrays: boolean): number {
    const { gaps, count } = this.pairs;
    const some = new Float64Array(Math.min(count - first, 255));
    for (let i = 0; i < some.length; i++) some[i] = gaps[first + Math.floor((i * (count - first)) / some.length)];
    return some.sort()[Math.floor(some.length * (manyStrays ? 0.3 : 0.5))] ?? 0;
  }
}

/** Weights fall as 1 / (1 + (gap / scale)⁴): no effect on usual gaps, and a far point pulls less than a near one. */
function soften({ weights, gaps, count }: Pairs, first: number, scale: number): void {
  for (let s = first; s < count; s++) {
    const squared = (gaps[s] / scale) * (gaps[s] / scale);
    weights[s] /= 1 + squared * squared;
  }
}
