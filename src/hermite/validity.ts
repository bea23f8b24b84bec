import { BezierDomain } from "../geometry/bezierDomain.ts";
import { power } from "../geometry/portable.ts";
import { add, cross, length, normalize, scale, type Vec3 } from "../geometry/vec3.ts";
import { Defect, JR_LIMIT } from "../quality/meshQuality.ts";
import { bitOf, evenPlaces, GAUSS_PLACES, indexAlong } from "./basis.ts";
import { collapsesOf } from "./collapse.ts";
import { coefficientsOf, evaluate, type HermiteMesh } from "./hermiteMesh.ts";
import { JacobianGrid } from "./jacobianGrid.ts";

/** One value per element. */
export interface HermiteQuality {
  /** The lowest det J at a corner over the largest. */
  jr: Float64Array;
  /** Values of `Defect`. */
  defect: Uint8Array;
}

/** A tricubic's det J has degree 8 in each direction. */
const N = 9;
/** A sign that is still unsure after this many boxes counts as a fold. */
const MOST_BOXES = 600;

const segment = new BezierDomain([[1, N - 1]]);
const line = new Float64Array(N);
const lineControl = new Float64Array(N);
const whole = new JacobianGrid(evenPlaces(N));
const part = new JacobianGrid(evenPlaces(N));
const corners = new JacobianGrid([0, 1]);
const inside = new JacobianGrid(GAUSS_PLACES);

/** Turns N³ even samples into Bézier control values, in place and one direction at a time. */
function toControlValues(samples: Float64Array): Float64Array {
  for (let stride = 1; stride < samples.length; stride *= N) {
    for (let row = 0; row < N * N; row++) {
      const first = (row % stride) + (row - (row % stride)) * N;
      for (let i = 0; i < N; i++) line[i] = samples[first + i * stride];
      segment.toControlValues(line, lineControl);
      for (let i = 0; i < N; i++) samples[first + i * stride] = lineControl[i];
    }
  }
  return samples;
}

function allPositive(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!(values[i] > 0)) return false;
  return true;
}

/** Whether det J > 0 throughout: its control values bound it, and boxes where they leave doubt are cut in eight. */
function isUnfolded(x: Float64Array, collapses: Uint8Array): boolean {
  const open = [{ low: [0, 0, 0], size: 1 }];
  for (let boxes = 0; boxes < MOST_BOXES; boxes++) {
    const box = open.pop();
    if (!box) return true;
    const { low, size } = box;
    if (size < 1) part.moveTo(low.map((from) => evenPlaces(N, from, from + size)));
    const samples = (size < 1 ? part : whole).sample(x, collapses);
    if (!allPositive(samples)) return false;
    if (allPositive(toControlValues(samples))) continue;
    for (let octant = 0; octant < 8; octant++)
      open.push({ low: low.map((from, axis) => from + (bitOf(octant, axis) * size) / 2), size: size / 2 });
  }
  return false;
}

const ratioOf = (values: Iterable<number>): number =>
  Math.min(...values) / (Math.max(...Array.from(values, Math.abs)) || 1);

const defectFrom = (jr: number, unfolded: () => boolean, minJR: number): number =>
  !(jr > 0) ? Defect.inverted : !unfolded() ? Defect.foldedInside : jr < minJR ? Defect.lowRatio : Defect.none;

/** A patch given a thickness along `direction`. That solid is unfolded if no normal turns 90° from the direction. */
function extruded(patch: Float64Array, direction: Vec3): Float64Array {
  return new Float64Array(192).map((_, at) => {
    const slot = Math.floor(at / 3);
    const k = at % 3;
    const layer = indexAlong(slot, 2);
    const isPosition = (slot & 5) === 0;
    const rise = isPosition ? direction[k] : 0;
    return layer & 1 ? rise : patch[at % 48] + (layer >> 1) * rise;
  });
}

function normalAt(patch: Float64Array, xi: number[]): Vec3 {
  return cross(evaluate(patch, 0, xi, [1, 0]), evaluate(patch, 0, xi, [0, 1]));
}

/** The part of a patch over a square, as a patch. */
function subPatch(patch: Float64Array, [u, v]: number[], size: number): Float64Array {
  const slots = Array.from({ length: 16 }, (_, slot) => {
    const [i, j] = [slot & 3, slot >> 2];
    const xi = [u + size * (i >> 1), v + size * (j >> 1)];
    return scale(evaluate(patch, 0, xi, [i & 1, j & 1]), power(size, (i & 1) + (j & 1)));
  });
  return Float64Array.from(slots.flat());
}

/** A patch may bend far without folding, so it is judged in squares of down to this size. */
const SMALLEST_SQUARE = 1 / 8;

function isPatchUnfolded(patch: Float64Array, low: number[] = [0, 0], size: number = 1): boolean {
  const square = subPatch(patch, low, size);
  const normal = normalAt(square, [0.5, 0.5]);
  const slab = extruded(square, scale(normalize(normal), Math.sqrt(length(normal))));
  if (isUnfolded(slab, collapsesOf(slab))) return true;
  return (
    size > SMALLEST_SQUARE &&
    [0, 1, 2, 3].every((quarter) =>
      isPatchUnfolded(
        patch,
        low.map((from, axis) => from + (bitOf(quarter, axis) * size) / 2),
        size / 2,
      ),
    )
  );
}

/** A surface's det J is its area per unit of ξ. On a collapsed edge it is divided as a volume's is. */
function patchRatio(patch: Float64Array): number {
  const areas: Vec3[] = [0, 1, 2, 3].map(() => [0, 0, 0]);
  const size = Math.sqrt(length(normalAt(patch, [0.5, 0.5])));
  for (let k = 0; k < 3; k++) {
    const direction = [0, 0, 0].with(k, size) as Vec3;
    const slab = extruded(patch, direction);
    const components = corners.sample(slab, collapsesOf(slab));
    for (let corner = 0; corner < 4; corner++) areas[corner] = add(areas[corner], scale(direction, components[corner]));
  }
  return ratioOf(areas.map(length));
}

export function measureHermite(mesh: HermiteMesh, minJR: number = JR_LIMIT): HermiteQuality {
  const coefficients = coefficientsOf(mesh);
  const count = mesh.elementIds.length;
  const size = coefficients.length / count;
  const quality = { jr: new Float64Array(count), defect: new Uint8Array(count) };
  for (let e = 0; e < count; e++) {
    const x = coefficients.subarray(size * e, size * (e + 1));
    if (mesh.dimension === 2) {
      quality.jr[e] = patchRatio(x);
      quality.defect[e] = defectFrom(quality.jr[e], () => isPatchUnfolded(x), minJR);
      continue;
    }
    const collapses = collapsesOf(x);
    quality.jr[e] = ratioOf(corners.sample(x, collapses));
    quality.defect[e] = defectFrom(quality.jr[e], () => isUnfolded(x, collapses), minJR);
  }
  return quality;
}

export const isReady = ({ defect }: HermiteQuality): boolean => defect.every((value) => value === Defect.none);

/** Flags the volume elements whose det J is negative at every Gauss point: their ξ directions are left-handed. */
export function findLeftHanded(mesh: HermiteMesh): Uint8Array {
  const coefficients = coefficientsOf(mesh);
  return Uint8Array.from(mesh.elementIds, (_, e) => {
    if (mesh.dimension === 2) return 0;
    const x = coefficients.subarray(192 * e, 192 * (e + 1));
    return Number(inside.sample(x, collapsesOf(x)).every((determinant) => determinant < 0));
  });
}
