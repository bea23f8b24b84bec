import { hasExName } from "../hermite/ex/readEx.ts";
import { prepareHermite } from "../jobs/hermite/hermiteCheck.ts";
import { readShape, subdivideReady } from "../jobs/shapes/shapeFiles.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { type BuiltinAtlas, builtinAtlas } from "../samples/builtins.ts";
import { companionsOf, loadBytes, loadMesh } from "./files.ts";

const BUILTIN = "builtin:";

/** A file, or `builtin:NAME`, which brings its landmarks and its blocks. A Hermite mesh is subdivided. */
export function loadAtlas(path: string): Partial<BuiltinAtlas> & { mesh: Mesh; notes: string[] } {
  const shape = hasExName(path) ? readShape(loadBytes(path), companionsOf(path)) : undefined;
  if (shape?.kind === "hermite") {
    const { mesh, notes } = subdivideReady(prepareHermite(shape.hermite).hermite);
    return { mesh, notes: [...shape.notes, ...notes] };
  }
  return path.startsWith(BUILTIN) ? { ...builtinAtlas(path.slice(BUILTIN.length)), notes: [] } : loadMesh(path);
}
