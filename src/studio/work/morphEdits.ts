import type { MorphOptions } from "../../jobs/morph/options.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Landmarks, Surface } from "../../mesh/surface.ts";
import type { MorphWork } from "../../project/project.ts";
import { morphSlot } from "./sharedSlots.ts";

export const setNamesOf = ({ elementSets, nodeSets }: Mesh): string[] => [
  ...new Set([...elementSets, ...nodeSets].map(({ name }) => name)),
];

/** Drops whatever referred to the atlas before. */
export function withAtlas(work: MorphWork, atlas: Mesh, builtin?: { name: string; landmarks: Landmarks }): MorphWork {
  const { repair, labels } = work.options;
  const options: MorphOptions = {
    ...work.options,
    atlasLandmarks: builtin?.landmarks,
    alignment: undefined,
    labels: labels?.map((label) => (setNamesOf(atlas).includes(label.set) ? label : { ...label, set: "" })),
    repair: repair && { ...repair, fixedSets: undefined },
  };
  return { ...work, atlas, builtin: builtin?.name, carry: undefined, options };
}

/** What was said of one patient, and does not hold for the next. */
const NOTHING_SAID: MorphOptions = {
  mirror: undefined,
  labels: undefined,
  partial: undefined,
  patientLandmarks: undefined,
  alignment: undefined,
  ignoredVertices: undefined,
};

/** Keeps the atlas and the choice of methods. */
export function withPatient(work: MorphWork, patient: Surface | undefined): MorphWork {
  return { ...work, patient, shape: undefined, options: { ...work.options, ...NOTHING_SAID } };
}

export function editOptions(label: string, change: MorphOptions, merge: boolean = false): void {
  morphSlot.update(label, (work) => ({ ...work, options: { ...work.options, ...change } }), merge);
}
