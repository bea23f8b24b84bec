import { drain } from "../../src/base/job.ts";
import { writeMesh } from "../../src/io/write.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { BADLY_BROKEN, LIGHTLY_BROKEN, realMesh, realSurface, snappedOnto } from "../support/realCases.ts";
import { largest } from "../support/shapes.ts";
import { dataPath, FEMURS } from "../support/sharedData.ts";
import { command, countOf, measured, printTable, save, scratch } from "./harness.ts";

function repairOne(path: string, method: string) {
  const report = command("repair", path, "-o", scratch("repaired.vtu"), "--method", method);
  const { repair, nodes, quality } = report;
  const ours = { ...repair, movedShare: repair.movedNodes / nodes, offOldSurface: { max: repair.maxDrift } };
  const { ready, movedShare, maxMove, offOldSurface, meanEdge, seconds } = measured(
    { ...ours, ...report },
    scratch("repaired.vtu"),
    "--before",
    path,
  );
  return {
    ready,
    left: quality.notReady,
    moved: 100 * movedShare,
    move: maxMove / meanEdge,
    drift: offOldSurface.max / meanEdge,
    seconds,
  };
}

export function benchRepairs() {
  const rows = [...LIGHTLY_BROKEN, ...BADLY_BROKEN].flatMap((name) =>
    ["auto", "ascent"].map((method) => {
      const { ready, left, moved, move, drift, seconds } = repairOne(dataPath(`broken/${name}`), method);
      return [method === "auto" ? name : "", method, ready ? "yes" : `${left} left`, moved, move, drift, seconds];
    }),
  );
  const atlas = realMesh("femur/atlas-hex.inp");
  const snapped = FEMURS.map((name) => {
    const patient = realSurface(`femur/patients/${name}.ply`);
    return repairOne(
      save(writeMesh(snappedOnto(atlas, patient, drain(morphJob(atlas, patient))), "snapped.inp")),
      "auto",
    );
  });
  const worst = (["moved", "move", "drift", "seconds"] as const).map((key) => largest(snapped.map((run) => run[key])));
  rows.push(["the atlas snapped onto each femur, worst", "auto", countOf(snapped, (run) => run.ready), ...worst]);
  printTable(
    "Repair (moves in mean edges)",
    ["", "method", "ready", "nodes moved, %", "largest move", "largest drift", "seconds"],
    rows,
  );
}

const TO_IMPROVE = [...LIGHTLY_BROKEN.filter((name) => name !== "face-inside-out.node"), ...BADLY_BROKEN];

/** `--improve`, beside a repair that is told the lowest scaled Jacobian that it reached. */
export function benchImprove() {
  const rows = TO_IMPROVE.map((name) => {
    const [path, output] = [dataPath(`broken/${name}`), scratch("improved.vtu")];
    const report = command("repair", path, "-o", output, "--improve");
    const { repair, quality, seconds } = report;
    const ours = { ...repair, ...quality, offOldSurface: { max: repair.maxDrift }, ...report };
    const judged = measured(ours, output, "--before", path);
    const target = (quality.minScaledJacobian - 0.005).toFixed(2);
    const told = command("repair", path, "-o", scratch("told.vtu"), "--min-scaled-jacobian", target);
    return [
      name,
      judged.ready ? "yes" : "no",
      judged.minScaledJacobian,
      `${repair.improvement.meanBefore.toFixed(2)} to ${quality.meanScaledJacobian.toFixed(2)}`,
      judged.offOldSurface.max / judged.meanEdge,
      seconds,
      seconds / told.seconds,
    ];
  });
  printTable(
    "repair --improve",
    ["", "ready", "lowest scaled Jacobian", "mean", "drift, edges", "seconds", "over a repair told that result"],
    rows,
  );
  const presets = FEMURS.map((name) => {
    const inputs = [dataPath("femur/atlas-hex.inp"), dataPath(`femur/patients/${name}.ply`)];
    const [plain, aimed] = [[], ["--preset", "abaqus"]].map((flags) =>
      command("morph", ...inputs, "-o", scratch("preset.vtu"), ...flags),
    );
    return { ...aimed.repair.preset, gap: aimed.patientToMesh.mean - plain.patientToMesh.mean, ok: aimed.ok };
  });
  const total = (key: "before" | "after") => presets.reduce((sum, run) => sum + run[key], 0);
  printTable(
    "morph --preset abaqus, eight femurs",
    ["exit 0", "elements past the limits, without", "with", "largest rise of the mean gap, mm"],
    [[countOf(presets, (run) => run.ok), total("before"), total("after"), largest(presets.map((run) => run.gap))]],
  );
}
