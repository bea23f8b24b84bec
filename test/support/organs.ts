// The real organs, and the rule by which a result's pose and side are right.
import { readFileSync } from "node:fs";
import { drain } from "../../src/base/job.ts";
import {
  type Affine,
  chain,
  fitSimilarity,
  IDENTITY,
  invertAffine,
  isMirrored,
  scaleOf,
  scaling,
  transformPoints,
} from "../../src/geometry/affine.ts";
import { blocksJob } from "../../src/jobs/blocks/blocks.ts";
import { realLandmarks, realSurface } from "./realCases.ts";
import { dataPath } from "./sharedData.ts";

export interface Subject {
  organ: string;
  name: string;
  side: string;
  /** Its left-right, front-back and up-down axes in the file, by rows; null if its landmarks give the pose. */
  frame: number[][] | null;
}

export const SOFT_ORGANS = ["kidney", "parotid", "submandibular"];

/** Each organ's subjects. The first is the one to make an atlas of. */
export function organSubjects(): Record<string, Subject[]> {
  const cases = JSON.parse(readFileSync(dataPath("organs/cases.json"), "utf8"));
  return Object.fromEntries(
    Object.entries(cases).map(([organ, subjects]) => [
      organ,
      Object.entries(subjects as object).map(([name, facts]) => ({ organ, name, ...facts })),
    ]),
  );
}

export const organSurface = ({ organ, name }: Subject) => realSurface(`organs/${organ}/${name}.ply`);
export const organLandmarks = ({ organ, name }: Subject) => realLandmarks(`organs/${organ}/${name}.csv`);
export const organAtlas = (subject: Subject) => drain(blocksJob(organSurface(subject))).mesh;

const FLIP = scaling(-1, 1, 1);

/** The turn, or mirrored turn, that takes one subject's axes to the other's. */
export function truePose(atlas: Subject, patient: Subject): Affine {
  if (!atlas.frame || !patient.frame)
    return fitSimilarity(organLandmarks(atlas).positions, organLandmarks(patient).positions, true);
  const [from, to] = [atlas.frame, patient.frame].map((rows) => rows.flatMap((row) => [...row, 0]));
  return chain(from, atlas.side === patient.side ? IDENTITY : FLIP, invertAffine(to));
}

/** In degrees; Infinity if one is mirrored and the other is not. */
export function angleBetween(a: Affine, b: Affine) {
  const between = chain(a, invertAffine(b));
  if (isMirrored(between)) return Infinity;
  const cosine = ((between[0] + between[5] + between[10]) / scaleOf(between) - 1) / 2;
  return (180 / Math.PI) * Math.acos(Math.max(-1, Math.min(1, cosine)));
}

/** The best similarity from an atlas's nodes to a result's. */
export function poseOfNodes(from: Float64Array, to: Float64Array, mirrored: boolean): Affine {
  const flip = mirrored ? FLIP : IDENTITY;
  return chain(flip, fitSimilarity(transformPoints(flip, from), to));
}
