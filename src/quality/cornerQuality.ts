import { kernels } from "../base/kernels.ts";
import { cellsOf } from "../mesh/cells.ts";
import { MOST_NODES } from "../mesh/elementTypes.ts";
import { type Mesh, typeOf } from "../mesh/mesh.ts";
import { loadElement } from "../mesh/winding.ts";
import { measureFrames } from "./oneElement.ts";

const x = new Float64Array(3 * MOST_NODES);

/** `measureFrames` of a few `elements`, into `out`, which has 3 for each element of the mesh. */
export function measureCorners(mesh: Mesh, elements: Uint32Array, out: Float64Array): void {
  for (const e of elements) {
    loadElement(mesh, e, x);
    const measures = measureFrames(typeOf(mesh, e), x);
    for (let k = 0; k < 3; k++) out[3 * e + k] = measures[k];
  }
}

export const hasInvertedCorner = (mesh: Mesh): boolean => !!kernels.hasInvertedCorner(cellsOf(mesh), mesh.positions);
