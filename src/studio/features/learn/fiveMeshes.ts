import { drain } from "../../../base/job.ts";
import { voxelize } from "../../../blocks/voxels.ts";
import { blocksJob } from "../../../jobs/blocks/blocks.ts";
import { checkMesh } from "../../../jobs/check/check.ts";
import type { CheckResult } from "../../../jobs/check/result.ts";
import { isosurface } from "../../../mesh/isosurface.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { skinOf } from "../../../mesh/skin.ts";
import type { Surface } from "../../../mesh/surface.ts";
import { snapToTarget } from "../../../register/measure/gaps.ts";
import { prepareTarget } from "../../../register/scene/target.ts";
import { builtinAtlas, builtinStructure } from "../../../samples/builtins.ts";
import { sampleShape } from "../../../samples/implicit.ts";
import { phalanxDesign } from "../../../samples/phalanxDesign.ts";

/** One synthetic phalanx five ways: voxels, voxels snapped on, voxels under a layer, its blocks, and their mesh. */
export function fiveMeshes(): { surface: Surface; ways: (CheckResult & { mesh: Mesh })[] } {
  const { shape, size } = phalanxDesign();
  const surface = isosurface("Synthetic phalanx", sampleShape(shape, size / 2), 0);
  const target = prepareTarget(surface);
  const voxels = voxelize(target, size);
  const snapped = { ...voxels, positions: voxels.positions.slice() };
  snapToTarget(skinOf(voxels).nodes, target, Infinity, snapped.positions);
  const structure = builtinStructure("phalanx");
  const fromBlocks = builtinAtlas("phalanx").mesh;
  const meshes = [voxels, snapped, drain(blocksJob(surface, { size })).mesh, structure, fromBlocks];
  return { surface, ways: meshes.map((mesh) => ({ mesh, ...checkMesh(mesh, { patient: surface }) })) };
}
