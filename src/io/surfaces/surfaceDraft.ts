import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import { unfoldFan } from "../../geometry/polygon.ts";
import type { Surface } from "../../mesh/surface.ts";
import { List } from "../bytes/lists.ts";
import { checkFinite, EXPORT_AGAIN } from "../limits.ts";

/** A surface while it is being read. */
export class SurfaceDraft {
  readonly file: string;
  readonly positions = new List(Float64Array);
  readonly triangles = new List(Uint32Array);
  /** Where each polygon of over three corners starts and ends in `triangles`. */
  private readonly fans = new List(Uint32Array);

  constructor(file: string) {
    this.file = file;
  }

  get vertexCount(): number {
    return this.positions.length / 3;
  }

  addVertex(x: number, y: number, z: number): void {
    checkLimit(this.file, this.vertexCount + 1, "point");
    this.positions.push3(x, y, z);
  }

  /** Its vertices may come later, so it is a fan until `finish`. */
  addPolygon(vertices: number[]): void {
    checkLimit(this.file, this.triangles.length / 3 + vertices.length - 2, "triangle");
    if (vertices.length > 3) this.fans.push2(this.triangles.length, this.triangles.length + 3 * (vertices.length - 2));
    for (let k = 2; k < vertices.length; k++) this.triangles.push3(vertices[0], vertices[k - 1], vertices[k]);
  }

  finish(positions: Float64Array = this.positions.toArray()): Surface {
    const count = positions.length / 3;
    if (count === 0) throw new InputError(this.file, "It holds no points.", EXPORT_AGAIN);
    checkFinite(this.file, positions);
    const triangles = this.triangles.toArray();
    for (let i = 0; i < triangles.length; i++) {
      if (triangles[i] < count) continue;
      throw new InputError(this.file, `A face uses a vertex beyond the ${count} that there are.`, EXPORT_AGAIN);
    }
    const fans = this.fans.view();
    for (let i = 0; i < fans.length; i += 2) unfoldFan(positions, triangles, fans[i], fans[i + 1]);
    return { name: this.file, positions, triangles };
  }
}
