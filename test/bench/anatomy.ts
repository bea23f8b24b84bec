// Whether "Ready" means the right anatomy. Each organ's last two subjects are reported apart.
import { drain } from "../../src/base/job.ts";
import { IDENTITY, invertAffine, scaling, transformPoints } from "../../src/geometry/affine.ts";
import { distanceBetween } from "../../src/geometry/points.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { applyWarp } from "../../src/register/warp/warp.ts";
import { builtinAtlas } from "../../src/samples/builtins.ts";
import { capped, cutAt, levelAt, sectionArea } from "../support/cuts.ts";
import {
  angleBetween,
  organAtlas,
  organSubjects,
  organSurface,
  poseOfNodes,
  SOFT_ORGANS,
  truePose,
} from "../support/organs.ts";
import { realLandmarks, realMesh, realSurface } from "../support/realCases.ts";
import { largest, mean, posed, randomPose } from "../support/shapes.ts";
import { FEMURS } from "../support/sharedData.ts";
import { TRAPS } from "../support/traps.ts";
import { countOf, printTable } from "./harness.ts";

const morph = (...inputs: Parameters<typeof morphJob>) => drain(morphJob(...inputs));
const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

function cutFemurRows() {
  const atlas = realMesh("femur/atlas-hex.inp");
  const marks = realLandmarks("femur/atlas-landmarks.csv");
  const cuts = { "upper 70%": [0.3, 1], "upper third": [2 / 3, 1], "lower 30%": [0.3, -1] };
  return Object.entries(cuts).map(([part, [share, side]]) => {
    const runs = FEMURS.map((name) => {
      const whole = realSurface(`femur/patients/${name}.ply`);
      const level = levelAt(whole, 2, share);
      const { mesh, warp, report } = morph(atlas, capped(cutAt(whole, 2, level, side)));
      const truth = realLandmarks(`femur/landmarks/${name}.csv`);
      const carried = applyWarp(warp, marks.positions);
      const errors = truth.names.flatMap((mark, i) =>
        side * (truth.positions[3 * i + 2] - level) > 0
          ? [distanceBetween(truth.positions, i, carried, marks.names.indexOf(mark))]
          : [],
      );
      const beyond = level - 3 * side;
      return {
        ok: report.ok,
        error: mean(errors),
        section: Math.abs(sectionArea(mesh, 2, beyond) / sectionArea(whole, 2, beyond) - 1),
      };
    });
    const errors = runs.map((run) => run.error);
    return [
      `femurs cut to the ${part}, capped`,
      `exit 0: ${countOf(runs, (run) => run.ok)}; seen landmarks ${mean(errors).toFixed(1)} mm, worst femur ${largest(errors).toFixed(1)}; section within ${percent(largest(runs.map((run) => run.section)))}`,
    ];
  });
}

function distalTibiaRow() {
  const atlas = builtinAtlas("tibia").mesh;
  const runs = organSubjects()["distal-tibia"].map((subject) => {
    const surface = organSurface(subject);
    const { mesh, alignment, report } = morph(atlas, surface);
    const [cap] = report.explanation?.caps ?? [];
    const level = (beyond: number) => cap.centre[2] + beyond * cap.normal[2];
    return {
      right: angleBetween(alignment, scaling(subject.side === "L" ? -1 : 1, 1, 1)) < 60,
      ok: report.ok,
      section: cap
        ? sectionArea(mesh, 2, level(3)) /
          (sectionArea(surface, 2, level(-1)) ** 2 / sectionArea(surface, 2, level(-5)))
        : 0,
    };
  });
  const pinch = Math.min(...runs.map((run) => run.section));
  return [
    "distal tibiae on builtin:tibia",
    `right pose ${countOf(runs, (run) => run.right)}; wrong with exit 0: ${countOf(runs, (run) => !run.right && run.ok)}; exit 0: ${countOf(runs, (run) => run.ok)}; 3 mm beyond the cut, at least ${percent(pinch)} of the section that the taper leads to`,
  ];
}

function organRows() {
  const runs = Object.values(organSubjects()).flatMap(([first, ...others]) => {
    const atlas = organAtlas(first);
    return others.flatMap((subject, i) =>
      [IDENTITY, randomPose(1000 + 31 * first.organ.length + i)].map((pose) => {
        const { mesh, report } = morph(atlas, posed(organSurface(subject), pose));
        const found = poseOfNodes(
          atlas.positions,
          transformPoints(invertAffine(pose), mesh.positions),
          report.mirrored,
        );
        const wrong = angleBetween(found, truePose(first, subject)) > 60;
        const turned = pose !== IDENTITY;
        const mustPass = !turned || !SOFT_ORGANS.includes(first.organ);
        if ((wrong && report.ok) || (mustPass && !report.ok))
          console.log(
            `${first.organ}/${subject.name}${turned ? ", turned" : ""}${wrong ? ", wrong" : ""}: ${report.verdict}`,
          );
        return { wrong, turned, mustPass, ok: report.ok, apart: i >= others.length - 2 };
      }),
    );
  });
  const row = (name: string, among: typeof runs, counts: (run: (typeof runs)[0]) => boolean) => [
    name,
    `${countOf(among, counts)} (${percent(among.filter(counts).length / among.length)}); last two subjects ${countOf(
      among.filter((run) => run.apart),
      counts,
    )}`,
  ];
  return [
    row("organs as scanned and turned: wrong with exit 0", runs, (run) => run.wrong && run.ok),
    row(
      "organs as scanned: wrong at all",
      runs.filter((run) => !run.turned),
      (run) => run.wrong,
    ),
    row(
      "bones in any pose and soft organs as scanned: exit 1",
      runs.filter((run) => run.mustPass),
      (run) => !run.ok,
    ),
  ];
}

export function benchAnatomy() {
  const traps = ["the traps", `right: ${countOf(Object.values(TRAPS), (isRight) => isRight())}`];
  printTable(
    "The right anatomy, with default options",
    ["", ""],
    [...cutFemurRows(), distalTibiaRow(), traps, ...organRows()],
  );
}
