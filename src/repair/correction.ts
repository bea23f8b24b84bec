// The correction with which Mesh-Matching ends (Luboz et al.). It is a repair, so it obeys a repair's limits.

import type { Job } from "../base/job.ts";
import { distanceBetween } from "../geometry/points.ts";
import { length } from "../geometry/vec3.ts";
import { withNeighbours } from "../mesh/adjacency.ts";
import { MOST_NODES } from "../mesh/elementTypes.ts";
import { elementEdgeLength, flagsAt, type Mesh, meanEdgeLength, nodeCountOf, nodesOf, typeOf } from "../mesh/mesh.ts";
import { skinOf } from "../mesh/skin.ts";
import { loadElement } from "../mesh/winding.ts";
import { nodalJacobians } from "../quality/elementQuality.ts";
import { jacobianTableOf } from "../quality/jacobians.ts";
import { fixedNodes, type Mended, type MendScope } from "./mend.ts";
import { mendFurther } from "./mendFurther.ts";
import type { RepairLimits } from "./repairTypes.ts";

/** The paper's weight W: each iteration moves a node by this share of its element's edge. */
const STEP = 0.01;
const MOST_ITERATIONS = 150;
/** A surface node stays within this share of the mean edge of where the matching put it. */
const SURFACE_DRIFT = 0.15;

/** For each node of an irregular element: the summed gradient of the det J that are not positive, then its step length. */
function irregularGradients(mesh: Mesh, elements: Iterable<number>, irregular: number[]): Map<number, number[]> {
  const gradients = new Map<number, number[]>();
  const x = new Float64Array(3 * MOST_NODES);
  for (const e of elements) {
    const type = typeOf(mesh, e);
    loadElement(mesh, e, x);
    const slopes = nodalJacobians(type, x).map((det) => Number(det <= 0));
    if (!slopes.includes(1)) continue;
    irregular.push(e);
    const gradient = new Float64Array(3 * type.nodeCount);
    jacobianTableOf(type).nodal.addGradient(x, slopes, gradient);
    nodesOf(mesh, e).forEach((node, k) => {
      const sum = gradients.get(node) ?? [0, 0, 0, STEP * elementEdgeLength(mesh, e)];
      for (let axis = 0; axis < 3; axis++) sum[axis] += gradient[3 * k + axis];
      gradients.set(node, sum);
    });
  }
  return gradients;
}

/** Steps the nodes of irregular elements along the gradient of det J, in place. It seeks validity, not a JR. */
function correctIrregular(mesh: Mesh, fixed: Uint8Array, maxMove: number): void {
  const { positions } = mesh;
  const matched = positions.slice();
  const onSurface = flagsAt(skinOf(mesh).nodes, nodeCountOf(mesh));
  const drift = SURFACE_DRIFT * meanEdgeLength(mesh);
  let suspects: Iterable<number> = mesh.types.keys();
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const irregular: number[] = [];
    for (const [node, [x, y, z, step]] of irregularGradients(mesh, suspects, irregular)) {
      const size = length([x, y, z]);
      if (size === 0 || fixed[node]) continue;
      for (const [k, slope] of [x, y, z].entries()) positions[3 * node + k] += (step * slope) / size;
      const cap = onSurface[node] ? Math.min(drift, maxMove) : maxMove;
      const share = Math.min(1, cap / distanceBetween(positions, node, matched, node));
      for (let at = 3 * node; at < 3 * node + 3; at++)
        positions[at] = matched[at] + share * (positions[at] - matched[at]);
    }
    if (irregular.length === 0) return;
    suspects = withNeighbours(mesh, irregular);
  }
}

/** The correction, and then `mend` for what it leaves. Moves and regions count from the mesh that was given. */
export function* correctAndMend(original: Mesh, limits: RepairLimits, scope: MendScope = {}): Job<Mended> {
  const { maxMove = Infinity } = limits;
  const corrected = { ...original, positions: original.positions.slice() };
  correctIrregular(corrected, fixedNodes(original, limits), maxMove / 2);
  return yield* mendFurther(corrected, { original, guides: scope.guides }, limits, scope);
}
