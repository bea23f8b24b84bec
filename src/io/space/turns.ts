// Linear maps, held as affine ones without a shift.
import { type Affine, chain, determinant, scaleOf, scaling, transformPoint } from "../../geometry/affine.ts";
import { cosineAndSine } from "../../geometry/portable.ts";
import { AXES, add, cross, dot, normalize, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";

export const DEGREE: number = Math.PI / 180;

/** A turn under this many radians changes no solver's answer by more than its own error. */
export const NO_TURN = 1e-3;

/** Directions that turn by less than this, 2° in radians, still hold where they cannot be turned. */
export const SLIGHT_TURN = 0.035;

export const linearPart = (m: Affine): Affine => m.map((value, at) => (at % 4 === 3 ? 0 : value));
export const axesOf = (m: Affine): Vec3[] => [0, 1, 2].map((j) => [m[j], m[4 + j], m[8 + j]]);
export const originOf = (m: Affine): Vec3 => [m[3], m[7], m[11]];

export const fromAxes = ([x, y, z]: Vec3[], origin: Vec3 = [0, 0, 0]): Affine =>
  [0, 1, 2].flatMap((row) => [x[row], y[row], z[row], origin[row]]);

export const applyLinear = (m: Affine, v: Vec3): Vec3 => subtract(transformPoint(m, v), originOf(m));

/** M⁻ᵀ, which carries the normals of planes. */
export function normalMap(m: Affine): Affine {
  const [x, y, z] = axesOf(m);
  const volume = determinant(m);
  return fromAxes([cross(y, z), cross(z, x), cross(x, y)].map((column) => scale(column, 1 / volume)));
}

/** R of the polar decomposition M = R U, by R ← (R + R⁻ᵀ) / 2 (Higham 1986). It mirrors if M does. */
export function turnOf(m: Affine): Affine {
  let turn = linearPart(chain(m, scaling(1 / scaleOf(m))));
  for (let step = 0, change = 1; step < 40 && change > 1e-14; step++) {
    const inverse = normalMap(turn);
    change = Math.max(...turn.map((value, at) => Math.abs(value - inverse[at])));
    turn = turn.map((value, at) => (value + inverse[at]) / 2);
  }
  return turn;
}

/** Of the angle between two turns: the trace of AᵀB is 1 + 2 cos θ. */
export const cosineBetween = (a: Affine, b: Affine): number =>
  (a.reduce((sum, value, at) => (at % 4 === 3 ? sum : sum + value * b[at]), 0) - 1) / 2;

/** The unit vector that is `v` less its parts along the unit vectors `others`. */
export const squareTo = (v: Vec3, ...others: Vec3[]): Vec3 =>
  normalize(others.reduce((rest, other) => add(rest, scale(other, -dot(rest, other))), v));

/** For each axis, the axis that a turn lays it along and the sign; undefined if one ends up askew. */
export function axisSwaps(turn: Affine, slack: number = NO_TURN): { axis: number; sign: number }[] | undefined {
  const swaps = axesOf(turn).map((image) => {
    const axis = AXES.findIndex((_, k) => image.every((value, j) => j === k || Math.abs(value) < slack));
    return { axis, sign: Math.sign(image[axis]) };
  });
  return swaps.every(({ axis }) => axis >= 0) ? swaps : undefined;
}

/** The sign of each axis under a turn that keeps all three on their own lines; undefined for any other. */
export function axisSigns(turn: Affine): number[] | undefined {
  const swaps = axisSwaps(turn);
  return swaps?.every(({ axis }, k) => axis === k) ? swaps.map(({ sign }) => sign) : undefined;
}

/** In degrees, from −180 to 180, by Newton's method from the nearest quarter turn, so that every platform agrees. */
export function angleOf(x: number, y: number): number {
  if (x === 0 && y === 0) return 0;
  let angle = Math.abs(x) >= Math.abs(y) ? (x > 0 ? 0 : y < 0 ? -Math.PI : Math.PI) : (Math.sign(y) * Math.PI) / 2;
  for (let step = 0; step < 6; step++) {
    const [cosine, sine] = cosineAndSine(angle);
    angle += (y * cosine - x * sine) / (x * cosine + y * sine);
  }
  return Math.round((1e10 * angle) / DEGREE) / 1e10;
}
