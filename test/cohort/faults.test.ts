import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { readSurface } from "../../src/io/read.ts";
import { morphPatient } from "../../src/jobs/cohort/morphPatient.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { scratchFolder } from "../support/scratch.ts";
import { emptyFile, HORN, HORN_FILE, hornFile, writeFolder } from "./horns.ts";

const at = scratchFolder();
const cohort = (patients: string) =>
  atlasmorph("cohort", at("atlas.inp"), "--patients", patients, "-o", at("out"), "--jobs", "1");

it("leaves no earlier mean beside the summary of a cohort with no ready patient", async () => {
  writeFolder(at(), [HORN_FILE]);
  await cohort(writeFolder(at("in"), [hornFile("a.stl", 1)]));
  expect(readdirSync(at("out", "shape")).sort()).toEqual(["mean.inp", "modes.vtu"]);
  expect((await cohort(at("out", "shape"))).stderr).toContain("would write over patients");
  writeFolder(at("out", "shape"), [emptyFile("mean.txt"), emptyFile("mean-2.inp")]);
  const { code, stdout } = await cohort(writeFolder(at("in"), [emptyFile("a.stl")]));
  expect(code).toBe(1);
  expect(stdout).toContain("an earlier run made them");
  expect(readdirSync(at("out", "shape"))).toEqual(["mean.txt"]);
});

it("shows a fault of the program though another atlas succeeds", () => {
  const faulty = {
    ...HORN,
    get positions(): Float64Array {
      throw new TypeError("a fault");
    },
  };
  const read = () => readSurface(hornFile("a.stl", 1));
  const { row } = morphPatient({ atlases: [HORN, faulty], options: {} }, { file: "a.stl", name: "a" }, read);
  expect(row).toMatchObject({ status: "failed", message: expect.stringContaining("a fault") });
});
