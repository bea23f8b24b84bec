import { kernels } from "../base/kernels.ts";
import { cellsOf } from "../mesh/cells.ts";
import { ELEMENT_TYPES, type ElementType, MOST_NODES } from "../mesh/elementTypes.ts";
import { elementCountOf, type Mesh, typeOf } from "../mesh/mesh.ts";
import { loadElement } from "../mesh/winding.ts";
import { isValid, jacobianRatio, scaledJacobian } from "./elementQuality.ts";
import { type JrHistogram, jrHistogram } from "./histogram.ts";

/** ANSYS warns above a ratio of 30, which it states as highest over lowest. */
export const JR_LIMIT = 1 / 30;

/** A linear tet's JR is 1 however flat it is. Under this scaled Jacobian an element has no volume to speak of. */
export const FLAT_LIMIT = 1e-4;

/** Why an element is not ready, from best to worst. */
export const Defect = { none: 0, lowRatio: 1, flat: 2, foldedInside: 3, inverted: 4 } as const;

export const DEFECT_WORDS: readonly string[] = ["ready", "JR under the limit", "flat", "folded inside", "inverted"];

/** One value per element. */
export interface MeshQuality {
  jr: Float64Array;
  scaledJacobian: Float64Array;
  /** Values of `Defect`. */
  defect: Uint8Array;
}

export interface QualitySummary {
  /** det J > 0 throughout every element, every JR at or above the limit, and no element flat. */
  ready: boolean;
  /** The sum of the next four, among which each element counts once. */
  notReady: number;
  inverted: number;
  foldedInside: number;
  flat: number;
  lowRatio: number;
  minJR: number;
  meanJR: number;
  minScaledJacobian: number;
  meanScaledJacobian: number;
  histogram: JrHistogram;
}

/** `x` holds the element's nodes; `jr` and `scaled` are its measures. */
export function defectOf(type: ElementType, x: Float64Array, jr: number, scaled: number, minJR: number): number {
  if (!(jr > 0)) return Defect.inverted;
  if (!isValid(type, x)) return Defect.foldedInside;
  // A curved element may be sound even though the straight one through its corners is inverted.
  if (Math.abs(scaled) < FLAT_LIMIT) return Defect.flat;
  return jr < minJR ? Defect.lowRatio : Defect.none;
}

/** JR alone, which is cheap enough for every frame of an animation. */
export function jacobianRatios(mesh: Mesh): Float64Array {
  const ratios = kernels.jacobianRatios(cellsOf(mesh), mesh.positions);
  const x = new Float64Array(3 * MOST_NODES);
  for (let e = 0; e < ratios.length; e++) {
    if (!Number.isNaN(ratios[e])) continue;
    loadElement(mesh, e, x);
    ratios[e] = jacobianRatio(typeOf(mesh, e), x);
  }
  return ratios;
}

/** Brings `quality` up to date for `elements`. */
export function updateQuality(mesh: Mesh, quality: MeshQuality, minJR: number, elements: ArrayLike<number>): void {
  const x = new Float64Array(3 * MOST_NODES);
  for (let i = 0; i < elements.length; i++) {
    const e = elements[i];
    const type = typeOf(mesh, e);
    loadElement(mesh, e, x);
    quality.jr[e] = jacobianRatio(type, x);
    quality.scaledJacobian[e] = scaledJacobian(type, x);
    quality.defect[e] = defectOf(type, x, quality.jr[e], quality.scaledJacobian[e], minJR);
  }
}

const REGULAR_SCALES = Float64Array.from(ELEMENT_TYPES, (type) => type.regularScale);

export function measureQuality(mesh: Mesh, minJR: number = JR_LIMIT): MeshQuality {
  const count = elementCountOf(mesh);
  const quality = {
    jr: new Float64Array(count),
    scaledJacobian: new Float64Array(count),
    defect: new Uint8Array(count),
  };
  const { jr, scaledJacobian: scaled } = quality;
  const others = kernels.measurePlainElements(
    cellsOf(mesh),
    mesh.positions,
    REGULAR_SCALES,
    Math.max(minJR, 0),
    FLAT_LIMIT,
    jr,
    scaled,
  );
  updateQuality(mesh, quality, minJR, others);
  return quality;
}

export function summarizeQuality({ jr, scaledJacobian: scaled, defect }: MeshQuality): QualitySummary {
  const counts = new Uint32Array(DEFECT_WORDS.length);
  let minJR = Infinity;
  let minScaledJacobian = Infinity;
  let sumJR = 0;
  let sumScaled = 0;
  for (let e = 0; e < jr.length; e++) {
    counts[defect[e]]++;
    minJR = Math.min(minJR, jr[e]);
    minScaledJacobian = Math.min(minScaledJacobian, scaled[e]);
    sumJR += jr[e];
    sumScaled += scaled[e];
  }
  const notReady = jr.length - counts[Defect.none];
  return {
    ready: notReady === 0,
    notReady,
    inverted: counts[Defect.inverted],
    foldedInside: counts[Defect.foldedInside],
    flat: counts[Defect.flat],
    lowRatio: counts[Defect.lowRatio],
    minJR,
    meanJR: sumJR / jr.length,
    minScaledJacobian,
    meanScaledJacobian: sumScaled / jr.length,
    histogram: jrHistogram(jr),
  };
}
