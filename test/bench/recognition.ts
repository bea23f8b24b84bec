// Every real organ, dropped alone. Each kind's last two subjects were left out while the limits were chosen.
import { drain } from "../../src/base/job.ts";
import { writeMesh } from "../../src/io/write.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { autoMorphJob } from "../../src/jobs/recognise/autoMorph.ts";
import { recognise } from "../../src/jobs/recognise/recognise.ts";
import { meanEdgeLength } from "../../src/mesh/mesh.ts";
import { organSubjects } from "../support/organs.ts";
import { DISCS, HIPS, realSurface } from "../support/realCases.ts";
import { largest, mean } from "../support/shapes.ts";
import { dataPath, FEMURS } from "../support/sharedData.ts";
import { countOf, measured, printTable, save } from "./harness.ts";

const ATLAS_OF = {
  femur: "femur",
  tibia: "tibia",
  "distal-tibia": "tibia",
  lumbar: "vertebra",
  hip: "hip",
  mandible: "mandible",
  disc: "disc",
  phalanx: "phalanx",
};

function timed(work: () => unknown) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

export function benchRecognition() {
  const files = {
    femur: FEMURS.map((name) => `femur/patients/${name}.ply`),
    hip: HIPS.map((name) => `hip/${name}-whole.ply`),
    disc: DISCS.map((name) => `disc/patients/${name}-disc.stl`),
    ...Object.fromEntries(
      Object.entries(organSubjects()).map(([organ, subjects]) => [
        organ,
        subjects.map(({ name }) => `organs/${organ}/${name}.ply`),
      ]),
    ),
  };
  const rows = Object.entries(files).map(([organ, paths]) => {
    const right = ATLAS_OF[organ] ? `builtin:${ATLAS_OF[organ]}` : "direct";
    const runs = paths.map((path, i) => {
      const surface = realSurface(path);
      const { atlas, result } = drain(autoMorphJob(surface));
      const judged = measured(
        result.report as never,
        save(writeMesh(result.mesh, "auto.vtu")),
        "--patient",
        dataPath(path),
      );
      if (!judged.ok || judged.atlas !== right) console.log(`${path}: ${judged.atlas}. ${judged.verdict}`);
      const time =
        i === 0 && right !== "direct"
          ? timed(() => drain(recognise(surface))) / timed(() => drain(morphJob(atlas, surface)))
          : [];
      return { ...judged, time, gap: judged.patientToMesh.mean / meanEdgeLength(result.mesh) };
    });
    const times = runs.flatMap((run) => run.time);
    return [
      organ,
      right,
      countOf(runs, (run) => run.atlas === right),
      countOf(runs, (run) => run.ready && run.ok),
      largest(runs.map((run) => run.gap)),
      times.length ? mean(times) : "",
    ];
  });
  printTable(
    "The patient alone",
    ["", "right is", "right", "ready, exit 0", "worst mean gap, in elements", "recognising over one morph"],
    rows,
  );
}
