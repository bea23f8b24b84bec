import { InputError } from "../base/errors.ts";
import { determinant } from "../geometry/affine.ts";
import type { NamedBytes } from "../io/read.ts";
import { ELEMENT_TYPES } from "../mesh/elementTypes.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Surface } from "../mesh/surface.ts";
import { mirroredMesh } from "../mesh/winding.ts";
import { BUMP } from "../register/mmrep/bumps.ts";
import { applyWarp, type Warp, type WarpStep, warpMirrors } from "../register/warp/warp.ts";

const FORMAT = "atlasmorph-warp";
const VERSION = 1;

type Numbers = { from: (values: number[]) => ArrayLike<number> };

/** Each step's lists of numbers, and what holds each in memory. */
const LISTS: Record<WarpStep["kind"], Record<string, Numbers>> = {
  affine: { matrix: Array },
  lattice: { toGrid: Array, size: Array, displacements: Float64Array },
  bumps: { bumps: Float64Array },
  polynomial: { toLocal: Array, coefficients: Float64Array },
  octree: { toLocal: Array, coefficients: Float64Array, corners: Int32Array },
  nodes: { types: Uint8Array, offsets: Uint32Array, connectivity: Uint32Array, from: Float64Array, to: Float64Array },
};

const isMap = (matrix: readonly number[]): boolean => matrix.length === 12 && determinant(matrix) !== 0;

function isWhole(step: WarpStep): boolean {
  switch (step.kind) {
    case "affine":
      return isMap(step.matrix);
    case "lattice": {
      const [x, y, z] = step.size;
      return (
        isMap(step.toGrid) &&
        [x, y, z].every((n) => Number.isInteger(n) && n >= 3) &&
        step.displacements.length === 3 * x * y * z
      );
    }
    case "bumps":
      return step.bumps.length % BUMP === 0 && step.bumps.every((value, at) => at % BUMP !== 3 || value > 0);
    case "polynomial":
      return isMap(step.toLocal) && [12, 30].includes(step.coefficients.length);
    case "octree":
      return (
        isMap(step.toLocal) &&
        3 * step.corners.length === 4 * step.coefficients.length &&
        step.corners.every((value, at) => at % 4 > 0 || (value >= 0 && value < 15))
      );
    case "nodes": {
      const { types, offsets, connectivity, from, to } = step;
      return (
        types.length > 0 &&
        from.length === to.length &&
        offsets[types.length] === connectivity.length &&
        types.every((code, e) => offsets[e + 1] - offsets[e] === ELEMENT_TYPES[code]?.nodeCount) &&
        connectivity.every((node) => 3 * node + 2 < from.length)
      );
    }
  }
}

function parseStep(stored: Record<string, unknown> | null): WarpStep | undefined {
  const kind = String(stored?.kind) as WarpStep["kind"];
  if (!stored || !Object.hasOwn(LISTS, kind)) return undefined;
  const step: Record<string, unknown> = { kind, inverse: stored.inverse === true };
  for (const [name, holder] of Object.entries(LISTS[kind])) {
    const values = stored[name];
    if (!Array.isArray(values) || !values.every(Number.isFinite)) return undefined;
    step[name] = holder.from(values);
  }
  if (kind === "nodes" && Array.isArray(stored.around)) {
    // No warp of ours nests twice, and a file that did could do so without end.
    const around = stored.around.map((entry) => (entry?.kind === "nodes" ? undefined : parseStep(entry)));
    if (around.includes(undefined)) return undefined;
    step.around = around;
  }
  return isWhole(step as WarpStep) ? (step as WarpStep) : undefined;
}

/** JSON, with every digit: a warp that is read back moves points to the same bits. */
export function writeWarp(warp: Warp): Uint8Array {
  const lists = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  return new TextEncoder().encode(`${JSON.stringify({ format: FORMAT, version: VERSION, steps: warp }, lists)}\n`);
}

/** By its first bytes, whether or not the rest is sound. */
export const isWarpFile = (bytes: Uint8Array): boolean =>
  new TextDecoder().decode(bytes.subarray(0, 80)).includes(`"${FORMAT}"`);

export function readWarp({ name, bytes }: NamedBytes): Warp {
  const remedy = "Save the warp again, from the studio or with morph --save-warp.";
  if (!isWarpFile(bytes)) throw new InputError(name, "It is not a saved warp.", remedy);
  const damaged = new InputError(name, "The warp is damaged or cut off.", remedy);
  let stored: { version?: unknown; steps?: unknown };
  try {
    stored = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw damaged;
  }
  if (Number(stored.version) > VERSION)
    throw new InputError(name, "The warp was saved by a newer atlasmorph.", "Update atlasmorph.");
  if (!Array.isArray(stored.steps)) throw damaged;
  return stored.steps.map((entry) => {
    const step = parseStep(entry);
    if (!step) throw damaged;
    return step;
  });
}

/** Its elements are turned if the warp mirrors. */
export function warpMesh(warp: Warp, mesh: Mesh): Mesh {
  const positions = applyWarp(warp, mesh.positions);
  return warpMirrors(warp) ? mirroredMesh(mesh, positions) : { ...mesh, positions };
}

/** Its normals still point outwards if the warp mirrors. */
export function warpSurface(warp: Warp, surface: Surface): Surface {
  const { triangles } = surface;
  const turned = (): Uint32Array => triangles.map((_, at) => triangles[at + [1, -1, 0][at % 3]]);
  return {
    ...surface,
    positions: applyWarp(warp, surface.positions),
    triangles: warpMirrors(warp) ? turned() : triangles,
  };
}
