// The inputs of data/traps that put a mesh on the wrong anatomy. Each entry runs one, and says whether the result is right.
import { drain } from "../../src/base/job.ts";
import { blocksJob } from "../../src/jobs/blocks/blocks.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { builtinAtlas } from "../../src/samples/builtins.ts";
import { sectionArea } from "./cuts.ts";
import { realLandmarks, realMesh, realSurface } from "./realCases.ts";
import { gapsBetween, mean } from "./shapes.ts";

function morph(file: string, marks?: string, name = "femur") {
  const { mesh, landmarks } = builtinAtlas(name);
  const options = marks ? { atlasLandmarks: landmarks, patientLandmarks: realLandmarks(`traps/${marks}`) } : {};
  return drain(morphJob(mesh, realSurface(`traps/${file}`), options));
}

type Result = ReturnType<typeof morph>;
const isLike = (a: Result, b: Result) => a.report.ok && mean(gapsBetween(a.mesh.positions, b.mesh.positions)) < 1;
const warnsOf = ({ report }: Result, words: RegExp) => !report.ok && words.test(report.warnings[0].message);

const SECTIONS = {
  "z001_L-a": 749,
  "z001_L-b": 1016,
  "z009_R-a": 886,
  "z009_R-b": 1045,
  "z023_L-a": 663,
  "z023_L-b": 1039,
};

export const TRAPS: Record<string, () => boolean> = {
  "a femur with its tibia": () => {
    const result = morph("leg.ply");
    return isLike(result, morph("femur.ply")) && result.report.verdict.includes("left out");
  },
  "two femurs": () => warnsOf(morph("both-femurs.ply"), /two bodies/),
  "a capped cut": () => {
    const { report } = morph("cut-capped.ply");
    return report.ok && report.explanation?.caps.length === 1 && Math.abs(report.scale - 0.95) < 0.05;
  },
  "real cuts as partial data": () =>
    Object.entries(SECTIONS).every(([name, area]) => {
      const patient = realSurface(`traps/cuts/${name}.ply`);
      const { mesh, report } = drain(morphJob(realMesh("femur/atlas-hex.inp"), patient, { partial: true }));
      const [cap] = report.explanation?.caps ?? [];
      return report.ok && cap && Math.abs(sectionArea(mesh, 2, cap.centre[2] + 3 * cap.normal[2]) / area - 1) < 0.15;
    }),
  "no head": () => {
    const result = morph("no-head.seg.nrrd");
    return warnsOf(result, /missing/) && result.report.warnings[0].place[2] > 370;
  },
  "a fracture": () => warnsOf(morph("fracture.seg.nrrd"), /two pieces/),
  "a lost voxel size": () => warnsOf(morph("lost-spacing.nii.gz"), /14\d mm long/),
  "landmarks in RAS": () => warnsOf(morph("femur.ply", "marks-ras.csv"), /x and y negated/),
  "a mistyped landmark": () => warnsOf(morph("femur.ply", "marks-digit.csv"), /right\. "Greater trochanter" [^"]*$/),
  "swapped landmarks": () =>
    warnsOf(morph("femur.ply", "marks-swapped.csv"), /"Medial epicondyle" and "Lateral epicondyle"/),
  "a pinhole": () => isLike(morph("hollow-pinhole.seg.nrrd"), morph("hollow-closed.seg.nrrd")),
  "cropped maps": () =>
    isLike(
      morph("disc-cropped.seg.nrrd", undefined, "disc-coarse"),
      morph("disc.seg.nrrd", undefined, "disc-coarse"),
    ) && drain(blocksJob(realSurface("traps/cropped.seg.nrrd"), { size: 8 })).report.ok,
};
