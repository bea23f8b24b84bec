// The tissue round a bone blurs into its surface, and would soften the elements that carry most of the load.
import { add, cross, length, pointAt, scale, subtract } from "../../geometry/vec3.ts";
import { InsideMask } from "../../mesh/insideMask.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { ScanSampler } from "../../mesh/scan.ts";
import { boundaryFaces, skinOf, skinPositions } from "../../mesh/skin.ts";

/** The sampler's last value, which was `plain`, from those of its eight voxels alone that have their bit in `inside`. */
export function fromInside({ corners, shares, scan }: ScanSampler, inside: number, plain: number): number {
  let sum = 0;
  let weights = 0;
  for (let corner = 0; corner < 8; corner++) {
    if (!((inside >> corner) & 1)) continue;
    const weight =
      (corner & 1 ? shares[0] : 1 - shares[0]) *
      (corner & 2 ? shares[1] : 1 - shares[1]) *
      (corner & 4 ? shares[2] : 1 - shares[2]);
    sum += weight * corners[corner];
    weights += weight;
  }
  return weights > 0 ? (scan.slope * sum) / weights + scan.intercept : plain;
}

/** At a bone's edge the values fall outwards nearly everywhere: the net fall is at least this share of all change. */
const LEAST_FALL = 0.6;

/**
 * The voxels inside the elements that `bone` flags. Undefined if their surface is no edge in the scan, as where a mesh
 * is a block from within a bone: there is then nothing to correct. The nodes are `onGrid` and `inVoxels`, 3 numbers each.
 */
export function boneMask(
  mesh: Mesh,
  bone: Uint8Array,
  sampler: ScanSampler,
  onGrid: Float64Array,
  inVoxels: Float64Array,
): InsideMask | undefined {
  const skin = skinOf(mesh, boundaryFaces(mesh, bone));
  const { triangles } = skin;
  if (triangles.length === 0) return undefined;
  const mask = new InsideMask(skinPositions(skin, inVoxels), triangles, sampler.scan.size);
  const points = skinPositions(skin, onGrid);
  let fall = 0;
  let change = 0;
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(points, triangles[t + k]));
    const plain = sampler.atGrid(...scale(add(add(a, b), c), 1 / 3));
    if (Number.isNaN(plain)) continue;
    const area = length(cross(subtract(b, a), subtract(c, a)));
    const step = area * (fromInside(sampler, mask.corners(sampler.i, sampler.j, sampler.k), plain) - plain);
    fall += step;
    change += Math.abs(step);
  }
  return fall > LEAST_FALL * change ? mask : undefined;
}
