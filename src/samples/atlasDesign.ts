import { drain } from "../base/job.ts";
import { wrapLayer } from "../blocks/edit.ts";
import { finishMesh, roughBlocks } from "../blocks/meshing.ts";
import { type Model, withModel } from "../blocks/model.ts";
import type { Structure } from "../blocks/structure.ts";
import { pointAt, type Vec3 } from "../geometry/vec3.ts";
import { isosurface } from "../mesh/isosurface.ts";
import type { Mesh, NamedSet } from "../mesh/mesh.ts";
import { skinOf } from "../mesh/skin.ts";
import type { Landmarks } from "../mesh/surface.ts";
import { prepareTarget, type Target } from "../register/scene/target.ts";
import { mend } from "../repair/mend.ts";
import { USUAL_LIMITS } from "../repair/repairTypes.ts";
import { type ImplicitShape, ontoSurface, sampleShape } from "./implicit.ts";

/** A synthetic organ, in millimetres. */
interface Organ {
  shape: ImplicitShape;
  landmarks: Landmarks;
  /** Parts of the surface. */
  nodeSets: Record<string, (point: Vec3) => boolean>;
  /** The size of an element at the medium density. */
  size: number;
}

/** An organ that is cut from a block structure. */
export interface BlockDesign extends Organ {
  /** Drawn by eye, near the shape. */
  sketch: Structure;
  /** Element sets whose boundaries have shapes of their own. */
  inner?: Record<string, ImplicitShape>;
}

/** An organ that has no block structure. */
export interface FilledDesign extends Organ {
  /** Makes the mesh, with its element sets. */
  fill(size: number): Mesh;
  model?: Model;
}

export type AtlasDesign = BlockDesign | FilledDesign;

export interface BuiltinAtlas {
  mesh: Mesh;
  /** The blocks that the mesh was cut from, their vertices about where the mesh has them, if it has any. */
  structure?: Structure;
  landmarks: Landmarks;
}

/** A bone's blocks, as the set TRABECULAR, in a layer that is the set CORTICAL. */
export function withCortex(blocks: Structure, thickness: number): Structure {
  const wrapped = wrapLayer(blocks, thickness, "CORTICAL");
  return {
    ...wrapped,
    elementSets: [...wrapped.elementSets, { name: "TRABECULAR", members: Uint32Array.from(blocks.types.keys()) }],
  };
}

/** Each point is moved onto the shape. */
export function landmarksOn(name: string, { field }: ImplicitShape, near: Record<string, Vec3>): Landmarks {
  const positions = Float64Array.from(Object.values(near).flatMap((point) => ontoSurface(field, point, 1)));
  return { name: `${name} landmarks`, names: Object.keys(near), positions };
}

function cutFromBlocks({ shape, inner = {}, sketch, size }: BlockDesign, coarseness: number): Mesh {
  const targetOf = (part: ImplicitShape): Target =>
    prepareTarget(isosurface(sketch.name, sampleShape(part, size / 2), 0));
  const surfaces = Object.entries(inner).map(([set, part]) => ({ set, target: targetOf(part) }));
  return drain(finishMesh(roughBlocks(sketch, { size: size * coarseness }), targetOf(shape), surfaces));
}

/** `coarseness` multiplies the element size. */
export function buildAtlas(design: AtlasDesign, coarseness: number): BuiltinAtlas {
  const { landmarks, nodeSets } = design;
  const meshed = "fill" in design ? design.fill(design.size * coarseness) : cutFromBlocks(design, coarseness);
  const positions = meshed.positions.map((value) => Math.round(value * 1e4) / 1e4);
  const withSets = (mesh: Mesh): Mesh => {
    const outer = skinOf(mesh).nodes.sort();
    const sets = Object.entries<(point: Vec3) => boolean>({ SURFACE: (): boolean => true, ...nodeSets });
    return {
      ...mesh,
      nodeSets: sets.map(
        ([name, holds]): NamedSet => ({ name, members: outer.filter((node) => holds(pointAt(positions, node))) }),
      ),
    };
  };
  const mesh = withSets({ ...meshed, positions });
  if ("fill" in design) return { mesh: design.model ? withModel(mesh, design.model) : mesh, landmarks };
  const { sketch } = design;
  return {
    mesh,
    structure: withSets(
      drain(mend({ ...sketch, positions: positions.slice(0, sketch.positions.length) }, USUAL_LIMITS)).mesh,
    ),
    landmarks,
  };
}
