import { distanceBetween } from "../../../geometry/points.ts";
import { seededRandom } from "../../../geometry/random.ts";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { ELEMENT } from "../../../mesh/elementTypes.ts";
import { type Mesh, uniformMesh } from "../../../mesh/mesh.ts";
import { shapeValues } from "../../../mesh/shapeFunctions.ts";
import { isValid, jacobianRatio } from "../../../quality/elementQuality.ts";
import { JacobianProbes } from "../../../quality/jacobians.ts";
import { JR_LIMIT } from "../../../quality/meshQuality.ts";

const HEX = ELEMENT.hex8;
/** Cells along each edge of the grid that shows det J inside the element. */
const CELLS = 10;
const SIDE = CELLS + 1;

const indexAt = (x: number, y: number, z: number): number => x + SIDE * (y + SIDE * z);
const placeOf = (i: number, side: number): Vec3 => [i % side, Math.floor(i / side) % side, Math.floor(i / side / side)];

const POINTS = Array.from({ length: SIDE ** 3 }, (_, i) => placeOf(i, SIDE).map((k) => k / CELLS));
const SHAPES = POINTS.map((at) => shapeValues(HEX, at));
const PROBES = new JacobianProbes(HEX, POINTS);

export const CUBE: Float64Array = Float64Array.from(HEX.reference.flat());

/** The unit cube, cut into small cells. */
export const GRID: Mesh = uniformMesh(
  "Grid",
  HEX,
  Float64Array.from(POINTS.flat()),
  Uint32Array.from({ length: 8 * CELLS ** 3 }, (_, i) => {
    const cell = placeOf(i >> 3, CELLS);
    const corner = HEX.reference[i & 7];
    return indexAt(cell[0] + corner[0], cell[1] + corner[1], cell[2] + corner[2]);
  }),
);

/** Where the nodes of `GRID` go in the element with these corners. */
export const gridPositions = (corners: Float64Array): Float64Array =>
  GRID.positions.map((_, i) =>
    SHAPES[Math.floor(i / 3)].reduce((sum, weight, k) => sum + weight * corners[3 * k + (i % 3)], 0),
  );

/** det J at the nodes of `GRID`. */
export function gridJacobians(corners: Float64Array): Float64Array {
  const values = new Float64Array(PROBES.count);
  PROBES.evaluate(corners, values);
  return values;
}

const TRIALS = 120_000;
/** The lowest det J over the highest, in a fold that can be seen. */
const PLAIN_FOLD = -0.04;

/** Searches random elements that pass at every corner but fold inside, for the fold that is easiest to see. */
export function hiddenFold(): Float64Array {
  const random = seededRandom(3);
  let best = { corners: CUBE, clearance: 0 };
  for (let trial = 0; trial < TRIALS; trial++) {
    const corners = CUBE.map((value) => value + 1.4 * (random() - 0.5));
    if (jacobianRatio(HEX, corners) < JR_LIMIT || isValid(HEX, corners)) continue;
    const jacobians = gridJacobians(corners);
    // Large, and with no short edge.
    const clearance =
      jacobians.reduce((sum, value) => sum + value) *
      Math.min(...HEX.edges.map(([a, b]) => distanceBetween(corners, a, corners, b)));
    const isPlain = Math.min(...jacobians) < PLAIN_FOLD * Math.max(...jacobians);
    if (isPlain && clearance > best.clearance) best = { corners, clearance };
  }
  return best.corners;
}
