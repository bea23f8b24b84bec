// Atlases of several bones, against each bone morphed alone.
import { readFileSync } from "node:fs";
import { drain } from "../../src/base/job.ts";
import { loadFile } from "../../src/cli/files.ts";
import { chain, rotation, transformPoints, translation } from "../../src/geometry/affine.ts";
import { gatherPoints } from "../../src/geometry/points.ts";
import { surfaceOf } from "../../src/io/read.ts";
import { writeMesh } from "../../src/io/write.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { subMesh } from "../../src/mesh/pieces.ts";
import { elementSetMembers } from "../../src/mesh/sets.ts";
import { applyWarp } from "../../src/register/warp/warp.ts";
import { builtinAtlas } from "../../src/samples/builtins.ts";
import { together } from "../support/cuts.ts";
import { hasCalculix, solvesInCalculix } from "../support/peers.ts";
import { landmarkGap, realLandmarks, realMesh, realSurface } from "../support/realCases.ts";
import { gapsBetween, largest, mean } from "../support/shapes.ts";
import { dataPath } from "../support/sharedData.ts";
import { countOf, printTable, save } from "./harness.ts";

function morph(...inputs: Parameters<typeof morphJob>) {
  const result = drain(morphJob(...inputs));
  if (!result.report.ok)
    console.log(
      result.report.verdict,
      result.report.warnings.map(({ message }) => message),
    );
  return result;
}

const labelled = (surfaces) =>
  ({ labels: Object.entries(surfaces).map(([set, surface]) => ({ set, surface })) }) as never;
const boneOf = (atlas, set: string) => subMesh(atlas, elementSetMembers(atlas, set), set);
const fine = (runs) => `exit 0: ${countOf(runs, (run) => run.report.ok)}`;

export function hipRows(patients = ["z009_R", "z035_R", "z062_R", "z001_L"]) {
  const atlas = realMesh("joints/hip/atlas.inp");
  const femur = boneOf(atlas, "FEMUR");
  const surface = (path: string) => realSurface(`joints/hip/${path}.ply`);
  const { self } = JSON.parse(readFileSync(dataPath("joints/hip/poses.json"), "utf8"));
  const selves = [30, 60, 90].map((degrees) => {
    const result = morph(
      atlas,
      undefined,
      labelled({ HIP: surface("self/hip"), FEMUR: surface(`self/femur-${degrees}`) }),
    );
    const errors = [1, -1].map((sense) => {
      const flexion = chain(
        translation(self.head_centre.map((x) => -x)),
        rotation(self.flexion_axis, (sense * degrees * Math.PI) / 180),
        translation(self.head_centre),
      );
      return mean(
        gapsBetween(gatherPoints(result.mesh.positions, femur.nodes), transformPoints(flexion, femur.mesh.positions)),
      );
    });
    return { ...result, error: Math.min(...errors) };
  });
  const all = realLandmarks("joints/hip/atlas-landmarks.csv");
  const onFemur = [...all.names.keys()].filter((i) => all.names[i].startsWith("FEMUR"));
  const marks = { ...all, names: onFemur.map((i) => all.names[i]), positions: gatherPoints(all.positions, onFemur) };
  const runs = patients.flatMap((name) =>
    [0, 30, 60].map((degrees) => {
      const bones = { HIP: surface(`${name}/hip`), FEMUR: surface(`${name}/femur-${degrees}`) };
      const truth = realLandmarks(`joints/hip/${name}/landmarks-${degrees}.csv`);
      const errorOf = ({ warp }) => landmarkGap({ ...marks, positions: applyWarp(warp, marks.positions) }, truth);
      const alone = morph(femur.mesh, bones.FEMUR);
      const both = [
        morph(atlas, undefined, labelled(bones)),
        morph(atlas, { ...together(bones.HIP, bones.FEMUR), name: "both" }),
      ];
      const oneByOne = degrees ? 0 : alone.report.seconds + morph(boneOf(atlas, "HIP").mesh, bones.HIP).report.seconds;
      return both.map((result) => ({
        ...result,
        excess: Math.abs(errorOf(result) - errorOf(alone)),
        time: oneByOne ? [result.report.seconds / oneByOne] : [],
      }));
    }),
  );
  const row = (name: string, some) => [
    name,
    `${fine(some)}; within ${largest(some.map((run) => run.excess)).toFixed(2)} mm of the femur alone; ${mean(some.flatMap((run) => run.time)).toFixed(2)} times the bones one by one`,
  ];
  return [
    [
      "hip/self at 30°, 60° and 90°",
      `${fine(selves)}; femur nodes ${selves.map((run) => run.error.toFixed(2)).join(", ")} mm off`,
    ],
    row(
      "hips in three poses, labelled",
      runs.map((run) => run[0]),
    ),
    row(
      "the same in one file, no labels",
      runs.map((run) => run[1]),
    ),
  ];
}

