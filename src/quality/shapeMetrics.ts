import { distanceBetween } from "../geometry/points.ts";
import { add, cross, dot, length, normalize, pointAt, subtract, type Vec3 } from "../geometry/vec3.ts";
import type { ElementType } from "../mesh/elementTypes.ts";
import { frameDeterminant } from "../mesh/winding.ts";
import { jacobianTableOf, MOST_SAMPLES } from "./jacobians.ts";

// Measures of one element's shape. `x` holds its nodes, 3 per node. All but the volume look at corners only.

/** Stands for a ratio over zero, so that reports stay valid JSON. */
const HUGE = 1e30;

const ratio = (over: number, under: number): number => (under > 0 ? Math.min(over / under, HUGE) : HUGE);
const edgeLengths = (type: ElementType, x: Float64Array): number[] =>
  type.edges.map(([a, b]) => distanceBetween(x, a, x, b));
const span = (x: Float64Array, from: number, to: number): Vec3 => subtract(pointAt(x, to), pointAt(x, from));

/** Longest edge over shortest: Verdict's edge ratio, and what Abaqus calls aspect ratio. */
export function edgeRatio(type: ElementType, x: Float64Array): number {
  const lengths = edgeLengths(type, x);
  return ratio(Math.max(...lengths), Math.min(...lengths));
}

/**
 * As Verdict has it: for a tet, the longest edge over 2√6 inradii; for a hexahedron, the longest principal axis
 * over the shortest. It defines none for wedges and pyramids, which get their edge ratio.
 */
export function aspectRatio(type: ElementType, x: Float64Array): number {
  if (type.faces.every((face) => face.length === 3)) {
    const twiceArea = type.faces.reduce((sum, [a, b, c]) => sum + length(cross(span(x, a, b), span(x, a, c))), 0);
    return ratio(
      (Math.max(...edgeLengths(type, x)) * twiceArea * Math.sqrt(6)) / 12,
      Math.abs(frameDeterminant(x, 0, 1, 2, 3)),
    );
  }
  if (type.faces.some((face) => face.length === 3)) return edgeRatio(type, x);
  const corners = type.reference.slice(0, type.cornerCount);
  const axes = [0, 1, 2].map((axis) =>
    length(corners.reduce((sum: Vec3, at, corner) => (at[axis] ? add : subtract)(sum, pointAt(x, corner)), [0, 0, 0])),
  );
  return ratio(Math.max(...axes), Math.min(...axes));
}

/** As ANSYS has it: on the worst quadrilateral face, the corners' difference in height over the root of its projected area. */
export function warpingFactor(type: ElementType, x: Float64Array): number {
  let worst = 0;
  for (const [a, b, c, d] of type.faces.filter((face) => face.length === 4)) {
    const normal = cross(span(x, a, c), span(x, b, d));
    worst = Math.max(worst, ratio(Math.abs(dot(span(x, a, b), normalize(normal))), Math.sqrt(length(normal) / 2)));
  }
  return worst;
}

/** At every corner of every face, in degrees; over 180 where a quadrilateral is concave. */
export function faceAngles(type: ElementType, x: Float64Array): number[] {
  return type.faces.flatMap((face) => {
    const normal = cross(span(x, face[0], face[2]), span(x, face[1], face[3 % face.length]));
    return face.map((corner, k) => {
      const ahead = span(x, corner, face[(k + 1) % face.length]);
      const behind = span(x, corner, face.at(k - 1) as number);
      const turn = cross(ahead, behind);
      const degrees = (Math.atan2(length(turn), dot(ahead, behind)) * 180) / Math.PI;
      return face.length === 4 && dot(turn, normal) < 0 ? 360 - degrees : degrees;
    });
  });
}

const samples = new Float64Array(MOST_SAMPLES);
const control = new Float64Array(MOST_SAMPLES);

/** ∫ det J, exactly: every Bernstein polynomial of a degree has the same integral. */
export function elementVolume(type: ElementType, x: Float64Array): number {
  const { domain, samples: probes } = jacobianTableOf(type);
  const { collapsesAlong, jacobianDomain } = type;
  probes.evaluate(x, samples);
  domain.toControlValues(samples, control);
  let sum = 0;
  for (let i = 0; i < domain.size; i++) {
    // A pyramid's det J is held without its factor s², under which the k-th of degree n integrates to this much more.
    const n = collapsesAlong === undefined ? 0 : jacobianDomain[collapsesAlong][1];
    const k = n * domain.points[i][collapsesAlong ?? 0];
    sum += control[i] * (collapsesAlong === undefined ? 1 : ((k + 1) * (k + 2)) / ((n + 2) * (n + 3)));
  }
  return jacobianDomain.reduce((volume, [dimension]) => volume / [1, 1, 2, 6][dimension], sum / domain.size);
}
