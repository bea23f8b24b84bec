import { boundingBox } from "../geometry/points.ts";
import { cosineAndSine } from "../geometry/portable.ts";
import { seededRandom } from "../geometry/random.ts";
import { add, pointAt, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { isosurface } from "../mesh/isosurface.ts";
import type { Landmarks, Surface } from "../mesh/surface.ts";
import { builtinDesign } from "./builtins.ts";
import { sampleShape } from "./implicit.ts";

// The most that a patient differs from the atlas. Each difference is at least half of this, one way or the other.
const SIZE = 0.08;
const PROPORTION = 0.09;
const TAPER = 0.08;
/** As a share of half the length. */
const BOW = 0.05;
/** In radians, from the middle to each end. */
const TWIST = 0.08;

/** A smooth change of proportions for the shape that `points` outline: broader or slimmer, tapered, bowed and twisted. */
function variation(points: Float64Array, seed: number): (point: Vec3) => Vec3 {
  const random = seededRandom(seed);
  const draw = (most: number): number => most * (random() < 0.5 ? -1 : 1) * (0.5 + 0.5 * random());
  const { min, max } = boundingBox(points);
  const centre = scale(add(min, max), 0.5);
  const reach = subtract(max, centre);
  const along = reach.indexOf(Math.max(...reach));
  const across = (along + 1) % 3;
  const through = (along + 2) % 3;
  const size = 1 + draw(SIZE);
  const stretch = draw(PROPORTION);
  const flattening = draw(PROPORTION / 2);
  const taper = draw(TAPER);
  const bow = draw(BOW) * reach[along];
  const twist = draw(TWIST);
  return (point) => {
    const from = subtract(point, centre);
    const t = from[along] / reach[along];
    const breadth = 1 - stretch + taper * t;
    const u = from[across] * (breadth + flattening);
    const v = from[through] * (breadth - flattening);
    const [cosine, sine] = cosineAndSine(twist * t);
    from[across] = cosine * u - sine * v + bow * (1 - t * t);
    from[through] = sine * u + cosine * v;
    return add(centre, scale(from, size));
  };
}

/** A synthetic patient for a built-in atlas, unlike it in proportions, with its true landmarks. Each seed gives another. */
export function samplePatient(organ: string, seed: number = 1): { surface: Surface; landmarks: Landmarks } {
  const { shape, landmarks, size } = builtinDesign(organ);
  const name = `Synthetic ${organ} patient`;
  const surface = isosurface(name, sampleShape(shape, size / 2), 0);
  const vary = variation(surface.positions, seed);
  const varied = (points: Float64Array): Float64Array => {
    const moved = new Float64Array(points.length);
    for (let i = 0; 3 * i < points.length; i++) moved.set(vary(pointAt(points, i)), 3 * i);
    return moved;
  };
  return {
    surface: { ...surface, positions: varied(surface.positions) },
    landmarks: { ...landmarks, name: `${name}'s landmarks`, positions: varied(landmarks.positions) },
  };
}
