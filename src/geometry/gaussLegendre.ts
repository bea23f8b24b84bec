import { cosineAndSine } from "./portable.ts";

/** Points from 0 to 1, and weights that sum to 1. */
export interface GaussRule {
  points: Float64Array;
  weights: Float64Array;
}

const rules: GaussRule[] = [];

/** Newton's method has full precision after this many steps from the usual first guess. */
const NEWTON_STEPS = 6;

/** The rule of `count` points, which is exact up to degree 2 × `count` − 1. They are the roots of Legendre's polynomial. */
export function gaussLegendre(count: number): GaussRule {
  if (rules[count]) return rules[count];
  const rule = { points: new Float64Array(count), weights: new Float64Array(count) };
  for (let i = 0; i < count; i++) {
    let [x] = cosineAndSine((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      let lower = 1;
      let value = x;
      for (let n = 2; n <= count; n++) [lower, value] = [value, ((2 * n - 1) * x * value - (n - 1) * lower) / n];
      slope = (count * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    rule.points[i] = (1 - x) / 2;
    rule.weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
  rules[count] = rule;
  return rule;
}
