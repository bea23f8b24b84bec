// The mean of a scan, and of a law of it, over each element:
//   mean f = Σ w(p) |det J(p)| f(x(p)) / Σ w(p) |det J(p)|, over Gauss points p that are at least as dense as the voxels.

import type { Job } from "../../base/job.ts";
import { type Affine, chain, transformPoints } from "../../geometry/affine.ts";
import { type GaussRule, gaussLegendre } from "../../geometry/gaussLegendre.ts";
import { distanceBetween } from "../../geometry/points.ts";
import type { InsideMask } from "../../mesh/insideMask.ts";
import { elementCountOf, type Mesh, typeOf } from "../../mesh/mesh.ts";
import { type Scan, ScanSampler, sliceAt, valueRange } from "../../mesh/scan.ts";
import { cubeMapOf } from "./cubeMaps.ts";
import { boneMask, fromInside } from "./partialVolume.ts";

/** Per element; all but `covered` are of the part of it that the scan shows. */
export interface ElementMeans {
  value: Float64Array;
  modulus: Float64Array;
  highest: Float64Array;
  /** In cells of the scan's grid. */
  volume: Float64Array;
  /** The share of its volume that the scan shows. */
  covered: Float64Array;
  /** The surface was corrected for partial volume. */
  isCorrected?: boolean;
}

/** An element of over 100 voxels each way is sampled well enough by a million points. */
const MOST_POINTS = 100;
const TABLE_STEPS = 16384;
const POINTS_PER_STEP = 5e5;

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
    this.mask = bone && boneMask(mesh, bone, this.sampler, this.onGrid, this.inVoxels);
    this.means.isCorrected = this.mask !== undefined;
  }

  /** The rule for the axis of the cube whose corners differ in `bit`. */
  private ruleAlong(first: number, corners: Uint8Array, bit: number): GaussRule {
    const { connectivity } = this.mesh;
    let longest = 0;
    for (let corner = 0; corner < 8; corner++) {
      if (corner & bit) continue;
      const from = connectivity[first + corners[corner]];
      const to = connectivity[first + corners[corner | bit]];
      longest = Math.max(longest, distanceBetween(this.inVoxels, from, this.inVoxels, to));
    }
    // Two points are exact for a linear field, and the kinks between voxels ask for one more to each.
    return gaussLegendre(Math.max(2, Math.min(MOST_POINTS, Math.ceil(longest) + 1)));
  }

  /** All the voxels round its nodes are inside the bone, so it has no surface to correct. */
  private isDeep(element: number, mask: InsideMask): boolean {
    const { mesh, inVoxels } = this;
    for (let at = mesh.offsets[element]; at < mesh.offsets[element + 1]; at++) {
      const node = 3 * mesh.connectivity[at];
      if (mask.corners(inVoxels[node] | 0, inVoxels[node + 1] | 0, inVoxels[node + 2] | 0) !== 255) return false;
    }
    return true;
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
    const alongU = this.ruleAlong(first, corners, 1);
    const alongV = this.ruleAlong(first, corners, 2);
    const alongW = this.ruleAlong(first, corners, 4);
    const mask = this.mask && !this.isDeep(element, this.mask) ? this.mask : undefined;
    sums.fill(0);
    sums[4] = -Infinity;
    for (let c = 0; c < alongW.points.length; c++) {
      const w = alongW.points[c];
      for (let i = 0; i < 27; i++) {
        sheet[i] = solid[i] + w * (solid[27 + i] + w * solid[54 + i]);
        sheet[27 + i] = solid[27 + i] + 2 * w * solid[54 + i];
      }
      for (let b = 0; b < alongV.points.length; b++) {
        const v = alongV.points[b];
        for (let i = 0; i < 9; i++) {
          line[i] = sheet[i] + v * (sheet[9 + i] + v * sheet[18 + i]);
          line[9 + i] = sheet[9 + i] + 2 * v * sheet[18 + i];
          line[18 + i] = sheet[27 + i] + v * (sheet[36 + i] + v * sheet[45 + i]);
        }
        this.integrateLine(alongU, alongV.weights[b] * alongW.weights[c], mask);
      }
    }
    means.covered[element] = sums[1] / sums[0];
    means.volume[element] = sums[1];
    means.value[element] = sums[2] / sums[1];
    means.modulus[element] = sums[3] / sums[1];
    means.highest[element] = sums[4];
    return alongU.points.length * alongV.points.length * alongW.points.length;
  }

  private integrateLine({ points, weights }: GaussRule, share: number, mask?: InsideMask): void {
    const { line: c, sums, sampler, law } = this;
    for (let a = 0; a < points.length; a++) {
      const u = points[a];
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
      const weight = share * weights[a] * (Math.abs(determinant) + 1e-30);
      sums[0] += weight;
      let value = sampler.atGrid(
        c[0] + u * (c[3] + u * c[6]),
        c[1] + u * (c[4] + u * c[7]),
        c[2] + u * (c[5] + u * c[8]),
      );
      if (Number.isNaN(value)) continue;
      if (value > sums[4]) sums[4] = value;
      const inside = mask ? mask.corners(sampler.i, sampler.j, sampler.k) : 255;
      if (inside !== 255) value = Math.max(value, fromInside(sampler, inside, value));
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
