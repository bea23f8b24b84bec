import { seededRandom } from "../geometry/random.ts";
import type { Surface } from "../mesh/surface.ts";

const LENGTH = 260;
const SLICES = 14;
const POINTS_ROUND = 48;
/** How far a hand strays while tracing an outline, in millimetres. */
const TREMOR = 0.6;

/** Outlines of a synthetic spindle-shaped muscle on slices 20 mm apart: bowed, twisted, and grooved where it lies on bone. */
export function muscleSlices(): Surface {
  const random = seededRandom(1);
  const points: number[] = [];
  for (let slice = 0; slice < SLICES; slice++) {
    const along = slice / (SLICES - 1);
    const belly = Math.sin(Math.PI * along ** 0.85) ** 1.3;
    for (let i = 0; i < POINTS_ROUND; i++) {
      const angle = (2 * Math.PI * i) / POINTS_ROUND;
      const outline = 1 + belly * (0.2 * Math.cos(3 * angle) + 0.06 * Math.sin(4 * angle));
      const radius = (9 + 25 * belly) * outline + TREMOR * (2 * random() - 1);
      const across = radius * Math.sin(angle);
      const deep = -0.72 * radius * Math.cos(angle);
      const twist = 0.9 * (along - 0.5);
      points.push(
        across * Math.cos(twist) - deep * Math.sin(twist) + 16 * Math.sin(Math.PI * along),
        across * Math.sin(twist) + deep * Math.cos(twist) - 10 * belly,
        LENGTH * along,
      );
    }
  }
  return { name: "Synthetic muscle slices", positions: Float64Array.from(points), triangles: new Uint32Array() };
}
