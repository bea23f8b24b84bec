import { loadLandmarks, loadMesh, loadSurface } from "../../src/cli/files.ts";
import { boundingBox, distanceBetween } from "../../src/geometry/points.ts";
import type { MorphResult } from "../../src/jobs/morph/result.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { skinOf } from "../../src/mesh/skin.ts";
import type { Landmarks, Surface } from "../../src/mesh/surface.ts";
import { filterTriangles } from "../../src/mesh/surfaceTopology.ts";
import { mirroredMesh } from "../../src/mesh/winding.ts";
import { snapToTarget } from "../../src/register/measure/gaps.ts";
import { prepareTarget } from "../../src/register/scene/target.ts";
import { mean } from "./shapes.ts";
import { dataPath } from "./sharedData.ts";

export const DISCS = ["NC0003", "NC0031", "NC0053", "NC0061", "NC0063", "NC0092"];
export const HIPS = ["z001", "z009", "z035"];
export const LIGHTLY_BROKEN = [
  "phalanx-510.vtk",
  "phalanx-882.inp",
  "face-skullconformed.node",
  "face-inside-out.node",
  "palate-tets.node",
];
export const BADLY_BROKEN = ["phalanx-3500.vtk", "femur-snapped.inp"];

export const realMesh = (path: string) => loadMesh(dataPath(path)).mesh;
export const realSurface = (path: string) => loadSurface(dataPath(path)).surface;
export const realLandmarks = (path: string) => loadLandmarks(dataPath(path)).landmarks;

/** Mean distance between landmarks of the same name. */
export const landmarkGap = (a: Landmarks, b: Landmarks) =>
  mean(a.names.map((name, i) => distanceBetween(a.positions, i, b.positions, b.names.indexOf(name))));

/** The triangles whose height, from 0 at the surface's lowest z to 1 at its highest, passes `keep`. */
export function cutByHeight(surface: Surface, keep: (height: number) => boolean): Surface {
  const { positions, triangles } = surface;
  const { min, max } = boundingBox(positions);
  return {
    ...surface,
    triangles: filterTriangles(triangles, (t) =>
      keep((positions[3 * triangles[3 * t] + 2] - min[2]) / (max[2] - min[2])),
    ),
  };
}

/** The aligned atlas with its surface nodes put straight onto the patient, which tangles it. */
export function snappedOnto(atlas: Mesh, patient: Surface, { aligned, report }: MorphResult): Mesh {
  const positions = aligned.slice();
  snapToTarget(skinOf(atlas).nodes, prepareTarget(patient), Infinity, positions);
  return report.mirrored ? mirroredMesh(atlas, positions) : { ...atlas, positions };
}
