import { squared } from "../../geometry/portable.ts";
import { foundOnBorder, type Target } from "../../register/scene/target.ts";
import { slotWeights, VALUE } from "../basis.ts";
import type { Faces } from "../faces.ts";
import { evaluate, type HermiteMesh } from "../hermiteMesh.ts";
import { addOuterProduct, type Skyline } from "../skyline.ts";
import type { Projections } from "./projection.ts";

/** Places on the faces, and the points that they are drawn to. */
export interface Pulls extends Projections {
  /** 3 per pull. */
  goal: Float64Array;
  /** Each pull counts for this much. */
  weight: number;
}

/** Places to a side of a face that look for the data's surface. */
const SAMPLES_PER_SIDE = 4;

/** From the faces to the nearest point of a surface: what keeps a face from bulging where no data is near. */
export function pullsToSurface(patches: Float64Array, { tree, border }: Target, totalWeight: number): Pulls {
  const [face, xi, foot, goal]: number[][] = [[], [], [], []];
  const point = new Float64Array(3);
  const count = (patches.length / 48) * squared(SAMPLES_PER_SIDE);
  for (let i = 0; i < count; i++) {
    const patch = Math.floor(i / squared(SAMPLES_PER_SIDE));
    const place = [i, Math.floor(i / SAMPLES_PER_SIDE)].map((n) => ((n % SAMPLES_PER_SIDE) + 0.5) / SAMPLES_PER_SIDE);
    point.set(evaluate(patches, patch, place));
    if (foundOnBorder(tree, tree.closest(point, 0), border)) continue;
    face.push(patch);
    xi.push(place[0], place[1]);
    foot.push(point[0], point[1], point[2]);
    goal.push(tree.found[0], tree.found[1], tree.found[2]);
  }
  return {
    face: Uint32Array.from(face),
    xi: Float64Array.from(xi),
    foot: Float64Array.from(foot),
    goal: Float64Array.from(goal),
    weight: totalWeight / count,
  };
}

/** Σ w ((1 − s) (n · r)² + s |r|²), with r = x(ξ) − goal and n the direction that r had when it was projected. */
export class DataTerm {
  private readonly pulls: Pulls;
  private readonly faces: Faces;
  /** 16 per pull. */
  private readonly basis: Float64Array;
  private readonly normals: Float64Array;
  /** s: what sliding along the data costs. At 1 this is plain least squares. */
  private readonly slide: number;

  constructor(faces: Faces, pulls: Pulls, slide: number) {
    this.faces = faces;
    this.pulls = pulls;
    this.slide = slide;
    const { face, xi, foot, goal } = pulls;
    this.basis = new Float64Array(16 * face.length);
    this.normals = foot.map((value, at) => value - goal[at]);
    for (let i = 0; i < face.length; i++) {
      slotWeights([xi[2 * i], xi[2 * i + 1]], VALUE, this.basis.subarray(16 * i, 16 * i + 16));
      const n = this.normals;
      const size = Math.sqrt(squared(n[3 * i]) + squared(n[3 * i + 1]) + squared(n[3 * i + 2])) || 1;
      for (let k = 0; k < 3; k++) n[3 * i + k] /= size;
    }
  }

  /** Adds `factor` × the normal equations of plain least squares. */
  addMatrix(mesh: HermiteMesh, matrix: Skyline, factor: number): void {
    const { faces, basis, pulls } = this;
    const blocks = Array.from({ length: faces.length / 16 }, () => new Float64Array(256));
    for (let i = 0; i < pulls.face.length; i++)
      addOuterProduct(blocks[pulls.face[i]], basis.subarray(16 * i, 16 * i + 16), pulls.weight);
    for (const [face, block] of blocks.entries())
      matrix.add(mesh, faces.subarray(16 * face, 16 * face + 16), block, factor);
  }

  /** The energy at the mesh's `coefficients`. Its gradient is added to `slopes`. */
  addTo(coefficients: Float64Array, slopes: Float64Array): number {
    const { faces, basis, normals, slide } = this;
    const { face, goal, weight } = this.pulls;
    let energy = 0;
    for (let i = 0; i < face.length; i++) {
      const first = 16 * face[i];
      let x = -goal[3 * i];
      let y = -goal[3 * i + 1];
      let z = -goal[3 * i + 2];
      for (let slot = 0; slot < 16; slot++) {
        const from = 3 * faces[first + slot];
        const share = basis[16 * i + slot];
        x += share * coefficients[from];
        y += share * coefficients[from + 1];
        z += share * coefficients[from + 2];
      }
      const along = (1 - slide) * (x * normals[3 * i] + y * normals[3 * i + 1] + z * normals[3 * i + 2]);
      const fx = weight * (along * normals[3 * i] + slide * x);
      const fy = weight * (along * normals[3 * i + 1] + slide * y);
      const fz = weight * (along * normals[3 * i + 2] + slide * z);
      energy += fx * x + fy * y + fz * z;
      for (let slot = 0; slot < 16; slot++) {
        const to = 3 * faces[first + slot];
        const share = 2 * basis[16 * i + slot];
        slopes[to] += share * fx;
        slopes[to + 1] += share * fy;
        slopes[to + 2] += share * fz;
      }
    }
    return energy;
  }
}
