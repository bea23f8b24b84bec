import type { Surface } from "../../../mesh/surface.ts";
import type { Source } from "../tasks/digests.ts";
import type { Item } from "./opened.ts";

/** Files are looked up by a shape's positions, which stay the same array while the shape is unchanged. */
const filesRead = new WeakMap<Float64Array, File>();

/** Notes which file each item came from, so that a report can give its hash. */
export function rememberSources(items: Item[], files: File[]): void {
  for (const { name, mesh, surface, landmarks } of items) {
    const file = files.find((other) => other.name === name);
    for (const shape of [mesh, surface, landmarks]) if (file && shape) filesRead.set(shape.positions, file);
  }
}

/** A patient that was joined from several files is listed as those. */
export const sourcesOf = (shapes: ((Source["shape"] & Pick<Surface, "pieces">) | undefined)[]): Source[] =>
  shapes.flatMap((shape) => {
    if (!shape) return [];
    const file = filesRead.get(shape.positions);
    return !file && shape.pieces ? sourcesOf(shape.pieces) : [{ shape, file }];
  });
