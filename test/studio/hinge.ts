// A synthetic joint of two bones, and a patient who has it bent by 30°.
import { chain, rotation, scaling, translation } from "../../src/geometry/affine.ts";
import { ELEMENT } from "../../src/mesh/elementTypes.ts";
import { uniformMesh } from "../../src/mesh/mesh.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { hornMesh, posed } from "../support/shapes.ts";
import { meshFile, surfaceFile } from "./inputs.ts";

const near = hornMesh("hex8", 5);
const far = posed(near, chain(scaling(0.62, 0.9, 1.25), translation([100, 14, 14])));
const both = uniformMesh(
  "hinge",
  ELEMENT.hex8,
  Float64Array.from([...near.positions, ...far.positions]),
  Uint32Array.from([...near.connectivity, ...far.connectivity.map((node) => node + near.nodeIds.length)]),
);
const elementSets = ["NEAR", "FAR"].map((name, i) => ({
  name,
  members: Uint32Array.from(near.types.keys(), (e) => e + i * near.types.length),
}));
const flexion = chain(translation([-60, -14, -14]), rotation([0, 0, 1], Math.PI / 6), translation([60, 14, 14]));

export const HINGE = meshFile({ ...both, elementSets }, "hinge.inp");
export const HINGE_BONES = [
  surfaceFile(skinSurface(near), "near.ply"),
  surfaceFile(posed(skinSurface(far), flexion), "other.ply"),
];
