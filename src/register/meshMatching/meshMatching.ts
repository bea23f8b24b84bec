import type { Job, Progress } from "../../base/job.ts";
import { chain, scaling, transformPoints, translation } from "../../geometry/affine.ts";
import { boundingBox, gatherPoints } from "../../geometry/points.ts";
import { subtract } from "../../geometry/vec3.ts";
import { gridKey } from "../mmrep/bumps.ts";
import type { Registration } from "../scene/registration.ts";
import type { Scene } from "../scene/scene.ts";
import { applyWarp, type Warp } from "../warp/warp.ts";
import {
  applyPolynomial,
  forEachCorner,
  type OctreeField,
  octreeBasis,
  type PolynomialField,
  polynomialBasis,
} from "./fields.ts";
import { fitField, fitRigid } from "./marquardt.ts";

// Mesh-Matching as in Luboz, Payan, Couteau and Swider: a rigid motion, a global warp, an octree spline.
// Its correction of elements is in repair/correction.ts.

/** Holds the global warp's terms that the data leaves open, as partial data does. */
const GLOBAL_STIFFNESS = 1e-4;
/** A hat of depth d and height c has ∫|∇S|² in proportion to c² / 2ᵈ; this weighs that against the mean squared distance. */
const SPLINE_STIFFNESS = 2e-3;
/** The octree is not cut finer than this many mean edges, which is what the mesh can follow. */
const FINEST_CELL = 1.5;

/** The spline with the cells that hold any of `skin` cut once more, and the same displacement. */
function deepen(spline: OctreeField, skin: Float64Array, depth: number): OctreeField {
  const local = transformPoints(spline.toLocal, skin);
  const added = new Map<number, number[]>();
  for (let at = 0; at < local.length; at += 3)
    forEachCorner(local, at, depth, (i, j, k) => added.set(gridKey(i, j, k), [depth, i, j, k]));
  const corners = Int32Array.from([...spline.corners, ...[...added.values()].flat()]);
  const coefficients = new Float64Array((3 * corners.length) / 4);
  coefficients.set(spline.coefficients);
  return { ...spline, corners, coefficients };
}

export function* registerByMeshMatching(scene: Scene): Job<Registration> {
  const { atlas, frame } = scene;
  const progress = (warp: Warp, fraction: number): Progress => ({
    stage: "Warping",
    fraction,
    snapshot: () => ({ positions: applyWarp(warp, atlas.positions) }),
  });
  const rigid: Warp = [{ kind: "affine", matrix: fitRigid(scene) }];
  const placed = applyWarp(rigid, atlas.positions);
  yield progress(rigid, 0.05);

  const toLocal = chain(
    frame.toFrame,
    scaling(1 / frame.spread[0], 1 / frame.spread[1], 1 / Math.max(frame.spread[2], 0.2 * frame.spread[1])),
  );
  let global: PolynomialField = { toLocal, coefficients: new Float64Array() };
  for (const terms of [4, 10]) {
    const coefficients = new Float64Array(3 * terms);
    coefficients.set(global.coefficients);
    global = fitField(
      scene,
      placed,
      { toLocal, coefficients },
      polynomialBasis,
      (term) => GLOBAL_STIFFNESS * (term < 4 ? 1 : 30),
    );
    yield progress([...rigid, { kind: "polynomial", ...global }], terms / 50);
  }

  const bent = applyPolynomial(global, placed);
  const skin = gatherPoints(bent, scene.skinNodes);
  const { min, max } = boundingBox(transformPoints(frame.toFrame, skin));
  const side = 1.1 * Math.max(...subtract(max, min));
  const toCube = chain(
    frame.toFrame,
    scaling(1 / side),
    translation([0, 1, 2].map((k) => 0.5 - (min[k] + max[k]) / (2 * side)) as typeof min),
  );
  const deepest = Math.min(Math.max(Math.floor(Math.log2(side / (FINEST_CELL * scene.meanEdge))), 3), 7);
  let spline: OctreeField = { toLocal: toCube, corners: new Int32Array(), coefficients: new Float64Array() };
  let warp = rigid;
  for (let depth = 1; depth <= deepest; depth++) {
    const deeper = deepen(spline, skin, depth);
    spline = fitField(scene, bent, deeper, octreeBasis, (column) => SPLINE_STIFFNESS / 2 ** deeper.corners[4 * column]);
    warp = [...rigid, { kind: "polynomial", ...global }, { kind: "octree", ...spline }];
    yield progress(warp, 0.2 + (0.75 * depth) / deepest);
  }

  return { warp, positions: applyWarp(warp, atlas.positions) };
}
