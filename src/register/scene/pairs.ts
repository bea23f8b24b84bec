/** The most nodes that a point on a linear face depends on. */
export const PAIR_NODES = 4;
/** Point-to-point pull beside point-to-plane, for pairs that act on the nodes themselves. */
export const NODE_SLIP = 0.002;

/**
 * Closest-point correspondences: points of the atlas's skin and their goals, in the atlas's frame. With r = point − goal, a pair's energy is
 * weight × ((normal · r)² + slip × |r|²): points slide along the patient almost freely.
 */
export class Pairs {
  count: number = 0;
  /** `PAIR_NODES` per pair: the point is Σ share × node. */
  readonly nodes: Uint32Array;
  readonly shares: Float64Array;
  /** 3 per pair. */
  readonly goals: Float64Array;
  readonly normals: Float64Array;
  readonly weights: Float64Array;
  /** The length of r when the pair was made. */
  readonly gaps: Float64Array;

  constructor(capacity: number) {
    this.nodes = new Uint32Array(PAIR_NODES * capacity);
    this.shares = new Float64Array(PAIR_NODES * capacity);
    this.goals = new Float64Array(3 * capacity);
    this.normals = new Float64Array(3 * capacity);
    this.weights = new Float64Array(capacity);
    this.gaps = new Float64Array(capacity);
  }

  /** The weighted mean of the squared gaps. */
  meanSquaredGap(): number {
    let sum = 0;
    let weight = 0;
    for (let s = 0; s < this.count; s++) {
      sum += this.weights[s] * this.gaps[s] * this.gaps[s];
      weight += this.weights[s];
    }
    return weight > 0 ? sum / weight : 0;
  }

  /** Where the pairs' points are, 3 per pair, when the nodes are at `positions`. */
  pointsAt(positions: Float64Array, out: Float64Array = new Float64Array(3 * this.count)): Float64Array {
    const { nodes, shares, count } = this;
    for (let s = 0; s < count; s++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let k = PAIR_NODES * s; k < PAIR_NODES * (s + 1); k++) {
        const at = 3 * nodes[k];
        x += shares[k] * positions[at];
        y += shares[k] * positions[at + 1];
        z += shares[k] * positions[at + 2];
      }
      out[3 * s] = x;
      out[3 * s + 1] = y;
      out[3 * s + 2] = z;
    }
    return out;
  }
}
