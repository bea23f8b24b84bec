import { kernels } from "../base/kernels.ts";
import type { SparseRows } from "../geometry/bezierDomain.ts";
import type { Objective } from "../geometry/lbfgs.ts";
import { gatherPoints } from "../geometry/points.ts";
import { TYPE_TABLE } from "../mesh/cells.ts";
import { ELEMENT_TYPES, type ElementType } from "../mesh/elementTypes.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { jacobianTableOf } from "./jacobians.ts";

/** What an element is asked for. All Jacobians are over `usual`, so that the penalty has no unit. */
export interface Aims {
  /** The element's usual det J. */
  usual: number;
  /** Lowest nodal det J over the highest. */
  ratio: number;
  /** The determinant of each corner's three unit edges, without Verdict's scaling. */
  scaled: number;
  /** Lowest nodal det J. */
  floor: number;
  /** Lowest Bézier control value of det J; NaN where the corners are trusted to speak for the inside. */
  innerFloor: number;
  weight: number;
}

export interface AimedElement {
  element: number;
  aims: Aims;
}

const NO_ROWS: SparseRows = { rowStart: new Uint32Array(), column: new Uint32Array(), weight: new Float64Array() };

function penaltyOfType(type: ElementType, mesh: Mesh, elements: AimedElement[], slotOf: Int32Array): Objective {
  const nodes = new Int32Array(type.nodeCount * elements.length);
  const aims = new Float64Array(6 * elements.length);
  const fixed: number[] = [];
  for (let i = 0; i < elements.length; i++) {
    const { usual, ratio, scaled, floor, innerFloor, weight } = elements[i].aims;
    aims.set([usual, ratio, scaled, floor, innerFloor, weight], 6 * i);
    for (let k = 0, first = mesh.offsets[elements[i].element]; k < type.nodeCount; k++) {
      const node = mesh.connectivity[first + k];
      nodes[type.nodeCount * i + k] = slotOf[node] < 0 ? -fixed.push(node) : slotOf[node];
    }
  }
  const aimed = { nodes, aims, fixed: gatherPoints(mesh.positions, fixed) };
  const nodal = type.nodeCount > type.cornerCount ? jacobianTableOf(type).nodal.rows : NO_ROWS;
  const inner = elements.some(({ aims }) => !Number.isNaN(aims.innerFloor)) ? jacobianTableOf(type) : undefined;
  const samples = inner?.samples.rows ?? NO_ROWS;
  const toControl = inner?.domain.toControl ?? NO_ROWS;
  return (x, gradient) => kernels.qualityPenalty(TYPE_TABLE, type.code, aimed, nodal, samples, toControl, x, gradient);
}

/**
 * Over `elements`, weight × Σ (shortfall / usual)² of: Jᵢ ≥ ratio × Jⱼ, Jᵢ ≥ floor × usual, each corner's scaled Jacobian
 * and, if asked, the Bézier control values. It is a function of some nodes, and adds to the gradient. `slotOf` gives
 * each node's place among them (3 per slot), or −1 if it stays where the mesh has it now.
 */
export function qualityPenalty(mesh: Mesh, elements: AimedElement[], slotOf: Int32Array): Objective {
  const penalties = ELEMENT_TYPES.flatMap((type) => {
    const own = elements.filter(({ element }) => mesh.types[element] === type.code);
    return own.length ? [penaltyOfType(type, mesh, own, slotOf)] : [];
  });
  return (x, gradient) => penalties.reduce((sum, penalty) => sum + penalty(x, gradient), 0);
}
