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
