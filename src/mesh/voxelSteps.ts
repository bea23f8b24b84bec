import { distanceBetween } from "../geometry/points.ts";
import { measureTriangles } from "../geometry/triangles.ts";
import { dot, pointAt, subtract, type Vec3 } from "../geometry/vec3.ts";
import type { CleanSurface } from "./cleanSurface.ts";
import { nextHalfEdge, twinHalfEdges } from "./surfaceTopology.ts";
import { taubinSmooth } from "./taubin.ts";

const PROBES = 300;
/** Marching cubes on a mask gives 26 normals and a few rare ones; anatomy gives nearly as many as are probed. */
const MOST_DIRECTIONS = 60;
/** A machined part has few normals too, but fewer than this share of its edges are hollow creases. */
const LEAST_HOLLOW_SHARE = 0.02;
const FEWEST_TRIANGLES = 2000;

function hasFewNormals({ measures: { normals, areas } }: CleanSurface): boolean {
  const directions: Vec3[] = [];
  for (let probe = 0; probe < PROBES && directions.length <= MOST_DIRECTIONS; probe++) {
    const normal = pointAt(normals, Math.floor((probe * areas.length) / PROBES));
    if (directions.every((known) => dot(known, normal) < 0.9999)) directions.push(normal);
  }
  return directions.length <= MOST_DIRECTIONS;
}

function hasHollowCreases({ positions, triangles, measures: { normals } }: CleanSurface): boolean {
  const twins = twinHalfEdges(triangles, positions.length / 3);
  let hollow = 0;
  twins.forEach((twin, half) => {
    const normal = pointAt(normals, Math.floor(half / 3));
    if (twin < 0 || dot(normal, pointAt(normals, Math.floor(twin / 3))) > 0.9) return;
    const across = subtract(
      pointAt(positions, triangles[nextHalfEdge(nextHalfEdge(twin))]),
      pointAt(positions, triangles[half]),
    );
    if (dot(across, normal) > 0) hollow++;
  });
  return hollow > LEAST_HOLLOW_SHARE * twins.length;
}

/** The surface smoothed if it is an unsmoothed segmentation, in whatever pose; otherwise as it is. */
export function withoutVoxelSteps(surface: CleanSurface): CleanSurface {
  const { name, triangles, border, notes } = surface;
  if (triangles.length < 3 * FEWEST_TRIANGLES || !hasFewNormals(surface) || !hasHollowCreases(surface)) return surface;
  const edges = new Float64Array(PROBES).map((_, probe) => {
    const half = Math.floor((probe * triangles.length) / PROBES);
    return distanceBetween(surface.positions, triangles[half], surface.positions, triangles[nextHalfEdge(half)]);
  });
  // The longer edges are about a voxel, and the true surface is within half of one.
  const positions = taubinSmooth(surface.positions, triangles, edges.sort()[0.8 * PROBES] / 2, border);
  const note = `Smoothed the voxel steps of ${name}; distances are to the smoothed surface.`;
  return { ...surface, positions, measures: measureTriangles(positions, triangles), notes: [...notes, note] };
}
