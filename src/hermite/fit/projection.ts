import { squared } from "../../geometry/portable.ts";
import { thinSamples } from "../../geometry/triangles.ts";
import { TriangleTree } from "../../geometry/triangleTree.ts";
import { DERIVATIVES, evaluateCubics, HERMITE } from "../basis.ts";
import { tessellate } from "../faces.ts";

/** Where points fall on patches. */
export interface Projections {
  /** Per point, the face that it is projected onto. */
  face: Uint32Array;
  /** 2 per point. */
  xi: Float64Array;
  /** 3 per point: the nearest point of the patches. */
  foot: Float64Array;
}

/** Flat cells to a side of a patch: enough to find the right patch, and a start from which Newton's method converges. */
const CELLS = 6;
const NEWTON_STEPS = 4;
/** A step in ξ that is not worth taking. */
const SETTLED = 1e-6;

const factors = new Float64Array(16);
/** The point and its two tangents. */
const jet = new Float64Array(9);

function evaluateJet(patches: Float64Array, face: number, u: number, v: number): void {
  evaluateCubics(HERMITE, u, factors, 0);
  evaluateCubics(DERIVATIVES[1], u, factors, 4);
  evaluateCubics(HERMITE, v, factors, 8);
  evaluateCubics(DERIVATIVES[1], v, factors, 12);
  jet.fill(0);
  for (let j = 0; j < 4; j++) {
    for (let k = 0; k < 3; k++) {
      let value = 0;
      let slope = 0;
      for (let i = 0, at = 48 * face + 12 * j + k; i < 4; i++, at += 3) {
        value += factors[i] * patches[at];
        slope += factors[4 + i] * patches[at];
      }
      jet[k] += factors[8 + j] * value;
      jet[3 + k] += factors[8 + j] * slope;
      jet[6 + k] += factors[12 + j] * value;
    }
  }
}

const clamp = (xi: number): number => (xi > 0 ? Math.min(1, xi) : 0);

/** Gauss–Newton on |x(ξ) − p|², within the patch. It keeps the best place that it has seen. */
function descend(patches: Float64Array, points: Float64Array, i: number, { face, xi, foot }: Projections): void {
  let u = xi[2 * i];
  let v = xi[2 * i + 1];
  let best = Infinity;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    evaluateJet(patches, face[i], u, v);
    let uu = 0;
    let uv = 0;
    let vv = 0;
    let ur = 0;
    let vr = 0;
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      const r = points[3 * i + k] - jet[k];
      uu += jet[3 + k] * jet[3 + k];
      uv += jet[3 + k] * jet[6 + k];
      vv += jet[6 + k] * jet[6 + k];
      ur += jet[3 + k] * r;
      vr += jet[6 + k] * r;
      squared += r * r;
    }
    if (!(squared < best)) {
      // Far outside a bend, the step overshoots.
      u = (u + xi[2 * i]) / 2;
      v = (v + xi[2 * i + 1]) / 2;
      continue;
    }
    best = squared;
    xi[2 * i] = u;
    xi[2 * i + 1] = v;
    for (let k = 0; k < 3; k++) foot[3 * i + k] = jet[k];
    // Each direction takes its best place given the other's, so that a point stopped by an edge slides along it.
    const tried = clamp(u + ((vv * ur - uv * vr) / (uu * vv - uv * uv) || 0));
    const nextV = clamp(v + ((vr - uv * (tried - u)) / vv || 0));
    const nextU = clamp(u + ((ur - uv * (nextV - v)) / uu || 0));
    if (Math.abs(nextU - u) + Math.abs(nextV - v) < SETTLED) return;
    u = nextU;
    v = nextV;
  }
}

/** The nearest place on the `patches` (48 values each) to each of `points`. Fastest when neighbours follow each other. */
export function project(patches: Float64Array, points: Float64Array): Projections {
  const { positions, triangles } = tessellate(patches, CELLS);
  const tree = new TriangleTree(positions, triangles);
  const count = points.length / 3;
  const found = { face: new Uint32Array(count), xi: new Float64Array(2 * count), foot: new Float64Array(3 * count) };
  for (let i = 0; i < count; i++) {
    const triangle = tree.closest(points, i);
    const cell = triangle >> 1;
    const second = tree.found[3];
    const third = tree.found[4];
    found.face[i] = cell / (CELLS * CELLS);
    found.xi[2 * i] = ((cell % CELLS) + second + (triangle & 1 ? 0 : third)) / CELLS;
    found.xi[2 * i + 1] = ((Math.floor(cell / CELLS) % CELLS) + third + (triangle & 1 ? second : 0)) / CELLS;
    descend(patches, points, i, found);
  }
  return found;
}

/** At most `count` of the points, evenly through the list. */
export const thinPoints = (points: Float64Array, count: number): Float64Array =>
  thinSamples({ points, normals: points }, count).points;

/** Root mean square distance between paired points. */
export function rmsBetween(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += squared(a[i] - b[i]);
  return Math.sqrt((3 * sum) / a.length);
}
