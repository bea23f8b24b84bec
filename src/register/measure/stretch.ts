import { kernels } from "../../base/kernels.ts";

/** How a surface's triangles were stretched. A change of size alone is no stretch. */
export interface Stretch {
  /** Per triangle, the root mean square of its two principal log stretches, each less their mean over the surface. */
  values: Float64Array;
  /** Per triangle, its area at rest; 0 if it was left out. */
  areas: Float64Array;
  /** The root mean square of `values`, by area. */
  rms: number;
}

/** From `rest` to `now`, 3 per vertex each. With `counted`, only triangles whose vertices it all flags take part. */
export function measureStretch(
  rest: Float64Array,
  now: Float64Array,
  triangles: Uint32Array,
  counted: Uint8Array = new Uint8Array(),
): Stretch {
  const values = new Float64Array(triangles.length / 3);
  const areas = new Float64Array(values.length);
  return { values, areas, rms: kernels.measureStretch(rest, now, triangles, counted, values, areas) };
}
