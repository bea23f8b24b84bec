import { Heap } from "../../base/kernels.ts";
import type { Address } from "../../base/kernelTypes.ts";
import type { Box } from "../../geometry/points.ts";
import type { Scan, Voxels } from "../../mesh/scan.ts";

/** A copy of one box of a scan, which the kernels read. */
export interface ScanWindow {
  heap: Heap;
  address: Address<"Window">;
  voxelCount: number;
}

/** The narrowest of the kernels' three types that holds each voxel exactly. */
function typeFor(voxels: Voxels): Int16ArrayConstructor | Float32ArrayConstructor | Float64ArrayConstructor {
  if (voxels.BYTES_PER_ELEMENT === 1 || voxels instanceof Int16Array) return Int16Array;
  return voxels.BYTES_PER_ELEMENT === 2 || voxels instanceof Float32Array ? Float32Array : Float64Array;
}

/** All the voxels round `box`, which is in voxel indices. The heap has `room` bytes to spare. */
export function windowOn(scan: Scan, box: Box, room: number): ScanWindow {
  const { size: whole, voxels, levels = new Float64Array(), slope, intercept, padding = Number.NaN } = scan;
  const within = (index: number, axis: number): number => Math.max(0, Math.min(whole[axis] - 1, index));
  const low = box.min.map((place, axis) => within(Math.floor(place), axis));
  const size = box.max.map((place, axis) => within(Math.ceil(place), axis) + 1 - low[axis]);
  const voxelCount = size[0] * size[1] * size[2];
  const Type = typeFor(voxels);
  const heap = new Heap(Type.BYTES_PER_ELEMENT * voxelCount + levels.byteLength + room);
  const address = heap.kernels.makeWindow(whole, low, size, levels, Type.BYTES_PER_ELEMENT, slope, intercept, padding);
  const { buffer, byteOffset } = heap.kernels.voxelsOf(address);
  const copy = new Type(buffer as ArrayBuffer, byteOffset, voxelCount);
  for (let k = 0; k < size[2]; k++) {
    for (let j = 0; j < size[1]; j++) {
      const from = ((low[2] + k) * whole[1] + low[1] + j) * whole[0] + low[0];
      copy.set(voxels.subarray(from, from + size[0]), (k * size[1] + j) * size[0]);
    }
  }
  return { heap, address, voxelCount };
}
