import type { Job } from "../../base/job.ts";
import { type Affine, chain, invertAffine, transformPoints, translation } from "../../geometry/affine.ts";
import { boundingBox, gatherPoints } from "../../geometry/points.ts";
import { TriangleTree } from "../../geometry/triangleTree.ts";
import { scale, subtract } from "../../geometry/vec3.ts";
import { skinPositions } from "../../mesh/skin.ts";
import type { Registration, RegistrationOptions } from "../scene/registration.ts";
import type { Scene } from "../scene/scene.ts";
import { sampleTarget } from "../scene/target.ts";
import { applyWarp, type Warp } from "../warp/warp.ts";
import { applyBumps } from "./bumps.ts";
import { DistanceMap } from "./distanceMap.ts";
import { ElasticProbes } from "./elasticProbes.ts";
import { GridLevel, type Source } from "./gridLevel.ts";

// The elastic registration of Bucki, Lobos and Payan 2010, section 2.

const PATIENT_POINTS = 12_000;
/** The grid's box is the source's, a tenth larger. */
const MARGIN = 0.1;
/** A cell's face holds about this many source points: enough to steer a node, and a coarse level need not move them all. */
const POINTS_PER_CELL = 40;
/** Refinement stops at cells this many times the source points' spacing, under which a bump would fit single points. */
const FINEST_CELL = 1.5;

/** Per label: the source's points, and the destination, both in the grid's frame. */
function sidesOf(
  scene: Scene,
  toGrid: Affine,
  patientToGrid: Affine,
  patientMoves: boolean,
): [Float64Array, DistanceMap][] {
  return scene.matches.map(({ skin, skinBorder, target }) => {
    const atlas = transformPoints(toGrid, skinPositions(skin, scene.atlas.positions));
    if (patientMoves) {
      const points = transformPoints(patientToGrid, sampleTarget(target, PATIENT_POINTS).points);
      return [points, new DistanceMap(new TriangleTree(atlas, skin.triangles), skinBorder)];
    }
    const patient = new TriangleTree(transformPoints(patientToGrid, target.tree.positions), target.tree.triangles);
    return [atlas, new DistanceMap(patient, target.border)];
  });
}

export function* registerByMmrep(
  scene: Scene,
  alignment: Affine,
  { direction }: RegistrationOptions,
): Job<Registration> {
  const { atlas, matches, frame } = scene;
  // Whichever shape has less in it must be the source, as every source point has to find a counterpart.
  const patientMoves = direction ? direction === "patient-to-atlas" : !matches.some(({ coverage }) => coverage.beyond);
  const { min, max } = boundingBox(transformPoints(frame.toFrame, gatherPoints(atlas.positions, scene.skinNodes)));
  const side = Math.max(...subtract(max, min));
  const toGrid = chain(
    frame.toFrame,
    translation(scale(min.map((low) => low - (MARGIN / 2) * side) as typeof min, -1)),
  );
  const sides = sidesOf(scene, toGrid, chain(invertAffine(alignment), toGrid), patientMoves);
  const original = Float64Array.from(sides.flatMap(([points]) => [...points]));
  const maps = sides.flatMap(([points, map]) => new Array<DistanceMap>(points.length / 3).fill(map));
  const spacing = Math.sqrt(scene.area / maps.length);
  const levels = Math.max(1, Math.floor(Math.log2(((1 + MARGIN) * side) / (FINEST_CELL * spacing))) + 1);

  const probes = new ElasticProbes(original);
  const found: number[] = [];
  const warpSoFar = (): Warp => [
    { kind: "affine", matrix: toGrid },
    { kind: "bumps", bumps: Float64Array.from(found), inverse: patientMoves },
    { kind: "affine", matrix: invertAffine(toGrid) },
  ];
  let points: Float64Array = original;
  for (let level = 0; level < levels; level++) {
    const cell = ((1 + MARGIN) * side) / 2 ** level;
    const stride = Math.max(
      1,
      Math.min(Math.floor((cell / spacing) ** 2 / POINTS_PER_CELL), Math.floor(maps.length / 600)),
    );
    const source: Source = { points: points.slice(), maps };
    const first = found.length;
    new GridLevel(source, probes, cell, stride).exhaust(found);
    points = applyBumps(Float64Array.from(found.slice(first)), points);
    yield {
      stage: "Warping",
      fraction: ((level + 1) / levels) ** 2,
      snapshot: () => ({ positions: applyWarp(warpSoFar(), atlas.positions) }),
    };
  }
  const warp = warpSoFar();
  return { warp, positions: applyWarp(warp, atlas.positions) };
}
