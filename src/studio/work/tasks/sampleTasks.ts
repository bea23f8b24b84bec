import type { Project } from "../../../project/project.ts";
import { ATLAS_NAMES, builtinAtlas } from "../../../samples/builtins.ts";
import { SAMPLE_PATIENT, syntheticPatient } from "../../../samples/syntheticPatient.ts";

/** What the studio opens on. */
export function sampleProject(): Project {
  const { mesh, landmarks } = builtinAtlas("femur");
  const patient = syntheticPatient().surface;
  return {
    morph: {
      atlas: mesh,
      builtin: "femur",
      automatic: "settled",
      patient,
      shape: SAMPLE_PATIENT,
      options: { atlasLandmarks: landmarks, turnLoads: true },
    },
    repair: { options: {} },
  };
}

export const builtinNames = (): readonly string[] => ATLAS_NAMES;
