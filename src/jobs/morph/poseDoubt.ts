// The gaps are as small in a wrong pose that fits, so they cannot tell a user that it was a close call.
import { centroidOf } from "../../geometry/points.ts";
import type { Rival } from "../../register/align/chooseAlignment.ts";
import type { Scene } from "../../register/scene/scene.ts";
import type { Warning } from "../verdict/result.ts";

const RIVAL_WORDS: Record<Rival, string> = {
  mirrored: "as the other side",
  turned: "turned another way",
  shifted: "in another place",
};

/** A whole organ has the patient's shape in any of its poses. With a part, all that was not seen hangs on the pose. */
export function poseDoubt(scene: Scene, rivals: Rival[]): { notes: string[]; warnings: Warning[] } {
  if (rivals.length === 0) return { notes: [], warnings: [] };
  const message = `The atlas fits almost as well ${[...new Set(rivals)].map((rival) => RIVAL_WORDS[rival]).join(" or ")}.`;
  const onlySide = rivals.every((rival) => rival === "mirrored");
  if (onlySide || !scene.partial) {
    const remedy = onlySide ? "choose the side (--mirror)" : "give three landmark pairs";
    return { notes: [`${message} Check that its sets lie on the right anatomy; if not, ${remedy}.`], warnings: [] };
  }
  const advice = "The data shows too little to tell. Give three or more landmark pairs, or a scan that shows more.";
  const place = centroidOf(scene.matches[0].patientSamples.points);
  return { notes: [], warnings: [{ kind: "doubtful-pose", message, advice, place }] };
}
