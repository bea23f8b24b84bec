import { IDENTITY, transformPoints } from "../geometry/affine.ts";
import { solveDense } from "../geometry/dense.ts";
import { centroidOf, gatherPoints } from "../geometry/points.ts";
import { thinPlateSpline } from "../geometry/thinPlate.ts";
import type { TriangleTree } from "../geometry/triangleTree.ts";
import { add, cross, distance, dot, pointAt, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { boundaryFaces, faceCorners } from "../mesh/skin.ts";
import { placeSkin } from "../register/measure/gaps.ts";
import { sampleTarget, type Target } from "../register/scene/target.ts";
import { faceNormal, nodeNormals } from "./pillow.ts";
import { sceneOf } from "./settle.ts";
import type { Structure } from "./structure.ts";
import { subdivide } from "./subdivide.ts";

// The mapping of Natarajan's thesis, chapter III, on a structure that is already roughly in place.

const ICP_ROUNDS = 8;
const MOST_EXPANSIONS = 12;
const INWARD_STEPS = 8;

/** Pairs are made both ways, since an affine map could otherwise flatten the blocks onto one side of the surface. */
function affineIcp(structure: Structure, target: Target): Structure {
  const fine = subdivide(
    structure,
    Array.from(structure.types, (): Vec3 => [3, 3, 3]),
  );
  const scene = sceneOf(fine, target);
  const centre = centroidOf(fine.positions);
  let positions = fine.positions;
  scene.place(IDENTITY);
  for (let round = 0; round < ICP_ROUNDS; round++) {
    const pairs = scene.pair(positions, { count: 600, phase: round, nodeWeight: 1, sampleWeight: 1 }, scene.radius);
    const points = pairs.pointsAt(positions);
    const matrix = new Float64Array(16);
    const right = new Float64Array(12);
    for (let s = 0; s < pairs.count; s++) {
      const row = [...subtract(pointAt(points, s), centre), 1];
      for (let at = 0; at < 16; at++) matrix[at] += pairs.weights[s] * row[at >> 2] * row[at & 3];
      for (let at = 0; at < 12; at++)
        right[at] += pairs.weights[s] * row[Math.floor(at / 3)] * pairs.goals[3 * s + (at % 3)];
    }
    const columns = solveDense(matrix, right, 4);
    if (!columns) break;
    const affine = IDENTITY.map((_, at) => columns[3 * (at & 3) + (at >> 2)]);
    positions = transformPoints(
      affine,
      positions.map((value, at) => value - centre[at % 3]),
    );
  }
  return { ...structure, positions: positions.slice(0, structure.positions.length) };
}

/** Pushes each outer face out along its normal until no part of the surface is left outside it. In place. */
function expand(structure: Structure, target: Target): void {
  const { positions } = structure;
  const samples = sampleTarget(target, 2000).points;
  // A point once enclosed is done with. Faces that meet across a notch would otherwise push each other for ever.
  let outside = Array.from({ length: samples.length / 3 }, (_, i) => i);
  for (let round = 0; round < MOST_EXPANSIONS; round++) {
    const { skin, tree } = placeSkin(structure);
    const pushes = new Map<number, Vec3>();
    outside = outside.filter((i) => {
      const slot = skin.faceOf[tree.closest(samples, i)];
      const normal = faceNormal(structure, slot);
      const height = dot(subtract(pointAt(samples, i), pointAt(tree.found, 0)), normal);
      if (height > dot(pushes.get(slot) ?? [0, 0, 0], normal)) pushes.set(slot, scale(normal, height));
      return height > 0;
    });
    if (pushes.size === 0) return;
    // Up to four faces push each vertex, so each pushes by half.
    for (const [slot, push] of pushes) {
      for (const vertex of faceCorners(structure, slot))
        positions.set(add(pointAt(positions, vertex), scale(push, 0.5)), 3 * vertex);
    }
  }
}

/** The nearest point at which the line through `origin` meets the surface. */
function alongLine({ positions, triangles }: TriangleTree, origin: Vec3, direction: Vec3): Vec3 | undefined {
  let nearest = Infinity;
  for (let t = 0; t < triangles.length; t += 3) {
    const a = subtract(pointAt(positions, triangles[t]), origin);
    const b = subtract(pointAt(positions, triangles[t + 1]), origin);
    const c = subtract(pointAt(positions, triangles[t + 2]), origin);
    const wa = dot(direction, cross(b, c));
    const wb = dot(direction, cross(c, a));
    const wc = dot(direction, cross(a, b));
    if (wa * wb < 0 || wa * wc < 0 || wb * wc < 0) continue;
    const along = dot(a, cross(b, c)) / (wa + wb + wc);
    if (Math.abs(along) < Math.abs(nearest)) nearest = along;
  }
  return nearest === Infinity ? undefined : add(origin, scale(direction, nearest));
}

/** xᵢ = xᵢ₋₁ + (i / N)(y − xᵢ₋₁), with y where the vertex's normal meets the surface. In place. */
function moveInwards(structure: Structure, { tree }: Target): void {
  const { positions } = structure;
  for (let step = 1; step <= INWARD_STEPS; step++) {
    for (const [vertex, normal] of nodeNormals(structure, boundaryFaces(structure))) {
      const point = pointAt(positions, vertex);
      tree.closest(positions, vertex);
      const closest = pointAt(tree.found, 0);
      const hit = alongLine(tree, point, normal);
      // A normal that misses, or meets some far part of the bone, gives way to the closest point.
      const goal = hit && distance(hit, point) < 2 * distance(closest, point) ? hit : closest;
      positions.set(add(point, scale(subtract(goal, point), step / INWARD_STEPS)), 3 * vertex);
    }
  }
}

export function mapAsThesis(placed: Structure, target: Target): Structure {
  const aligned = affineIcp(placed, target);
  const mapped = { ...aligned, positions: aligned.positions.slice() };
  expand(mapped, target);
  moveInwards(mapped, target);
  const outer = placeSkin(mapped).skin.nodes;
  const positions = thinPlateSpline(
    gatherPoints(aligned.positions, outer),
    gatherPoints(mapped.positions, outer),
    aligned.positions,
  );
  return { ...mapped, positions: positions ?? mapped.positions };
}
