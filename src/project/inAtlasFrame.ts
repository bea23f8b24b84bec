import { centroidOf } from "../geometry/points.ts";
import { buildScene } from "../jobs/morph/buildScene.ts";
import { placeInAtlasFrame } from "../jobs/morph/frames.ts";
import type { MorphResult } from "../jobs/morph/result.ts";
import { withDeck } from "../jobs/shapes/deck.ts";
import { prepareMesh } from "../jobs/shapes/prepareMesh.ts";
import { tieTwins } from "../mesh/twins.ts";
import { optionsToRun } from "./morphInputs.ts";
import type { MorphWork } from "./project.ts";

/** A finished morph as `frame: "atlas"` would have given it, with any region that was repaired again. */
export function inAtlasFrame(work: MorphWork, result: MorphResult): MorphResult {
  if (result.report.parts) return placeInAtlasFrame(result, centroidOf(work.atlas.positions));
  const { scene } = buildScene(tieTwins(prepareMesh(work.atlas).mesh).mesh, work.patient, optionsToRun(work));
  return withDeck(placeInAtlasFrame(result, scene.frame.centre));
}
