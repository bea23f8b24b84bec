// The mean of a scan, and of a law of it, over each element:
//   mean f = Σ f(x(p)) |det J(p)| / Σ |det J(p)|, over Gauss points p that are at least as dense as the voxels.
import type { Job } from "../../base/job.ts";
import { type Affine, chain, transformPoints } from "../../geometry/affine.ts";
import { distanceBetween } from "../../geometry/points.ts";
import { InsideMask } from "../../mesh/insideMask.ts";
import { elementCountOf, type Mesh, typeOf } from "../../mesh/mesh.ts";
import { type Scan, ScanSampler, sliceAt, valueRange } from "../../mesh/scan.ts";
import { boundaryFaces, skinOf, skinPositions } from "../../mesh/skin.ts";
import { cubeMapOf } from "./cubeMaps.ts";

/** Per element; all but `covered` are of the part of it that the scan shows. */
export interface ElementMeans {
  value: Float64Array;
  modulus: Float64Array;
  highest: Float64Array;
  /** In cells of the scan's grid. */
  volume: Float64Array;
  /** The share of its volume that the scan shows. */
  covered: Float64Array;
}

/**
 * Each stretch of this many voxels along an element gets two Gauss points, which are exact for a cubic.
 * There is one stretch more, since in a small element the kinks between voxels have no room to cancel.
 */
const VOXELS_PER_PANEL = 2;
/** An element of over 100 voxels each way is sampled well enough by a million points. */
const MOST_PANELS = 50;
const GAUSS_OFFSET = 0.5 - 0.5 / Math.sqrt(3);
const TABLE_STEPS = 16384;
const POINTS_PER_STEP = 5e5;

const gaussPoint = (index: number, count: number): number =>
  (index & 1 ? index - 1 + 2 * (1 - GAUSS_OFFSET) : index + 2 * GAUSS_OFFSET) / count;

/** A power costs several times what a sample does, so the law is read from a table over the scan's usual values. */
function tabulated(law: (value: number) => number, [least, most]: [number, number]): (value: number) => number {
  const step = (most - least) / TABLE_STEPS;
  const table = new Float64Array(TABLE_STEPS + 1).map((_, i) => law(least + i * step));
  return (value) => {
    const at = (value - least) / step;
    if (!(at >= 0 && at < TABLE_STEPS)) return law(value);
    const i = at | 0;
    return table[i] + (at - i) * (table[i + 1] - table[i]);
  };
}

/**
 * The sampler's last value from those of its eight voxels alone that are `inside`, if that is higher. The tissue round a
 * bone blurs into its surface, and would soften the elements that carry most of the load.
 */
function fromInside({ corners, shares, scan }: ScanSampler, inside: number, plain: number): number {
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
  return weights > 0 ? Math.max(plain, (scan.slope * sum) / weights + scan.intercept) : plain;
}

class Integrator {
  readonly means: ElementMeans;
  private readonly mesh: Mesh;
  /** 3 per node: on the scan's grid, and in its voxel indices. */
  private readonly onGrid: Float64Array;
  private readonly inVoxels: Float64Array;
  private readonly sampler: ScanSampler;
  private readonly law: (value: number) => number;
  private readonly mask?: InsideMask;
  /** The element's map, 3 numbers a term: in u, v and w; then at one w, with ∂/∂w; then at one v too, with ∂/∂v and ∂/∂w. */
  private readonly solid = new Float64Array(81);
  private readonly sheet = new Float64Array(54);
  private readonly line = new Float64Array(27);
  /** The element's volume; and over what the scan shows, its volume, the two integrals and the highest value. */
  private readonly sums = new Float64Array(5);

  constructor(mesh: Mesh, scan: Scan, toScan: Affine, law: (value: number) => number, bone?: Uint8Array) {
    const { levels } = scan;
    const perElement = (): Float64Array => new Float64Array(elementCountOf(mesh));
    this.means = {
      value: perElement(),
      modulus: perElement(),
      highest: perElement(),
      volume: perElement(),
      covered: perElement(),
    };
    this.mesh = mesh;
    this.sampler = new ScanSampler(scan);
    this.law = tabulated(law, valueRange(scan));
    this.onGrid = transformPoints(chain(toScan, this.sampler.toGrid), mesh.positions);
    this.inVoxels = levels ? this.onGrid.map((x, i) => (i % 3 === 2 ? sliceAt(levels, x) : x)) : this.onGrid;
    const skin = bone && skinOf(mesh, boundaryFaces(mesh, bone));
    if (skin?.triangles.length)
      this.mask = new InsideMask(skinPositions(skin, this.inVoxels), skin.triangles, scan.size);
  }

