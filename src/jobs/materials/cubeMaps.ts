// Every element type is the image of the unit cube under a polynomial of degree at most 2 in each of u, v and w, once
// its triangles are taken for squares with one side collapsed (Duffy 1982). So one rule of integration serves them all.
import type { ElementType } from "../../mesh/elementTypes.ts";
import { shapeValues } from "../../mesh/shapeFunctions.ts";

export interface CubeMap {
  /** Entry n adds `weights[n]` × node `nodes[n]` to the coefficient `terms[n]`, where 9a + 3b + c is that of uᶜvᵇwᵃ. */
  terms: Uint8Array;
  nodes: Uint8Array;
  weights: Float64Array;
  /** The node at each corner of the cube, u fastest. */
  corners: Uint8Array;
}

/** The type's own parameters at a point of the cube. Each factor of its domain is a line, a triangle or a tetrahedron. */
function parametersAt({ jacobianDomain }: ElementType, at: number[]): number[] {
  const parameters = [...at];
  const [[dimension]] = jacobianDomain;
  for (let axis = 0; axis < dimension; axis++)
    for (let later = axis + 1; later < dimension; later++) parameters[axis] *= 1 - at[later];
  return parameters;
}

/** Row p gives the coefficient of tᵖ from the values at t = 0, ½ and 1. */
const TO_POWERS = [
  [1, 0, 0],
  [-3, 4, -1],
  [2, -4, 2],
];

const digitsOf = (index: number): number[] => [index % 3, Math.floor(index / 3) % 3, Math.floor(index / 9)];

const known: CubeMap[] = [];

export function cubeMapOf(type: ElementType): CubeMap {
  if (known[type.code]) return known[type.code];
  const lattice = Array.from({ length: 27 }, (_, point) =>
    shapeValues(
      type,
      parametersAt(
        type,
        digitsOf(point).map((digit) => digit / 2),
      ),
    ),
  );
  const entries = lattice.flatMap((_, term) =>
    Array.from({ length: type.nodeCount }, (_, node) => {
      const share = (point: number): number =>
        digitsOf(term).reduce((product, power, axis) => product * TO_POWERS[power][digitsOf(point)[axis]], 1);
      return { term, node, weight: lattice.reduce((sum, values, point) => sum + share(point) * values[node], 0) };
    }).filter(({ weight }) => Math.abs(weight) > 1e-9),
  );
  known[type.code] = {
    terms: Uint8Array.from(entries, ({ term }) => term),
    nodes: Uint8Array.from(entries, ({ node }) => node),
    weights: Float64Array.from(entries, ({ weight }) => weight),
    corners: Uint8Array.from([0, 2, 6, 8, 18, 20, 24, 26], (point) => lattice[point].findIndex((value) => value > 0.5)),
  };
  return known[type.code];
}
