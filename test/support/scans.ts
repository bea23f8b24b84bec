import { type Affine, invertAffine, transformPoint, transformPoints } from "../../src/geometry/affine.ts";
import type { Vec3 } from "../../src/geometry/vec3.ts";
import { writeNrrd } from "../../src/io/images/writeNrrd.ts";
import { InsideMask } from "../../src/mesh/insideMask.ts";
import type { Scan } from "../../src/mesh/scan.ts";
import type { Surface } from "../../src/mesh/surface.ts";

const indicesOf = (i: number, [nx, ny]: Vec3): Vec3 => [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)];

/** A scan whose value at each voxel's place in the world is the field's. */
export function scanOf(size: Vec3, toWorld: Affine, field: (point: Vec3) => number): Scan {
  const voxels = new Float32Array(size[0] * size[1] * size[2]).map((_, i) =>
    field(transformPoint(toWorld, indicesOf(i, size))),
  );
  return { name: "ct.nrrd", size, toWorld, voxels, slope: 1, intercept: 0 };
}

/** The voxels of a scan that lie inside a surface, as a Slicer segmentation with one segment, "femur". */
export function segmentationOf(surface: Surface, { size, toWorld, voxels }: Scan) {
  const mask = new InsideMask(transformPoints(invertAffine(toWorld), surface.positions), surface.triangles, size);
  const labels = new Uint8Array(voxels.length).map((_, i) => mask.corners(...indicesOf(i, size)) & 1);
  return writeNrrd({ size, toWorld, voxels: labels }, "Segment0_Name:=femur", "Segment0_LabelValue:=1");
}
