import { boundingBox } from "../../src/geometry/points.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { findRims, withLids } from "../../src/mesh/rims.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import type { Surface } from "../../src/mesh/surface.ts";

/** What lies on one side (+1 or −1) of the plane where coordinate `axis` is `level`, open along the plane. */
export function cutAt(surface: Surface, axis: number, level: number, side: number): Surface {
  const positions = [...surface.positions];
  const triangles: number[] = [];
  const height = (v: number) => side * (positions[3 * v + axis] - level);
  const crossings = new Map<string, number>();
  const crossing = (a: number, b: number) => {
    const key = a < b ? `${a} ${b}` : `${b} ${a}`;
    const share = height(a) / (height(a) - height(b));
    const point = [0, 1, 2].map((k) => positions[3 * a + k] + share * (positions[3 * b + k] - positions[3 * a + k]));
    if (!crossings.has(key)) crossings.set(key, positions.push(...point) / 3 - 1);
    return crossings.get(key) as number;
  };
  for (let t = 0; t < surface.triangles.length; t += 3) {
    const ring = [0, 1, 2].flatMap((k) => {
      const [a, b] = [surface.triangles[t + k], surface.triangles[t + ((k + 1) % 3)]];
      return [...(height(a) > 0 ? [a] : []), ...(height(a) > 0 !== height(b) > 0 ? [crossing(a, b)] : [])];
    });
    for (let k = 2; k < ring.length; k++) triangles.push(ring[0], ring[k - 1], ring[k]);
  }
  const used = [...new Set(triangles)];
  const numberOf = new Map(used.map((v, i) => [v, i]));
  return {
    name: surface.name,
    positions: Float64Array.from(used.flatMap((v) => positions.slice(3 * v, 3 * v + 3))),
    triangles: Uint32Array.from(triangles, (v) => numberOf.get(v) as number),
  };
}

export const capped = ({ name, positions, triangles }: Surface): Surface => ({
  name,
  ...withLids(positions, triangles, findRims(positions, triangles)),
});

/** The coordinate at `share` of the way along the surface's box. */
export function levelAt({ positions }: Surface, axis: number, share: number) {
  const { min, max } = boundingBox(positions);
  return min[axis] + share * (max[axis] - min[axis]);
}

/** The area of a closed surface's, or a mesh's, section. */
export function sectionArea(shape: Surface | Mesh, axis: number, level: number) {
  const { positions, triangles } = cutAt("types" in shape ? skinSurface(shape) : shape, axis, level, 1);
  return findRims(positions, triangles).reduce((sum, rim) => sum + rim.area, 0);
}

export function together(...parts: Surface[]): Surface {
  const offsets = parts.map((_, i) => parts.slice(0, i).reduce((sum, part) => sum + part.positions.length / 3, 0));
  return {
    name: parts[0].name,
    positions: Float64Array.from(parts.flatMap((part) => [...part.positions])),
    triangles: Uint32Array.from(parts.flatMap((part, i) => [...part.triangles].map((v) => v + offsets[i]))),
  };
}
