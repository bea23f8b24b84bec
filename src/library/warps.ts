import type { DeckOptions } from "../jobs/shapes/options.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Surface } from "../mesh/surface.ts";
import * as warpFile from "../project/warpFile.ts";
import type { Warp } from "../register/warp/warp.ts";
import * as warps from "../register/warp/warp.ts";
import { type InputFile, plainFile } from "./bytes.ts";

/**
 * Carries points, 3 numbers each, from the atlas to a morph's result, and gives them as a new array.
 *
 * @example
 * const carried = applyWarp(morphed.warp, from.positions);
 */
export const applyWarp: (warp: Warp, points: Float64Array) => Float64Array = warps.applyWarp;

/**
 * Gives the warp that leads back, from a morph's result to the atlas.
 *
 * @example
 * const back = invertWarp(morphed.warp);
 */
export const invertWarp: (warp: Warp) => Warp = warps.invertWarp;

/**
 * Carries a volume mesh, and turns its elements if the warp mirrors. Nothing is repaired, so `check` the result.
 * What its deck says about space is written moved too, and with `turnLoads` so are its loads and constraints.
 *
 * @example
 * const moved = warpMesh(morphed.warp, atlas);
 */
export const warpMesh: (warp: Warp, mesh: Mesh, options?: DeckOptions) => Mesh = warpFile.warpMesh;

/**
 * Carries a surface. Its normals still point outwards if the warp mirrors.
 *
 * @example
 * const onAtlas = warpSurface(back, patient);
 */
export const warpSurface: (warp: Warp, surface: Surface) => Surface = warpFile.warpSurface;

/**
 * Gives the bytes of the file that `morph --save-warp` writes. They hold every digit.
 *
 * @example
 * writeFileSync("patient.warp", writeWarp(morphed.warp));
 */
export const writeWarp: (warp: Warp) => Uint8Array = warpFile.writeWarp;

/**
 * Reads a warp that the library, the command line or the studio saved.
 *
 * @example
 * const warp = readWarp(file("patient.warp"));
 */
export function readWarp(file: InputFile): Warp {
  return warpFile.readWarp(plainFile(file));
}
