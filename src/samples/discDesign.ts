import { pillow } from "../blocks/pillow.ts";
import { centroidOf, gatherPoints } from "../geometry/points.ts";
import { flagsAt, type NamedSet, nodesOf } from "../mesh/mesh.ts";
import { elementSetMembers } from "../mesh/sets.ts";
import { type BlockDesign, landmarksOn } from "./atlasDesign.ts";
import { blend, type ImplicitShape } from "./implicit.ts";
import { level, loft, type Ring } from "./loft.ts";

// A synthetic lumbar disc, 50 mm wide: x across, y posterior, z up. It is taller in front, and flat behind.

/** A slab with a kidney's outline and rounded rims. */
function slab(
  halfWidth: number,
  halfDepth: number,
  halfHeight: number,
  shift: number,
  rounding: number,
): ImplicitShape {
  const field = (x: number, y: number, z: number): number => {
    const [u, v] = [x / halfWidth, (y - shift) / halfDepth];
    const dented = v > 0 ? v * (1 + 0.18 * Math.max(0, 1 - 2 * u * u)) : v;
    const outline = (Math.sqrt(u * u + dented * dented) - 1) * halfDepth;
    return -blend(-outline, halfHeight * (1 - 0.12 * v - 0.15 * Math.min(u * u + v * v, 1.5)) - Math.abs(z), rounding);
  };
  return {
    field,
    box: {
      min: [-halfWidth - 2, shift - halfDepth - 2, -halfHeight - 3],
      max: [halfWidth + 2, shift + halfDepth + 2, halfHeight + 3],
    },
  };
}

const DISC = slab(25, 18.5, 5.3, 0, 3.5);
const NUCLEUS = slab(15, 11, 3.4, 0.5, 3);
const LEVELS = [-4.5, -2.7, 2.7, 4.5];

/** Three tiers, each a core and a ring; a layer round the nucleus and another round the whole let both be smooth. */
export function discDesign(): BlockDesign {
  const cores = LEVELS.map((z) => level(z, [-11, 11], [-7.5, 8.5]));
  const rims = LEVELS.map((z) => level(z, [-19, 19], [-14, 14]));
  const ring = (k: number): Ring[] =>
    cores.map((core, i) => [core[k], rims[i][k], rims[i][(k + 1) % 4], core[(k + 1) % 4]]);
  const tiers = loft("Synthetic disc", cores, ...[0, 1, 2, 3].map(ring));
  const setOf = (name: string, holds: (height: number, radius: number) => boolean): NamedSet => ({
    name,
    members: Uint32Array.from(tiers.types.keys()).filter((block) => {
      const [x, y, z] = centroidOf(gatherPoints(tiers.positions, nodesOf(tiers, block)));
      return holds(Math.abs(z), Math.hypot(x, y));
    }),
  });
  const elementSets = [
    setOf("DISC", () => true),
    setOf("NUCLEUS", (height, radius) => height < 1 && radius < 5),
    setOf("ANNULUS", (height, radius) => height < 1 && radius >= 5),
    setOf("ENDPLATE", (height) => height >= 1),
  ];
  const named = { ...tiers, elementSets };
  const inner = pillow(named, 1.2, 0, flagsAt(elementSetMembers(named, "NUCLEUS"), tiers.types.length));
  return {
    shape: DISC,
    inner: { NUCLEUS },
    landmarks: landmarksOn("Synthetic disc", DISC, {
      Front: [0, -18, 0],
      Back: [0, 16, 0],
      Left: [25, 0, 0],
      Right: [-25, 0, 0],
      Top: [0, 0, 5],
      Bottom: [0, 0, -5],
    }),
    sketch: pillow(inner, 0.5, 0.5),
    nodeSets: { TOP: (point) => point[2] > 3.2, BOTTOM: (point) => point[2] < -3.2 },
    size: 1.5,
  };
}
