import { describe, expect, test } from "vitest";
import type { NamedBytes } from "../../src/io/contents.ts";
import { optionsToRun } from "../../src/project/morphInputs.ts";
import type { Project } from "../../src/project/project.ts";
import { SAMPLE_PATIENT } from "../../src/samples/syntheticPatient.ts";
import { outputStem } from "../../src/studio/work/files/outputStem.ts";
import { applyRoles, decideRoles, withRole } from "../../src/studio/work/files/roles.ts";
import { readFiles } from "../../src/studio/work/tasks/readTasks.ts";
import { gridMesh } from "../support/gridMesh.ts";
import {
  ATLAS,
  ATLAS_LANDMARKS,
  coarseFemur,
  leftFemur,
  meshFile,
  PATIENT,
  PATIENT_LANDMARKS,
  tangledBlock,
  textFile,
} from "./inputs.ts";

const sample: Project = {
  morph: { atlas: coarseFemur, patient: leftFemur, shape: SAMPLE_PATIENT, options: { mirror: "yes", method: "mmrep" } },
  repair: { options: {} },
};
const named = (file: NamedBytes, name: string) => ({ ...file, name });
const BLOCK = meshFile(tangledBlock(), "block.inp");
const members = Uint32Array.of(0);
const DISC = meshFile(
  { ...gridMesh("hex8"), elementSets: ["DISC", "NUCLEUS"].map((name) => ({ name, members })) },
  "l4.inp",
);

async function place(files: NamedBytes[], workspace = "morph") {
  const { items } = await readFiles(files.map(({ name, bytes }) => new File([bytes], name)));
  return decideRoles(items, sample, workspace);
}

describe("dropped files", () => {
  test.each([
    ["a patient alone", [PATIENT], ["patient"]],
    ["a sound mesh alone", [ATLAS], ["atlas"]],
    ["a tangled mesh alone", [BLOCK], ["repair"]],
    ["a tangled mesh with a patient", [BLOCK, PATIENT], ["atlas", "patient"]],
    ["two meshes", [BLOCK, ATLAS], ["patient", "atlas"]],
    ["two patients", [PATIENT, named(PATIENT, "other.ply")], ["patient", "unused"]],
    ["landmarks on the patient", [ATLAS, PATIENT, PATIENT_LANDMARKS], ["atlas", "patient", "patientLandmarks"]],
    [
      "two lists of landmarks",
      [PATIENT_LANDMARKS, ATLAS_LANDMARKS, PATIENT],
      ["patientLandmarks", "atlasLandmarks", "patient"],
    ],
    ["a cloud", [textFile("probe.xyz", "0 0 0\n1 0 0\n0 1 0\n0 0 1\n")], ["patient"]],
  ])("%s", async (_, files, roles) => {
    expect((await place(files)).map(({ role }) => role)).toEqual(roles);
  });

  test("a sound mesh dropped on the Repair workspace stays there", async () => {
    expect((await place([ATLAS], "repair"))[0].role).toBe("repair");
  });

  test("surfaces named after sets meet those sets, and replace the patient", async () => {
    const placed = await place([DISC, named(PATIENT, "disc-7_nucleus.ply"), named(PATIENT, "disc-7_disc.ply")]);
    const { patient, options } = applyRoles(sample, placed).morph;
    expect(patient).toBeUndefined();
    expect(options.labels.map(({ set }) => set)).toEqual(["NUCLEUS", "DISC"]);
  });

  test("a new patient keeps the method, and loses what was said of the last", async () => {
    const { morph } = applyRoles(sample, await place([PATIENT, ATLAS_LANDMARKS]));
    expect(morph).toMatchObject({ shape: undefined, patient: { name: PATIENT.name } });
    expect(optionsToRun(morph)).toEqual({ method: "mmrep" });
  });

  test("a role has one holder", async () => {
    const placed = await place([PATIENT, named(PATIENT, "other.ply")]);
    expect(withRole(placed, placed[1].item, "patient").map(({ role }) => role)).toEqual(["unused", "patient"]);
  });
});

test.each([
  ["scans/left femur.nii.gz", "left-femur"],
  ["case.seg.nrrd", "case"],
  ['a<b>:"c".stl', "a-b-c-"],
  [".stl", "mesh"],
])("outputs of %s are named %s", (input, stem) => {
  expect(outputStem(input)).toBe(stem);
});
