import { MILLIMETRES } from "../../base/words.ts";
import {
  type Affine,
  chain,
  IDENTITY,
  invertAffine,
  scaleOf,
  scaling,
  transformPoint,
  transformPoints,
} from "../../geometry/affine.ts";
import { centroidOf } from "../../geometry/points.ts";
import { type Scan, ScanSampler } from "../../mesh/scan.ts";
import { unitOf } from "../verdict/verdict.ts";

/** From the frame of some points to the scan's. A scan is in millimetres. A small shape is in metres, unless it is a specimen. */
export function placeInScan(given: Float64Array, scan: Scan, toResultFrame: Affine = IDENTITY): Affine {
  const back = invertAffine(toResultFrame);
  const positions = transformPoints(back, given);
  if (unitOf(positions) === "mm") return back;
  const shows = (map: Affine): boolean =>
    !Number.isNaN(new ScanSampler(scan).at(transformPoint(map, centroidOf(positions))));
  const enlarge = scaling(MILLIMETRES.m);
  const isSpecimen = scaleOf(scan.toWorld) < 0.2 && shows(IDENTITY) && !shows(enlarge);
  return isSpecimen ? back : chain(back, enlarge);
}
