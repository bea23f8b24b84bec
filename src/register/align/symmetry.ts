import { principalFrame, transformPoints } from "../../geometry/affine.ts";
import { joinSamples, type Samples, thinSamples } from "../../geometry/triangles.ts";
import type { TriangleTree } from "../../geometry/triangleTree.ts";
import { length } from "../../geometry/vec3.ts";
import type { Scene } from "../scene/scene.ts";
import { foundOnBorder } from "../scene/target.ts";
import { refinePose } from "./icp.ts";
import { SampledShape } from "./sampledShape.ts";
import { wholeStarts } from "./starts.ts";

/**
 * An organ of the midline meets its own mirror image to this share of the root of its area, RMS. Vertebrae, sacra,
 * mandibles, discs and phalanges have 0.3 to 1.1%; kidneys and patellae, the least handed of paired organs, from 1.35%.
 * A plain atlas of a paired organ can be as even, so the patient must agree, by a limit that allows for disease.
 */
const MOST_ASYMMETRY = { atlas: 0.012, patient: 0.015 };

interface Sheet {
  samples: Samples;
  tree: TriangleTree;
  border?: Uint8Array;
  area: number;
}

/** The RMS gap between the sheets and their best mirror image, where the two overlap, over the root of their area. */
function asymmetryOf(sheets: Sheet[]): number {
  const shapes = sheets.map(({ samples }) => new SampledShape(thinSamples(samples, 1500)));
  const frame = principalFrame(joinSamples(shapes).points);
  const problem = { moving: shapes, fixed: shapes, centre: frame.centre, radius: length(frame.spread), partial: false };
  const [nearest] = wholeStarts(frame, frame, [-1])
    .map((start) => refinePose(problem, start, 60, 5))
    .sort((a, b) => a.misfit - b.misfit);
  const { matrix } = refinePose(problem, nearest.matrix, 400, 4);
  let squares = 0;
  let count = 0;
  for (const { samples, tree, border } of sheets) {
    const mirrored = transformPoints(matrix, thinSamples(samples, 500).points);
    for (let i = 0; 3 * i < mirrored.length; i++) {
      if (foundOnBorder(tree, tree.closest(mirrored, i), border)) continue;
      squares += tree.found[5];
      count++;
    }
  }
  return Math.sqrt(squares / count / sheets.reduce((sum, { area }) => sum + area, 0));
}

/** Whether the organ is its own mirror image, so that there is no side to find. It moves the skins back to rest. */
export function isSymmetric({ atlas, matches }: Scene): boolean {
  for (const match of matches) match.moveSkin(atlas.positions);
  const skins = matches.map((match) => ({ samples: match.atlasSamples, tree: match.skinTree, area: match.area }));
  if (!(asymmetryOf(skins) < MOST_ASYMMETRY.atlas)) return false;
  if (matches.some(({ target }) => target.cloud)) return true;
  const patients = matches.map(({ patientSamples, target: { tree, border, measures } }) => ({
    samples: patientSamples,
    tree,
    border,
    area: measures.area,
  }));
  return asymmetryOf(patients) < MOST_ASYMMETRY.patient;
}
