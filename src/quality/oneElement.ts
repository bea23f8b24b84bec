// The kernels' short cuts for one element at a time. `x` holds its nodes, 3 per node, and what is returned is reused.

import { Heap } from "../base/kernels.ts";
import { TYPE_TABLE } from "../mesh/cells.ts";
import { type ElementType, MOST_NODES } from "../mesh/elementTypes.ts";

/** Arrays that stay in place, since a repair asks millions of times. */
class Bench {
  private readonly heap: Heap = new Heap(2 ** 16);
  readonly direct: Heap["direct"] = this.heap.direct;
  readonly table: number;
  readonly nodes: Float64Array = this.heap.keep(Float64Array, 3 * MOST_NODES);
  readonly values: Float64Array = this.heap.keep(Float64Array, MOST_NODES);
  readonly nodesAt: number = this.nodes.byteOffset;
  readonly valuesAt: number = this.values.byteOffset;

  constructor() {
    const table = this.heap.keep(Int32Array, TYPE_TABLE.length);
    table.set(TYPE_TABLE);
    this.table = table.byteOffset;
  }
}

let bench: Bench | undefined;

function loaded(x: Float64Array, nodeCount: number): Bench {
  bench ??= new Bench();
  const { nodes } = bench;
  for (let i = 0; i < 3 * nodeCount; i++) nodes[i] = x[i];
  return bench;
}

/**
 * What an element's corners alone say of it: the lowest determinant over the highest, the lowest determinant of unit
 * edges, and the mean size of the determinants.
 */
export function measureFrames({ code, cornerCount }: ElementType, x: Float64Array): Float64Array {
  const { direct, table, nodesAt, valuesAt, values } = loaded(x, cornerCount);
  direct.measureOne(table, code, nodesAt, valuesAt);
  return values;
}

/** det J at a tet10's ten nodes. */
export function tet10Determinants(x: Float64Array, out: Float64Array): void {
  const { direct, nodesAt, valuesAt, values } = loaded(x, 10);
  direct.tet10Determinants(nodesAt, valuesAt);
  for (let node = 0; node < 10; node++) out[node] = values[node];
}

/** True only if det J > 0 throughout; false says nothing. */
export function isPlainlyValid({ code, nodeCount }: ElementType, x: Float64Array): boolean {
  const { direct, table, nodesAt } = loaded(x, nodeCount);
  return !!direct.isOnePlainlyValid(table, code, nodesAt);
}
