import { loadBytes, loadLandmarks } from "../../src/cli/files.ts";
import { transformPoints } from "../../src/geometry/affine.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { writeSurface } from "../../src/io/write.ts";
import { frameDeterminant } from "../../src/mesh/winding.ts";
import { readWarp } from "../../src/project/warpFile.ts";
import { applyWarp, invertWarp, stepsAround } from "../../src/register/warp/warp.ts";
import { landmarkGap, realLandmarks, realMesh, realSurface } from "../support/realCases.ts";
import { gapsBetween, largest, mean, posed, randomPose } from "../support/shapes.ts";
import { dataPath, FEMURS } from "../support/sharedData.ts";
import { baseline, command, countOf, hasBaseline, measured, printTable, save, scratch } from "./harness.ts";

const UNTURNED = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

/** Of the method's own map, on points in and round the atlas: the largest miss of its inverse, and how many find it folded. */
function probeWarp(mirrored: boolean) {
  const saved = readWarp(loadBytes(scratch("femur.warp")));
  const warp = stepsAround(saved);
  const random = seededRandom(1);
  const probes = realMesh("femur/atlas-hex.inp").positions.map((x) => x + 10 * (random() - 0.5));
  const frames = new Float64Array(4 * probes.length).map(
    (_, at) => probes[3 * Math.floor(at / 12) + (at % 3)] + ([3, 7, 11].includes(at % 12) ? 1e-4 : 0),
  );
  const moved = applyWarp(warp, frames);
  const dets = Array.from({ length: probes.length / 3 }, (_, i) =>
    frameDeterminant(moved, 4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3),
  );
  const misses = (steps) => gapsBetween(applyWarp(invertWarp(steps), applyWarp(steps, probes)), probes);
  return {
    miss: largest(misses(warp)),
    lost: misses(saved).filter((miss) => miss > 0.1).length,
    folds: dets.filter((det) => (mirrored ? -det : det) <= 0).length,
  };
}

function morphOne(name: string, atlas: string, turned: boolean, method: string) {
  const pose = turned ? randomPose(FEMURS.indexOf(name)) : UNTURNED;
  const path = `femur/patients/${name}.ply`;
  const patient = turned ? save(writeSurface(posed(realSurface(path), pose), "turned.ply")) : dataPath(path);
  const flags = [
    "--method",
    method,
    "--carry",
    dataPath("femur/atlas-landmarks.csv"),
    "--carry-to",
    scratch("carried.csv"),
    "--save-warp",
    scratch("femur.warp"),
  ];
  const report = command("morph", dataPath(`femur/${atlas}`), patient, "-o", scratch("femur.inp"), ...flags);
  const raters = realLandmarks(`femur/landmarks/${name}.csv`);
  return {
    ...measured(report, scratch("femur.inp"), "--patient", patient),
    landmarks: landmarkGap(loadLandmarks(scratch("carried.csv")).landmarks, {
      ...raters,
      positions: transformPoints(pose, raters.positions),
    }),
    ...(method === "mmrep" && probeWarp(report.mirrored)),
  };
}

/** Each patient is run by every method in turn, so that all see the same machine. */
export function benchFemurs() {
  const runs = FEMURS.map((name) => {
    const patient = dataPath(`femur/patients/${name}.ply`);
    return {
      ...(hasBaseline && {
        "baseline, told the side": measured(
          baseline(patient, name.endsWith("L")),
          scratch("baseline.vtu"),
          "--patient",
          patient,
        ),
      }),
      default: morphOne(name, "atlas-hex.inp", false, "auto"),
      "default, turned at random": morphOne(name, "atlas-hex.inp", true, "auto"),
      "default, tet10 atlas": morphOne(name, "atlas-tet10.inp", false, "auto"),
      mmrep: morphOne(name, "atlas-hex.inp", false, "mmrep"),
      "mesh-matching": morphOne(name, "atlas-hex.inp", false, "mesh-matching"),
    };
  });
  const [first] = Object.keys(runs[0]);
  const rows = Object.keys(runs[0]).map((key) => {
    const all = runs.map((run) => run[key]);
    const over = (pick) => mean(all.map(pick));
    return [
      key,
      countOf(all, (run) => run.ready),
      "mirrored" in all[0] ? countOf(all, (run, i) => run.mirrored === FEMURS[i].endsWith("L")) : "",
      over((run) => run.nodesToPatient.mean),
      over((run) => run.patientToMesh.mean),
      over((run) => run.patientToMesh.max),
      over((run) => run.landmarks) || "",
      over((run) => run.seconds),
      hasBaseline ? over((run) => run.seconds) / mean(runs.map((run) => run[first].seconds)) : "",
    ];
  });
  const head = [
    "",
    "ready",
    "side right",
    "nodes to patient",
    "patient to mesh",
    "patient to mesh, max",
    "landmarks",
    "seconds",
    "over the baseline's",
  ];
  printTable("Eight femurs (means, mm)", head, rows);
  const [miss, folds, lost] = ["miss", "folds", "lost"].map((key) => largest(runs.map(({ mmrep }) => mmrep[key])));
  console.log(
    `\nOn 5,520 probes in and round each atlas, mmrep's inverse misses by at most ${miss.toPrecision(2)} mm, and det ≤ 0 at ${folds}.`,
  );
  console.log(`The saved warp, which also follows the repair, misses by over 0.1 mm at ${lost} of them at most.`);
}
