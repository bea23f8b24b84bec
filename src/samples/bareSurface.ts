import { pointAt } from "../geometry/vec3.ts";
import { isosurface } from "../mesh/isosurface.ts";
import type { Surface } from "../mesh/surface.ts";
import { type ImplicitShape, ontoSurface, sampleShape } from "./implicit.ts";

/** Enough to tell organs apart, and few enough to align in a moment. */
const TRIANGLES = 4500;
/** As a share of the grid's spacing. A plate thinner than the grid would come out in holes unless it were swollen. */
const SWELLING = 0.25;

/** A light, closed surface of a shape. `size` is about the length of a triangle. */
export function bareSurface(name: string, shape: ImplicitShape, size: number): Surface {
  const contour = (spacing: number): Surface => isosurface(name, sampleShape(shape, spacing), -SWELLING * spacing);
  const spacing = 2 * size * Math.sqrt(contour(2 * size).triangles.length / 3 / TRIANGLES);
  const surface = contour(spacing);
  for (let vertex = 0; 3 * vertex < surface.positions.length; vertex++)
    surface.positions.set(ontoSurface(shape.field, pointAt(surface.positions, vertex), spacing, 2), 3 * vertex);
  return surface;
}