export function kneeRow() {
  const male = (name: string) => realSurface(`joints/knee/male/${name}.ply`);
  const atlas = realMesh("joints/knee/atlas.inp");
  const femur = boneOf(atlas, "FEMUR");
  const runs = [0, 30, 60].map((degrees) => {
    const bones = { FEMUR: male("femur"), TIBIA: male(`tibia-${degrees}`), PATELLA: male(`patella-${degrees}`) };
    const result = morph(atlas, undefined, labelled(bones));
    return {
      ...result,
      error: mean(
        gapsBetween(gatherPoints(result.mesh.positions, femur.nodes), morph(femur.mesh, bones.FEMUR).mesh.positions),
      ),
    };
  });
  const turns = runs
    .map(({ report }) => report.parts.map(({ name, turn }) => `${name} ${turn.toFixed(0)}°`).join(" "))
    .join("; ");
  return [
    "knee at 0°, 30° and 60°",
    `${fine(runs)}; femur nodes ${runs.map((run) => run.error.toFixed(2)).join(", ")} mm from the femur alone; ${turns}`,
  ];
}

/** Lumbar labels, from the top down. */
const SPINES = {
  "labelmaps/verse004-vertebrae.nii.gz": [20, 21, 22, 23, 24],
  "labelmaps/tptbox-ct-vertebrae.nii.gz": [20, 21, 22, 23, 24],
  "labelmaps/totalsegmentator-example.nii.gz": [31, 30, 29, 28, 27],
  "ct/l3/labels.nii.gz": [20, 21, 22, 23, 24],
  "ct/pelvis-3mm/labels.nii.gz": [31, 30, 29, 28, 27],
};

export function spineRow(solves = hasCalculix) {
  const { mesh: atlas } = builtinAtlas("spine-segment");
  const runs = Object.entries(SPINES).flatMap(([path, values]) => {
    const contents = loadFile(dataPath(path));
    const isWhole = (value: number) =>
      contents.labelMap.labels.some((label) => label.value === value && label.voxelCount && !label.cutOff);
    return values.slice(1).flatMap((lower, i) => {
      if (!isWhole(lower) || !isWhole(values[i])) return [];
      const [UPPER, LOWER] = [values[i], lower].map((value) => surfaceOf(contents, [`${value}`]).surface);
      const result = morph(atlas, undefined, labelled({ UPPER, LOWER }));
      const { report } = result;
      const overlap = largest([0, ...report.contacts.map(({ gap, allowedOverlap }) => -gap - allowedOverlap)]);
      const own = largest([0, ...report.contacts.map(({ allowedOverlap }) => allowedOverlap)]);
      const solved = solves && solvesInCalculix(save(writeMesh(result.mesh, "segment.inp")));
      return [{ report, overlap, own, solved }];
    });
  });
  const worst = (measure) => largest(runs.map(measure)).toFixed(2);
  return [
    "builtin:spine-segment on neighbouring lumbar labels",
    `${fine(runs)}; ready ${countOf(runs, (run) => run.report.ready)}; worst mean gap ${worst((run) => run.report.patientToMesh.mean)} mm; new overlap ${worst((run) => run.overlap)} mm, the labels' own ${worst((run) => run.own)}; solved ${countOf(runs, (run) => run.solved)}`,
  ];
}

export function benchJoints() {
  printTable("Joints", ["", ""], [...hipRows(), kneeRow(), spineRow()]);
}
