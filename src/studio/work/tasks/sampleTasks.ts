import type { Mesh } from "../../../mesh/mesh.ts";
import type { Project } from "../../../project/project.ts";
import { BUILTIN_NAMES, builtinAtlas } from "../../../samples/builtins.ts";
import { SAMPLE_PATIENT, syntheticPatient } from "../../../samples/syntheticPatient.ts";
import { tangledFemur } from "../../../samples/tangledFemur.ts";

/** What the studio opens on. */
export function sampleProject(): Project {
  const { mesh, landmarks } = builtinAtlas("femur");
  const patient = syntheticPatient().surface;
  return {
    morph: { atlas: mesh, builtin: "femur", patient, shape: SAMPLE_PATIENT, options: { atlasLandmarks: landmarks } },
    repair: { options: {} },
  };
}

export const sampleToRepair = (): Mesh => tangledFemur(builtinAtlas("femur").mesh);

export const builtinNames = (): readonly string[] => BUILTIN_NAMES;
