import {
  type Affine,
  chain,
  fitSimilarity,
  rotation,
  scaling,
  transformPoints,
  translation,
} from "../../geometry/affine.ts";
import { diagonalOf } from "../../geometry/points.ts";
import { cubeRoot, power } from "../../geometry/portable.ts";
import { length, pointAt, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { addScaled } from "../../geometry/vectors.ts";
import { indicesWhere } from "../../mesh/mesh.ts";
import { slotWeights, VALUE } from "../basis.ts";
import { rmsBetween } from "../fit/projection.ts";
import { addToParameters, coefficientsOf, transformHermite } from "../hermiteMesh.ts";
import { addOuterProduct, addQuadratic, profileOf, Skyline, slotsOfElement } from "../skyline.ts";
import { sobolevMatrix, VOLUME_TERMS } from "../sobolev.ts";
import { type Host, locate, movePoints } from "./host.ts";

/** By the order of the derivative. Stretching is cheap, since bodies differ in proportion; bending is not. */
const WEIGHT_OF_ORDER = [0, 0.05, 1, 1];

/** γ₁ to γ₁₀ that treat all directions of space alike, though the host's elements are not cubes. */
export function evenWeights({ toGrid }: Host, smoothing: number = 1): number[] {
  const perLength = [0, 4, 8].map((row) => length(toGrid.slice(row, row + 3) as Vec3));
  const mean = cubeRoot(perLength[0] * perLength[1] * perLength[2]);
  return VOLUME_TERMS.map((orders) =>
    orders.reduce(
      (weight, order, axis) => weight * power(perLength[axis] / mean, 2 * order),
      smoothing * WEIGHT_OF_ORDER[orders[0] + orders[1] + orders[2]],
    ),
  );
}

function smoothingSystem({ mesh }: Host, stiffness: Float64Array): Skyline {
  const system = new Skyline(profileOf(mesh));
  for (const e of mesh.elementIds.keys()) system.add(mesh, slotsOfElement(e), stiffness);
  return system;
}

/** The host displaced by the solution of `system` under `forces`, which are given by coefficient. */
function displaced(host: Host, system: Skyline, forces: Float64Array, held?: Iterable<number>): Host {
  const values = new Float64Array(host.mesh.values.length);
  addToParameters(host.mesh, forces, values);
  system.factorize(held);
  system.solve(values, values);
  addScaled(values, values, 1, host.mesh.values);
  return { ...host, mesh: { ...host.mesh, values } };
}

/**
 * Minimises Σ |f(fromᵢ) − toᵢ|² + Σ γ ∫ |∂u|² dξ, where u is the displacement from the host as it is given.
 * `from` lie in space at rest; both have 3 per landmark.
 */
export function fitHost(host: Host, from: Float64Array, to: Float64Array, sobolev: readonly number[]): Host {
  const system = smoothingSystem(host, sobolevMatrix(VOLUME_TERMS, sobolev));
  const now = movePoints(host, from);
  const forces = new Float64Array(192 * host.mesh.elementIds.length);
  const weights = new Float64Array(64);
  const block = new Float64Array(64 * 64);
  for (let i = 0; 3 * i < from.length; i++) {
    const { element, xi } = locate(host, pointAt(from, i));
    addOuterProduct(block.fill(0), slotWeights(xi, VALUE, weights), 1);
    system.add(host.mesh, slotsOfElement(element), block);
    const gap = subtract(pointAt(to, i), pointAt(now, i));
    for (let at = 0; at < 192; at++) forces[192 * element + at] += weights[Math.floor(at / 3)] * gap[at % 3];
  }
  return displaced(host, system, forces);
}

/** A mirror image must fit this much better, since landmarks near a plane fit both ways. */
const MIRROR_GAIN = 0.7;

/** The similarity that best takes `from` to `to`. It mirrors if they are of the other side of the body. */
export function landmarkPose(from: Float64Array, to: Float64Array): Affine {
  const [direct, mirrored] = [scaling(1), scaling(-1, 1, 1)].map((first) => {
    const pose = chain(first, fitSimilarity(transformPoints(first, from), to));
    return { pose, rms: rmsBetween(transformPoints(pose, from), to) };
  });
  return mirrored.rms + 1e-9 * diagonalOf(to) < MIRROR_GAIN * direct.rms ? mirrored.pose : direct.pose;
}

/** Right-handed about the line through `pivot` along `axis`. */
export const turnAbout = (pivot: Vec3, axis: Vec3, degrees: number): Affine =>
  chain(translation(scale(pivot, -1)), rotation(axis, (degrees * Math.PI) / 180), translation(pivot));

/**
 * Moves the `selected` nodes rigidly, derivatives and all, and leaves the `fixed` ones. Any others follow, with the
 * least Sobolev energy.
 */
export function manipulateHost(
  host: Host,
  selected: readonly number[],
  fixed: readonly number[],
  motion: Affine,
): Host {
  const mesh = transformHermite(host.mesh, motion, (node) => selected.includes(node));
  const held = indicesWhere(mesh.parameterNode.map((node) => Number(selected.includes(node) || fixed.includes(node))));
  if (held.length === mesh.parameterNode.length) return { ...host, mesh };
  const stiffness = sobolevMatrix(VOLUME_TERMS, evenWeights(host));
  const moved = coefficientsOf(mesh);
  addScaled(moved, moved, -1, coefficientsOf(host.mesh));
  const forces = new Float64Array(moved.length);
  // The gradient of −½ uᵀ K u.
  for (const e of mesh.elementIds.keys()) addQuadratic(stiffness, slotsOfElement(e), moved, -0.5, forces);
  return displaced({ ...host, mesh }, smoothingSystem(host, stiffness), forces, held);
}
