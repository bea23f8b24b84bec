import { BezierDomain, type SparseRows } from "../geometry/bezierDomain.ts";
import { ELEMENT, type ElementType } from "../mesh/elementTypes.ts";
import { shapeGradients } from "../mesh/shapeFunctions.ts";
import { tet10Determinants } from "./oneElement.ts";

/** Fixed places in an element type at which det J is evaluated. Only non-zero shape gradients are stored. */
export class JacobianProbes {
  readonly count: number;
  /** Row 3p + axis is ∂x/∂ξ_axis at probe p, and a column is the offset of a node's coordinates. */
  readonly rows: SparseRows;
  private readonly tangents: Float64Array = new Float64Array(9);

  constructor(type: ElementType, points: readonly (readonly number[])[]) {
    const gradients = shapeGradients(type, points);
    const [rowStart, offset, weight]: number[][] = [[0], [], []];
    for (let row = 0; row < 3 * points.length; row++) {
      for (let node = 0; node < type.nodeCount; node++) {
        const value = gradients[3 * (Math.floor(row / 3) * type.nodeCount + node) + (row % 3)];
        if (Math.abs(value) < 1e-12) continue;
        offset.push(3 * node);
        weight.push(value);
      }
      rowStart.push(offset.length);
    }
    this.count = points.length;
    this.rows = {
      rowStart: new Uint32Array(rowStart),
      column: new Uint32Array(offset),
      weight: new Float64Array(weight),
    };
  }

  /** The three columns of J at a probe, one after the other. The array is reused. */
  tangentsAt(x: Float64Array, probe: number): Float64Array {
    const { rowStart, column: offset, weight } = this.rows;
    const { tangents } = this;
    for (let axis = 0; axis < 3; axis++) {
      let tx = 0;
      let ty = 0;
      let tz = 0;
      for (let k = rowStart[3 * probe + axis], end = rowStart[3 * probe + axis + 1]; k < end; k++) {
        const at = offset[k];
        tx += weight[k] * x[at];
        ty += weight[k] * x[at + 1];
        tz += weight[k] * x[at + 2];
      }
      tangents[3 * axis] = tx;
      tangents[3 * axis + 1] = ty;
      tangents[3 * axis + 2] = tz;
    }
    return tangents;
  }

  /** det J at every probe, for the element's nodes `x` (3 per node). */
  evaluate(x: Float64Array, out: Float64Array): void {
    for (let probe = 0; probe < this.count; probe++) {
      const t = this.tangentsAt(x, probe);
      out[probe] =
        t[0] * (t[4] * t[8] - t[5] * t[7]) + t[1] * (t[5] * t[6] - t[3] * t[8]) + t[2] * (t[3] * t[7] - t[4] * t[6]);
    }
  }

  /** Adds Σ `slopes[p]` × ∂(det J at p)/∂x to `gradient` (3 per node). */
  addGradient(x: Float64Array, slopes: Float64Array, gradient: Float64Array): void {
    const { rowStart, column: offset, weight } = this.rows;
    for (let probe = 0; probe < this.count; probe++) {
      if (slopes[probe] === 0) continue;
      const t = this.tangentsAt(x, probe);
      for (let axis = 0; axis < 3; axis++) {
        // The determinant's slope along one column is the cross product of the other two.
        const u = 3 * ((axis + 1) % 3);
        const v = 3 * ((axis + 2) % 3);
        const cx = slopes[probe] * (t[u + 1] * t[v + 2] - t[u + 2] * t[v + 1]);
        const cy = slopes[probe] * (t[u + 2] * t[v] - t[u] * t[v + 2]);
        const cz = slopes[probe] * (t[u] * t[v + 1] - t[u + 1] * t[v]);
        for (let k = rowStart[3 * probe + axis]; k < rowStart[3 * probe + axis + 1]; k++) {
          gradient[offset[k]] += weight[k] * cx;
          gradient[offset[k] + 1] += weight[k] * cy;
          gradient[offset[k] + 2] += weight[k] * cz;
        }
      }
    }
  }
}

export interface JacobianTable {
  /** At the nodes, in their order, for JR. A pyramid's apex has no single det J and is left out. */
  nodal: JacobianProbes;
  /** At `domain.points`, for validity. */
  samples: JacobianProbes;
  domain: BezierDomain;
}

/** A hex20's det J has 6 × 6 × 6 control values. */
export const MOST_SAMPLES = 216;

const tables: JacobianTable[] = [];

export function jacobianTableOf(type: ElementType): JacobianTable {
  if (!tables[type.code]) {
    const domain = new BezierDomain(type.jacobianDomain);
    const nodes = type.reference.filter((at) => type.collapsesAlong === undefined || at[type.collapsesAlong] > 0);
    tables[type.code] = {
      nodal: new JacobianProbes(type, nodes),
      samples: new JacobianProbes(type, domain.points),
      domain,
    };
  }
  return tables[type.code];
}

/** det J at an element's nodes, into `out`. Returns how many there are. */
export function evaluateAtNodes(type: ElementType, x: Float64Array, out: Float64Array): number {
  const probes = jacobianTableOf(type).nodal;
  if (type === ELEMENT.tet10) tet10Determinants(x, out);
  else probes.evaluate(x, out);
  return probes.count;
}
