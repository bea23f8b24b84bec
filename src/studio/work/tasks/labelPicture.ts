import { invertAffine, transformPoint } from "../../../geometry/affine.ts";
import { boundingBox } from "../../../geometry/points.ts";
import { add, scale, subtract, type Vec3 } from "../../../geometry/vec3.ts";
import type { Label, LabelMap } from "../../../io/contents.ts";
import { PICTURE_SIDE } from "../files/opened.ts";

/** How far along each ray, in pixels, the label is first met, by rows from the top; Infinity where it is not. */
function depthsOf({ toWorld, layers, size }: LabelMap, { low, high, layer, value }: Label): Float32Array {
  const corners = Array.from({ length: 8 }, (_, bits) =>
    transformPoint(toWorld, low.map((from, axis) => ((bits >> axis) & 1 ? high[axis] + 0.5 : from - 0.5)) as Vec3),
  );
  const { min, max } = boundingBox(corners.flat());
  const extent = subtract(max, min);
  const pixel = Math.max(...extent) / (PICTURE_SIDE - 2);
  // A flat organ, such as a vertebra, is known best from above, and any other from the front.
  const isFlat = extent[2] < 0.7 * Math.min(extent[0], extent[1]);
  const down: Vec3 = isFlat ? [0, pixel, 0] : [0, 0, -pixel];
  const away: Vec3 = isFlat ? [0, 0, -pixel] : [0, pixel, 0];
  const steps = Math.ceil(extent[isFlat ? 2 : 1] / pixel);
  const toVoxels = invertAffine(toWorld);
  const middle = scale(add(min, max), 0.5);
  const step = subtract(transformPoint(toVoxels, add(middle, away)), transformPoint(toVoxels, middle));
  const front = add(middle, scale(away, (1 - steps) / 2));
  const voxels = layers[layer];
  return new Float32Array(PICTURE_SIDE * PICTURE_SIDE).map((_, at) => {
    const across = (at % PICTURE_SIDE) - (PICTURE_SIDE - 1) / 2;
    const below = Math.floor(at / PICTURE_SIDE) - (PICTURE_SIDE - 1) / 2;
    const start = transformPoint(toVoxels, add(add(front, [across * pixel, 0, 0]), scale(down, below)));
    for (let depth = 0; depth < steps; depth++) {
      const x = Math.round(start[0] + depth * step[0]);
      const y = Math.round(start[1] + depth * step[1]);
      const z = Math.round(start[2] + depth * step[2]);
      const isInBox = x >= low[0] && x <= high[0] && y >= low[1] && y <= high[1] && z >= low[2] && z <= high[2];
      if (isInBox && voxels[(z * size[1] + y) * size[0] + x] === value) return depth;
    }
    return Infinity;
  });
}

/** Slopes are taken over this many pixels each way, which hides the voxels' steps. */
const SLOPE_SPAN = 2;

/** A label, lit from the upper left: per pixel, its lightness from 1 to 255, or 0 for the background. */
export function labelPicture(map: LabelMap, label: Label): Uint8Array {
  const depths = depthsOf(map, label);
  return Uint8Array.from(depths, (depth, at) => {
    if (depth === Infinity) return 0;
    const beside = (offset: number): number =>
      depths[at + offset] < Infinity ? depths[at + offset] : depth + SLOPE_SPAN;
    const slope = (stride: number): number =>
      (beside(SLOPE_SPAN * stride) - beside(-SLOPE_SPAN * stride)) / (2 * SLOPE_SPAN);
    const x = slope(1);
    const y = slope(PICTURE_SIDE);
    return 1 + 254 * Math.max(0, (0.8 - 0.36 * x - 0.48 * y) / Math.sqrt(1 + x * x + y * y));
  });
}
