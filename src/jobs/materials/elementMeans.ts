// The mean of a scan, and of a law of it, over each element:
//   mean f = Σ w(p) |det J(p)| f(x(p)) / Σ w(p) |det J(p)|, over Gauss points p that are at least as dense as the voxels.
// The tissue round a bone blurs into its surface, and would soften the elements that carry most of the load. So a point
// there takes its value from the voxels inside the bone alone, if that is higher.

import type { Job } from "../../base/job.ts";
import { CALL_ROOM, kernels } from "../../base/kernels.ts";
import { type Affine, chain, invertAffine, transformPoints } from "../../geometry/affine.ts";
import { gaussLegendre } from "../../geometry/gaussLegendre.ts";
import { boundingBox } from "../../geometry/points.ts";
import { cubed } from "../../geometry/portable.ts";
import { add, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { cellsOf } from "../../mesh/cells.ts";
import { ELEMENT_TYPES } from "../../mesh/elementTypes.ts";
import { InsideMask } from "../../mesh/insideMask.ts";
import { elementCountOf, type Mesh } from "../../mesh/mesh.ts";
import { type Scan, sliceAt } from "../../mesh/scan.ts";
import { boundaryFaces, skinOf, skinPositions } from "../../mesh/skin.ts";
import { cubeMapOf } from "./cubeMaps.ts";
import { type ScanWindow, windowOn } from "./scanWindow.ts";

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

interface Sampling {
  toScan: Affine;
  /** Of the scan's value. */
  law: (value: number) => number;
  /** A flag per element. With it, the surface of those elements is corrected. */
  bone?: Uint8Array;
}

/** An element of over 100 voxels each way is sampled well enough by a million points. */
const MOST_POINTS = 100;
const TABLE_STEPS = { usual: 16_384, whole: 2048 };
/** So many voxels tell what values are usual. */
const USUAL_SAMPLE = 200_000;
const PER_STEP = { points: 4e6, elements: 16_384 };
/** At a bone's edge the values fall outwards nearly everywhere: the net fall is at least this share of all change. */
const LEAST_FALL = 0.6;
const NO_MASK = { low: [], size: [], bits: new Uint8Array() };

/** A power costs several times what a sample does, so the law is read from a table over the values of every `stride`-th voxel. */
function tabulate(law: Sampling["law"], { heap, address }: ScanWindow, stride: number, steps: number): Float64Array {
  const [least, most] = heap.kernels.rangeOf(address, stride);
  const step = (most - least) / steps || 1;
  const table = new Float64Array(steps + 3).map((_, i) => law(least + (i - 2) * step));
  table.set([least, step]);
  return table;
}

/** The rules of 1 to `most` points, one after the other. */
function gaussRules(most: number): Record<"points" | "weights", number[]> {
  const rules = Array.from({ length: most }, (_, i) => gaussLegendre(i + 1));
  return {
    points: rules.flatMap(({ points }) => [...points]),
    weights: rules.flatMap(({ weights }) => [...weights]),
  };
}

export function* elementMeans(
  mesh: Mesh,
  elements: Uint32Array,
  scan: Scan,
  { toScan, law, bone }: Sampling,
): Job<ElementMeans> {
  const { levels } = scan;
  const cells = cellsOf(mesh);
  const onGrid = transformPoints(chain(toScan, invertAffine(scan.toWorld)), mesh.positions);
  const inVoxels = levels ? onGrid.map((x, i) => (i % 3 === 2 ? sliceAt(levels, x) : x)) : onGrid;
  const reach = kernels.largestReach(cells, inVoxels);
  const skin = skinOf(mesh, bone ? boundaryFaces(mesh, bone) : new Uint32Array());
  const skinPoints = skinPositions(skin, onGrid);
  const mask = skin.triangles.length
    ? new InsideMask(skinPositions(skin, inVoxels), skin.triangles, scan.size)
    : NO_MASK;

  // A curved element may bulge past its nodes.
  const margin: Vec3 = [reach, reach, reach];
  const { min, max } = boundingBox(inVoxels);
  const held = [...Object.values(cells), onGrid, inVoxels, skinPoints, skin.triangles, mask.bits];
  const room = held.reduce((sum, { byteLength }) => sum + byteLength, CALL_ROOM);
  const window = windowOn(scan, { min: subtract(min, margin), max: add(max, margin) }, room);
  const own = window.heap.kernels;
  // Where a mesh is a block from within a bone, its surface is no edge, and there is nothing to correct.
  const isCorrected = own.shareThatFalls(window.address, mask, skinPoints, skin.triangles) > LEAST_FALL;
  const mostPoints = Math.max(2, Math.min(MOST_POINTS, Math.ceil(2 * reach) + 1));
  const usualLaw = tabulate(law, window, Math.ceil(window.voxelCount / USUAL_SAMPLE), TABLE_STEPS.usual);
  const wholeLaw = tabulate(law, window, 1, TABLE_STEPS.whole);
  const tables = { onGrid, inVoxels, ...gaussRules(mostPoints), usualLaw, wholeLaw };
  const integrator = own.makeIntegrator(window.address, cells, isCorrected ? mask : NO_MASK, tables, mostPoints);

  const [value, modulus, highest, volume, covered] = Array.from(
    { length: 5 },
    () => new Float64Array(elementCountOf(mesh)),
  );
  const batchSize = Math.ceil(Math.min(PER_STEP.elements, PER_STEP.points / cubed(mostPoints / 2)));
  let done = 0;
  for (const type of ELEMENT_TYPES.filter(({ code }) => mesh.types.includes(code))) {
    const ofType = elements.filter((e) => mesh.types[e] === type.code);
    for (let from = 0; from < ofType.length; from += batchSize) {
      yield { stage: "Sampling the scan", fraction: (done + from) / elements.length };
      const batch = ofType.subarray(from, from + batchSize);
      const sums = new Float64Array(5 * batch.length);
      own.integrateElements(integrator, cubeMapOf(type), batch, sums);
      for (let i = 0, at = 0; i < batch.length; i++, at += 5) {
        covered[batch[i]] = sums[at + 1] / sums[at];
        volume[batch[i]] = sums[at + 1];
        value[batch[i]] = sums[at + 2] / sums[at + 1];
        modulus[batch[i]] = sums[at + 3] / sums[at + 1];
        highest[batch[i]] = sums[at + 4];
      }
    }
    done += ofType.length;
  }
  return { value, modulus, highest, volume, covered, isCorrected };
}
