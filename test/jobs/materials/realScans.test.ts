import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { loadScan } from "../../../src/cli/scanFlags.ts";
import { translation } from "../../../src/geometry/affine.ts";
import type { MaterialsOptions } from "../../../src/jobs/materials/options.ts";
import { atlasmorph } from "../../support/commandLine.ts";
import { hasCalculix } from "../../support/peers.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { dataPath, hasSharedData } from "../../support/sharedData.ts";

import { KEEP, map, mean, meshAt, moved } from "./support.ts";

const at = scratchFolder();

describe.skipIf(!hasSharedData)("real scans", () => {
  const mapped = async (folder: string, scan: string, options: MaterialsOptions) =>
    map(meshAt(dataPath(`ct/${folder}/mesh.inp`)), await loadScan(dataPath(`ct/${folder}/${scan}`)), options);

  it("gives the exact means of Bonemat's own test, and nearly Bonemat's", async () => {
    const { made_here: exact, bonemat } = JSON.parse(readFileSync(dataPath("ct/bonemat/expected.json"), "utf8"));
    const { fields, report } = await mapped("bonemat", "ct.nrrd", {
      ...KEEP,
      calibration: [-0.0029775, 0.0007835],
      law: [0, 14664, 1.49],
    });
    const worst = (truth: number[]) =>
      Math.max(...truth.map((modulus, e) => Math.abs(fields.modulus[e] / modulus - 1)));
    expect(report.warnings).toEqual([]);
    expect(worst(exact.mean_e_law_per_sample)).toBeLessThan(0.01);
    expect(worst(bonemat.e_integration.per_element)).toBeLessThan(0.11);
  });

  it.each([
    ["l3", "ct.nii.gz", "hu"],
    ["femur-qct", "density.nii.gz", "density"],
  ])("gives the means of %s", async (folder, scan, kind) => {
    const rows = readFileSync(dataPath(`ct/${folder}/mesh-mean-${kind}.csv`), "utf8")
      .trim()
      .split("\n")
      .slice(1);
    const truth = rows.map((row) => Number(row.split(",")[1]));
    const { fields, report } = await mapped(folder, scan, KEEP);
    expect(mean(truth.map((value, e) => Math.abs(fields.hu[e] - value))) / mean(truth)).toBeLessThan(0.01);
    expect(report.warnings).toEqual([]);
    const off = moved(meshAt(dataPath(`ct/${folder}/mesh.inp`)), translation([0, 0, 3]));
    const { warnings } = map(off, await loadScan(dataPath(`ct/${folder}/${scan}`)), KEEP).report;
    expect(warnings[0].message).toMatch(/about (2\.[5-9]|3(\.[0-5])?) mm off its bone/);
  });

  it.skipIf(!hasCalculix)("goes from labels and a scan to a deck that CalculiX solves", async () => {
    const [labels, scan] = ["labels", "density"].map((name) => dataPath(`ct/femur-qct/${name}.nii.gz`));
    const { code } = await atlasmorph(
      "morph",
      "builtin:femur-coarse",
      labels,
      "--segment",
      "2",
      "--scan",
      scan,
      "-o",
      at("hip.inp"),
    );
    expect(code).toBe(0);
    if (!/\*STEP/i.test(readFileSync(at("hip.inp"), "utf8")))
      appendFileSync(at("hip.inp"), "*STEP\n*STATIC\n*BOUNDARY\nCONDYLES,1,3\n*CLOAD\nHEAD,3,-10\n*END STEP\n");
    expect(execFileSync("ccx", ["hip"], { cwd: at(), encoding: "utf8" })).toMatch(/Job finished/);
  });
});
