// A fit puts nodes where their faces lie closest to the patient. One that slides off a ridge stays on the patient, but
// its faces cut the corner. So it also pays for leaving the planes of the faces that met at it: the quadric error of
// Garland and Heckbert (1997), (x − start)ᵀ Q (x − start), where Q is the mean of n nᵀ over those faces.

import { measureTriangles } from "../../geometry/triangles.ts";
import { addToBlock } from "../../geometry/vectors.ts";
import { type Mesh, nodeCountOf } from "../../mesh/mesh.ts";
import { skinOf, skinPositions } from "../../mesh/skin.ts";
import type { Constraints } from "../constraints.ts";

/** Against drifting as far from the patient. At this a femur's mean gap grows by 5%; at ten times it, its mean quality hardly rises. */
const WEIGHT = 0.1;

export class FittedFaces {
  private readonly start: Float64Array;
  /** 6 per node: the upper half of Q, over the square of the mean edge. Zero for a node that keeps to no patient. */
  private readonly quadrics: Float64Array;

  constructor(start: Mesh, constraints: Constraints, meanEdge: number) {
    const skin = skinOf(start);
    const { nodes, triangles } = skin;
    const { normals, areas } = measureTriangles(skinPositions(skin, start.positions), triangles);
    const around = new Float64Array(nodes.length);
    this.start = start.positions;
    this.quadrics = new Float64Array(6 * nodeCountOf(start));
    triangles.forEach((vertex, corner) => {
      if (vertex < nodes.length) around[vertex] += areas[(corner / 3) | 0];
    });
    triangles.forEach((vertex, corner) => {
      if (!(around[vertex] > 0 && constraints.isGuided(nodes[vertex]))) return;
      const triangle = (corner / 3) | 0;
      const weight = (WEIGHT * areas[triangle]) / (around[vertex] * meanEdge * meanEdge);
      addToBlock(this.quadrics, nodes[vertex], normals, 3 * triangle, weight, 0);
    });
  }

  /** What it costs for `node` to be at `x` from `at`; `hold` is the cost of a drift of one mean edge. Adds to `gradient`. */
  energy(node: number, hold: number, x: Float64Array, at: number, gradient: Float64Array): number {
    const { start, quadrics } = this;
    const q = 6 * node;
    const dx = x[at] - start[3 * node];
    const dy = x[at + 1] - start[3 * node + 1];
    const dz = x[at + 2] - start[3 * node + 2];
    const px = hold * (quadrics[q] * dx + quadrics[q + 1] * dy + quadrics[q + 2] * dz);
    const py = hold * (quadrics[q + 1] * dx + quadrics[q + 3] * dy + quadrics[q + 4] * dz);
    const pz = hold * (quadrics[q + 2] * dx + quadrics[q + 4] * dy + quadrics[q + 5] * dz);
    gradient[at] += 2 * px;
    gradient[at + 1] += 2 * py;
    gradient[at + 2] += 2 * pz;
    return px * dx + py * dy + pz * dz;
  }

  /** Adds that cost's stiffness to a node's block of the preconditioner. */
  stiffen(node: number, hold: number, blocks: Float64Array, slot: number): void {
    for (let k = 0; k < 6; k++) blocks[6 * slot + k] += 2 * hold * this.quadrics[6 * node + k];
  }
}
