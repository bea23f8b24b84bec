import { type Box, boundingBox } from "../../geometry/points.ts";
import { measureTriangles } from "../../geometry/triangles.ts";
import { TriangleTree } from "../../geometry/triangleTree.ts";
import { add, cross, dot, length, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";

/** A place on a solid's surface: a triangle, and the weights of its second and third vertex. */
export interface Foot {
  triangle: number;
  u: number;
  v: number;
}

/** A closed surface that is wound outwards, for asking how far a point is from it, and on which side. */
export class Solid {
  readonly tree: TriangleTree;
  readonly box: Box;
  /** 3 per vertex: the sum of its triangles' normals, by area. */
  private readonly normals: Float64Array;

  constructor(positions: Float64Array, triangles: Uint32Array) {
    this.tree = new TriangleTree(positions, triangles);
    this.box = boundingBox(positions);
    this.normals = new Float64Array(positions.length);
    const { normals, areas } = measureTriangles(positions, triangles);
    for (let at = 0; at < triangles.length; at++) {
      const t = (at / 3) | 0;
      for (let k = 0; k < 3; k++) this.normals[3 * triangles[at] + k] += areas[t] * normals[3 * t + k];
    }
  }

  isWithin(point: Vec3, margin: number): boolean {
    return point.every((x, k) => x > this.box.min[k] - margin && x < this.box.max[k] + margin);
  }

  private blend(values: Float64Array, { triangle, u, v }: Foot): Vec3 {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(values, this.tree.triangles[3 * triangle + k]));
    return add(scale(a, 1 - u - v), add(scale(b, u), scale(c, v)));
  }

  placeOf(foot: Foot): Vec3 {
    return this.blend(this.tree.positions, foot);
  }

  /** The smooth normal at a foot, and two tangents that keep to its triangle's first edge. */
  frameAt(foot: Foot): [Vec3, Vec3, Vec3] {
    const normal = normalize(this.blend(this.normals, foot));
    const edge = subtract(this.placeOf({ ...foot, u: 1, v: 0 }), this.placeOf({ ...foot, u: 0, v: 0 }));
    const across = normalize(cross(normal, edge));
    return [normal, across, cross(normal, across)];
  }

  /** The nearest place on the surface, and the distance to it: negative inside. */
  locate(point: Vec3): { foot: Foot; gap: number } {
    const { tree } = this;
    const triangle = tree.closest(Float64Array.from(point), 0);
    const foot = { triangle, u: tree.found[3], v: tree.found[4] };
    const offset = subtract(point, pointAt(tree.found, 0));
    // Beside a sharp ridge the normal can mislead. But no ray escapes from inside.
    const isInside = dot(offset, this.blend(this.normals, foot)) < 0 && tree.isHitBy(point, offset);
    return { foot, gap: isInside ? -length(offset) : length(offset) };
  }
}

/**
 * Where a point goes that keeps its offset from the nearest place of a solid, when that moves from `rest` to `now`.
 * The two have the same triangles, and the offset is multiplied by `factor`.
 */
export function followSolid(rest: Solid, now: Solid, point: Vec3, foot: Foot, factor: number): Vec3 {
  const offset = subtract(point, rest.placeOf(foot));
  const frame = now.frameAt(foot);
  return rest
    .frameAt(foot)
    .reduce((sum, axis, k) => add(sum, scale(frame[k], factor * dot(offset, axis))), now.placeOf(foot));
}
