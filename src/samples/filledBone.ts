// A bone too irregular for a few blocks is meshed as voxels under a smooth layer.
import { drain } from "../base/job.ts";
import { finishMesh, wrapVoxels } from "../blocks/meshing.ts";
import { voxelize } from "../blocks/voxels.ts";
import type { Affine } from "../geometry/affine.ts";
import { centroidOf, gatherPoints } from "../geometry/points.ts";
import { distance, type Vec3 } from "../geometry/vec3.ts";
import { isosurface } from "../mesh/isosurface.ts";
import { type Mesh, nodesOf } from "../mesh/mesh.ts";
import { prepareTarget, type Target } from "../register/scene/target.ts";
import { type ImplicitShape, sampleShape } from "./implicit.ts";

/** Cells of the contouring grid along the diagonal of a shape's box. The thinnest plates then hold two samples. */
const CELLS = 100;

const targets = new WeakMap<ImplicitShape, Target>();

/** The shape's surface, made once for all densities. */
export function targetOf(
  shape: ImplicitShape,
  spacing: number = distance(shape.box.min, shape.box.max) / CELLS,
): Target {
  const target = targets.get(shape) ?? prepareTarget(isosurface("", sampleShape(shape, spacing), 0), { asGiven: true });
  targets.set(shape, target);
  return target;
}

/** `toVoxels` takes the centres of the voxels to whole coordinates. */
export const voxelsOf = (name: string, shape: ImplicitShape, size: number, toVoxels?: Affine): Mesh => ({
  ...voxelize(targetOf(shape), size, toVoxels),
  name,
});

/** The voxels as the set TRABECULAR, in a layer that lies on the shape and is the set CORTICAL. */
export const boneAround = (voxels: Mesh, shape: ImplicitShape, size: number): Mesh =>
  drain(finishMesh(wrapVoxels(voxels, size, "TRABECULAR", "CORTICAL"), targetOf(shape)));

/** Adds an element set for each of `names`. `regionAt` says in which one an element's centre lies. */
export function withRegions(mesh: Mesh, names: string[], regionAt: (point: Vec3) => string): Mesh {
  const elements = Uint32Array.from(mesh.types.keys());
  const regions = Array.from(elements, (e) => regionAt(centroidOf(gatherPoints(mesh.positions, nodesOf(mesh, e)))));
  const sets = names.map((name) => ({ name, members: elements.filter((e) => regions[e] === name) }));
  return { ...mesh, elementSets: [...mesh.elementSets, ...sets] };
}
