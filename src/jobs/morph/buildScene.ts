import { InputError } from "../../base/errors.ts";
import { joinNotes } from "../../base/words.ts";
import { linearMesh } from "../../mesh/linearMesh.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { facesOfSet } from "../../mesh/sets.ts";
import { boundaryFaces } from "../../mesh/skin.ts";
import type { Surface } from "../../mesh/surface.ts";
import { Match } from "../../register/scene/match.ts";
import { type LandmarkPairs, Scene } from "../../register/scene/scene.ts";
import { prepareTarget } from "../../register/scene/target.ts";
import { pairLandmarks } from "../shapes/landmarkPairs.ts";
import type { MorphOptions } from "./options.ts";

export interface MorphScene {
  scene: Scene;
  /** Per match: its face slots in the atlas, and its set unless it is the whole boundary. */
  parts: { faces: Uint32Array; set?: string }[];
  notes: string[];
}

function landmarksOf({ atlasLandmarks, patientLandmarks }: MorphOptions, notes: string[]): LandmarkPairs | undefined {
  if (!atlasLandmarks?.names.length && !patientLandmarks?.names.length) return undefined;
  if (!atlasLandmarks || !patientLandmarks) {
    const given = atlasLandmarks ?? patientLandmarks;
    throw new InputError(
      given?.name ?? "",
      "These landmarks have none to pair with.",
      "Give landmarks for both the atlas and the patient.",
    );
  }
  const paired = pairLandmarks(atlasLandmarks, patientLandmarks);
  notes.push(...joinNotes(atlasLandmarks.notes, patientLandmarks.notes, paired.notes));
  return { atlas: paired.from, patient: paired.to };
}

/** Decides which faces of the atlas meet which surface. */
export function buildScene(atlas: Mesh, patient: Surface | undefined, options: MorphOptions): MorphScene {
  const { labels = [], ignoredVertices } = options;
  if (!patient && labels.length === 0) {
    throw new InputError(
      atlas.name,
      "There is no patient to morph it onto.",
      "Give a patient's surface, or a surface for each label.",
    );
  }
  const notes: string[] = [];
  const landmarks = landmarksOf(options, notes);
  const corners = linearMesh(atlas);
  const labelled = labels.map(({ set, surface }) => ({
    set,
    ...facesOfSet(corners, set),
    target: prepareTarget(surface),
  }));
  const taken = new Set(labelled.flatMap(({ faces }) => [...faces]));
  const rest = patient ? boundaryFaces(corners).filter((slot) => !taken.has(slot)) : new Uint32Array();
  if (patient && rest.length === 0)
    notes.push(`${patient.name} was not used: the labels cover the atlas's whole boundary.`);
  const whole =
    patient && rest.length ? [{ faces: rest, sided: true, target: prepareTarget(patient, { ignoredVertices }) }] : [];
  const parts = [...whole, ...labelled];

  const cutOff = [patient, ...labels.map((label) => label.surface)].find((surface) => surface?.partial);
  if (cutOff && !options.partial) notes.push(`${cutOff.name} is cut off by the scan, so it was taken as partial data.`);
  // Nodes cannot be drawn to points that are fewer than they are.
  const sparse = parts.find(({ faces, target }) => target.cloud && target.tree.order.length < faces.length);
  if (sparse && !options.partial)
    notes.push(`${sparse.target.name} has fewer points than the atlas has faces, so it was taken as partial data.`);
  const partial = !!(options.partial || cutOff || sparse);
  const matches = parts.map(({ faces, sided, target }) => {
    notes.push(...target.notes);
    return new Match(corners, faces, sided, target, { unseen: partial || target.masked, beyond: false });
  });
  return { scene: new Scene(corners, matches, partial, landmarks), parts, notes };
}