  /** How many points the element needs along the axis of the cube whose corners differ in `bit`. */
  private countAlong(first: number, corners: Uint8Array, bit: number): number {
    const { connectivity } = this.mesh;
    let longest = 0;
    for (let corner = 0; corner < 8; corner++) {
      if (corner & bit) continue;
      const from = connectivity[first + corners[corner]];
      const to = connectivity[first + corners[corner | bit]];
      longest = Math.max(longest, distanceBetween(this.inVoxels, from, this.inVoxels, to));
    }
    return 2 * Math.min(MOST_PANELS, Math.ceil(Math.min(longest, 1 + longest / VOXELS_PER_PANEL)) || 1);
  }

  /** Returns how many points it took. */
  integrate(element: number): number {
    const { mesh, onGrid, solid, sheet, line, sums, means } = this;
    const { terms, nodes, weights, corners } = cubeMapOf(typeOf(mesh, element));
    const first = mesh.offsets[element];
    solid.fill(0);
    for (let n = 0; n < terms.length; n++) {
      const node = 3 * mesh.connectivity[first + nodes[n]];
      for (let k = 0; k < 3; k++) solid[3 * terms[n] + k] += weights[n] * onGrid[node + k];
    }
    const alongU = this.countAlong(first, corners, 1);
    const alongV = this.countAlong(first, corners, 2);
    const alongW = this.countAlong(first, corners, 4);
    sums.fill(0);
    sums[4] = -Infinity;
    for (let c = 0; c < alongW; c++) {
      const w = gaussPoint(c, alongW);
      for (let i = 0; i < 27; i++) {
        sheet[i] = solid[i] + w * (solid[27 + i] + w * solid[54 + i]);
        sheet[27 + i] = solid[27 + i] + 2 * w * solid[54 + i];
      }
      for (let b = 0; b < alongV; b++) {
        const v = gaussPoint(b, alongV);
        for (let i = 0; i < 9; i++) {
          line[i] = sheet[i] + v * (sheet[9 + i] + v * sheet[18 + i]);
          line[9 + i] = sheet[9 + i] + 2 * v * sheet[18 + i];
          line[18 + i] = sheet[27 + i] + v * (sheet[36 + i] + v * sheet[45 + i]);
        }
        this.integrateLine(alongU);
      }
    }
    const count = alongU * alongV * alongW;
    means.covered[element] = sums[1] / sums[0];
    means.volume[element] = sums[1] / count;
    means.value[element] = sums[2] / sums[1];
    means.modulus[element] = sums[3] / sums[1];
    means.highest[element] = sums[4];
    return count;
  }

  private integrateLine(count: number): void {
    const { line: c, sums, sampler, mask, law } = this;
    for (let a = 0; a < count; a++) {
      const u = gaussPoint(a, count);
      const vx = c[9] + u * (c[12] + u * c[15]);
      const vy = c[10] + u * (c[13] + u * c[16]);
      const vz = c[11] + u * (c[14] + u * c[17]);
      const wx = c[18] + u * (c[21] + u * c[24]);
      const wy = c[19] + u * (c[22] + u * c[25]);
      const wz = c[20] + u * (c[23] + u * c[26]);
      const determinant =
        (c[3] + 2 * u * c[6]) * (vy * wz - vz * wy) +
        (c[4] + 2 * u * c[7]) * (vz * wx - vx * wz) +
        (c[5] + 2 * u * c[8]) * (vx * wy - vy * wx);
      // A flat element has no volume to weigh by, and still gets the mean of its points.
      const weight = Math.abs(determinant) + 1e-30;
      sums[0] += weight;
      let value = sampler.atGrid(
        c[0] + u * (c[3] + u * c[6]),
        c[1] + u * (c[4] + u * c[7]),
        c[2] + u * (c[5] + u * c[8]),
      );
      if (Number.isNaN(value)) continue;
      if (value > sums[4]) sums[4] = value;
      const inside = mask ? mask.corners(sampler.i, sampler.j, sampler.k) : 255;
      if (inside !== 255) value = fromInside(sampler, inside, value);
      sums[1] += weight;
      sums[2] += weight * value;
      sums[3] += weight * law(value);
    }
  }
}

/** `law` is of the scan's value. With `bone`, a flag per element, the surface of those elements is corrected. */
export function* elementMeans(
  mesh: Mesh,
  elements: Uint32Array,
  scan: Scan,
  { toScan, law, bone }: { toScan: Affine; law: (value: number) => number; bone?: Uint8Array },
): Job<ElementMeans> {
  const integrator = new Integrator(mesh, scan, toScan, law, bone);
  for (let done = 0; done < elements.length; ) {
    yield { stage: "Sampling the scan", fraction: done / elements.length };
    for (let points = 0; points < POINTS_PER_STEP && done < elements.length; done++)
      points += integrator.integrate(elements[done]);
  }
  return integrator.means;
}
