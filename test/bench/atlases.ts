import { readdirSync } from "node:fs";
import { drain } from "../../src/base/job.ts";
import { loadLandmarks, loadSurface } from "../../src/cli/files.ts";
import { diagonalOf, distanceBetween } from "../../src/geometry/points.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { meanEdgeLength } from "../../src/mesh/mesh.ts";
import { applyWarp, invertWarp } from "../../src/register/warp/warp.ts";
import { buildBuiltin, builtinAtlas } from "../../src/samples/builtins.ts";
import { dataPath } from "../support/sharedData.ts";
import { countOf, printTable } from "./harness.ts";

const ORGANS = [
  { organ: "vertebra", folder: "organs/lumbar", surfaces: ".ply", landmarks: ".csv" },
  { organ: "hip", folder: "hip", surfaces: "-whole.ply", landmarks: "-landmarks.csv" },
  { organ: "mandible", folder: "organs/mandible", surfaces: ".ply" },
];

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Each subject's landmarks are taken back to the atlas and on to each other subject: the mean miss of each pair. */
function landmarkMisses(subjects) {
  return subjects.flatMap((from) => {
    const onAtlas = applyWarp(invertWarp(from.warp), from.marks.positions);
    return subjects
      .filter((to) => to !== from)
      .map(({ warp, marks }) => {
        const carried = applyWarp(warp, onAtlas);
        const miss = mean(
          from.marks.names.map((name, i) => distanceBetween(carried, i, marks.positions, marks.names.indexOf(name))),
        );
        return { miss, share: (100 * miss) / diagonalOf(marks.positions) };
      });
  });
}

export function benchAtlases() {
  const rows = ORGANS.map(({ organ, folder, surfaces, landmarks }) => {
    const started = performance.now();
    buildBuiltin(organ);
    const seconds = (performance.now() - started) / 1000;
    const atlas = builtinAtlas(organ).mesh;
    const subjects = readdirSync(dataPath(folder))
      .filter((file) => file.endsWith(surfaces))
      .map((file) => dataPath(`${folder}/${file}`))
      .map((path) => ({
        ...drain(morphJob(atlas, loadSurface(path).surface)),
        marks: landmarks && loadLandmarks(path.replace(surfaces, landmarks)).landmarks,
      }));
    const misses = landmarks ? landmarkMisses(subjects) : [];
    const spread = (values: number[]) =>
      values.length ? `${mean(values).toFixed(1)} (${Math.max(...values).toFixed(1)})` : "";
    return [
      `builtin:${organ}`,
      atlas.types.length,
      seconds,
      countOf(subjects, ({ report }) => report.ready),
      countOf(subjects, ({ report }) => report.ok),
      Math.max(...subjects.map(({ mesh, report }) => report.patientToMesh.mean / meanEdgeLength(mesh))),
      spread(misses.map(({ miss }) => miss)),
      spread(misses.map(({ share }) => share)),
    ];
  });
  printTable(
    "Built-in atlases on real organs (landmarks: the mean over all pairs of subjects, and the worst pair)",
    [
      "",
      "hexahedra",
      "seconds to build",
      "ready",
      "without a warning",
      "worst mean gap, elements",
      "landmarks, mm",
      "% of their extent",
    ],
    rows,
  );
}
