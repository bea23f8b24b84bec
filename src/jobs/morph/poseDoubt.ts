// The gaps are as small in a wrong pose that fits, so they cannot tell a user that it was a close call.

import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/words.ts";
import { isMirrored } from "../../geometry/affine.ts";
import { centroidOf } from "../../geometry/points.ts";
import type { ChosenAlignment, Rival } from "../../register/align/chooseAlignment.ts";
import type { Scene } from "../../register/scene/scene.ts";
import type { Warning } from "../verdict/result.ts";

const RIVAL_WORDS: Record<Rival["differs"], string> = {
  mirrored: "as the other side",
  turned: "turned another way",
  shifted: "in another place",
};

export function poseWarnings(scene: Scene, rivals: Rival[]): Warning[] {
  if (rivals.length === 0) return [];
  const ways = [...new Set(rivals.map(({ differs }) => RIVAL_WORDS[differs]))];
  const onlySide = rivals.every(({ differs }) => differs === "mirrored");
  const better = scene.partial ? "give three landmark pairs or a scan that shows more" : "give three landmark pairs";
  return [
    {
      kind: "doubtful-pose",
      message: `The atlas fits almost as well ${ways.join(" or ")}.`,
      advice: `Choose among the ${rivals.length + 1} poses (--pose), ${onlySide ? "name the side (--mirror), " : ""}or ${better}.`,
      place: centroidOf(scene.matches[0].patientSamples.points),
      remedy: { kind: "choose-pose" },
    },
  ];
}

/** The pose that the user chose: 1 is the one that the morph would take, and its rivals follow. */
export function chosenPose(found: ChosenAlignment, pose: number, file: string): ChosenAlignment {
  const poses = [found.matrix, ...found.rivals.map(({ alignment }) => alignment)];
  if (pose > poses.length)
    throw new InputError(
      file,
      `There is no pose ${pose}: the atlas fits in ${counted(poses.length, "pose")}.`,
      "Choose one of those.",
    );
  return { ...found, matrix: poses[pose - 1], rivals: [], byAxes: false, trial: undefined };
}

/** Of the poses that fit alike, those on the side that the patient's label names, if there are any. */
export function onNamedSide(found: ChosenAlignment, mirrored: boolean): ChosenAlignment {
  const [first, ...others] = found.rivals.filter(({ alignment }) => isMirrored(alignment) === mirrored);
  if (isMirrored(found.matrix) === mirrored) return { ...found, rivals: first ? [first, ...others] : [] };
  if (!first) return found;
  const rivals = others.map((rival): Rival => ({ ...rival, differs: "turned" }));
  return { ...found, matrix: first.alignment, rivals, byAxes: false, trial: undefined };
}
