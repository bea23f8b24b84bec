import { centroidOf, distanceBetween, gatherPoints } from "../../geometry/points.ts";
import { pointAt, type Vec3 } from "../../geometry/vec3.ts";
import { type Scan, ScanSampler, scanCorners } from "../../mesh/scan.ts";

/** This many nodes outline a mesh well enough. */
const PROBES = 5000;

/**
 * Where to look first: the nodes that the scan shows, and the one nearest their middle, since the middle of a curved bone
 * may lie beside it. A mesh that misses the scan leaves the scan's own corners and middle. `positions` are in its frame.
 */
export function middleOfBone(positions: Float64Array, scan: Scan): { middle: Vec3; shown: Float64Array } {
  const sampler = new ScanSampler(scan);
  const count = Math.min(PROBES, positions.length / 3);
  const nodes = Array.from({ length: count }, (_, i) => Math.floor((i * positions.length) / 3 / count));
  const shown = gatherPoints(
    positions,
    nodes.filter((node) => !Number.isNaN(sampler.at(pointAt(positions, node)))),
  );
  if (shown.length < 3 * 4) return { middle: centroidOf(scanCorners(scan)), shown: scanCorners(scan) };
  const centre = Float64Array.from(centroidOf(shown));
  let nearest = 0;
  for (let i = 1; 3 * i < shown.length; i++)
    if (distanceBetween(shown, i, centre, 0) < distanceBetween(shown, nearest, centre, 0)) nearest = i;
  return { middle: pointAt(shown, nearest), shown };
}
