import { type Affine, chain, invertAffine, scaling, translation } from "../geometry/affine.ts";
import type { Box } from "../geometry/points.ts";
import { dot, normalize, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import type { ScalarGrid } from "../mesh/isosurface.ts";

/** Negative inside a shape, and roughly the distance to it near its surface. */
export type Field = (x: number, y: number, z: number) => number;

export interface ImplicitShape {
  field: Field;
  /** Holds the shape with room to spare. */
  box: Box;
}

export function ellipsoid([cx, cy, cz]: Vec3, [rx, ry, rz]: Vec3): Field {
  return (x: number, y: number, z: number): number => {
    const [u, v, w] = [(x - cx) / rx, (y - cy) / ry, (z - cz) / rz];
    const level = Math.sqrt(u * u + v * v + w * w);
    const slope = Math.sqrt((u * u) / (rx * rx) + (v * v) / (ry * ry) + (w * w) / (rz * rz));
    return slope > 0 ? (level * (level - 1)) / slope : -Math.min(rx, ry, rz);
  };
}

/** A rod with round ends, whose radius runs evenly from one end to the other. */
export function rod(from: Vec3, to: Vec3, fromRadius: number, toRadius: number = fromRadius): Field {
  const axis = subtract(to, from);
  const [ax, ay, az] = axis;
  const squared = dot(axis, axis);
  return (x: number, y: number, z: number): number => {
    const [u, v, w] = [x - from[0], y - from[1], z - from[2]];
    const t = Math.max(0, Math.min(1, (u * ax + v * ay + w * az) / squared));
    const du = u - t * ax;
    const dv = v - t * ay;
    const dw = w - t * az;
    return Math.sqrt(du * du + dv * dv + dw * dw) - fromRadius - t * (toRadius - fromRadius);
  };
}

/** The lower of two field values, with a fillet where they are within `width` of each other. */
export function blend(a: number, b: number, width: number): number {
  const overlap = Math.max(0, width - Math.abs(a - b));
  return Math.min(a, b) - (overlap * overlap) / (4 * width);
}

export function union(width: number, ...parts: Field[]): Field {
  return (x: number, y: number, z: number): number => {
    let value = parts[0](x, y, z);
    for (let i = 1; i < parts.length; i++) value = blend(value, parts[i](x, y, z), width);
    return value;
  };
}

export function carve(width: number, shape: Field, tool: Field): Field {
  return (x: number, y: number, z: number): number => -blend(-shape(x, y, z), tool(x, y, z), width);
}

/** A shape after a rigid motion. */
export function moved(motion: Affine, field: Field): Field {
  const m = invertAffine(motion);
  return (x: number, y: number, z: number): number =>
    field(
      m[0] * x + m[1] * y + m[2] * z + m[3],
      m[4] * x + m[5] * y + m[6] * z + m[7],
      m[8] * x + m[9] * y + m[10] * z + m[11],
    );
}

/** A smooth curve through `values` at rising `knots`, level beyond both ends. */
export function profile(knots: number[], values: number[]): (at: number) => number {
  const last = knots.length - 1;
  const slopes = knots.map((_, k) =>
    k === 0 || k === last ? 0 : (values[k + 1] - values[k - 1]) / (knots[k + 1] - knots[k - 1]),
  );
  return (at: number): number => {
    let k = 0;
    while (k < last - 1 && at > knots[k + 1]) k++;
    const span = knots[k + 1] - knots[k];
    const t = Math.max(0, Math.min(1, (at - knots[k]) / span));
    const straight = values[k] + (values[k + 1] - values[k]) * t * t * (3 - 2 * t);
    return straight + span * t * (1 - t) * (slopes[k] * (1 - t) - slopes[k + 1] * t);
  };
}

/** The outward unit normal, by differences over `step`. */
function normalAt(field: Field, [x, y, z]: Vec3, step: number): Vec3 {
  return normalize([
    field(x + step, y, z) - field(x - step, y, z),
    field(x, y + step, z) - field(x, y - step, z),
    field(x, y, z + step) - field(x, y, z - step),
  ]);
}

/** A nearby point of the surface. `size` is that of the smallest feature that matters. */
export function ontoSurface(field: Field, point: Vec3, size: number, rounds: number = 12): Vec3 {
  let at = point;
  for (let round = 0; round < rounds; round++) {
    const value = field(at[0], at[1], at[2]);
    if (Math.abs(value) < 1e-4 * size) break;
    at = subtract(at, scale(normalAt(field, at, size / 20), value));
  }
  return at;
}

/** Samples that are positive inside, as `isosurface` wants them. Far from the surface only their sign is right. */
export function sampleShape({ field, box: { min, max } }: ImplicitShape, spacing: number): Required<ScalarGrid> {
  const size = subtract(max, min).map((side) => Math.ceil(side / spacing) + 1) as Vec3;
  const values = new Float32Array(size[0] * size[1] * size[2]);
  for (let z = 0, row = 0; z < size[2]; z++) {
    for (let y = 0; y < size[1]; y++, row += size[0]) {
      for (let x = 0; x < size[0]; ) {
        const value = -field(min[0] + x * spacing, min[1] + y * spacing, min[2] + z * spacing);
        // A field may overstate the distance, so only half of it is taken on trust.
        const end = Math.min(size[0], x + Math.max(1, Math.floor(Math.abs(value) / (2 * spacing)) - 1));
        while (x < end) values[row + x++] = value;
      }
    }
  }
  return { values, size, toWorld: chain(scaling(spacing), translation(min)) };
}
