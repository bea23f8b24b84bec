import type { Job } from "../../base/job.ts";
import { joinNotes } from "../../base/words.ts";
import { countByType, type Mesh, nodeCountOf } from "../../mesh/mesh.ts";
import type { Scan } from "../../mesh/scan.ts";
import { measureQuality, summarizeQuality } from "../../quality/meshQuality.ts";
import type { MorphResult } from "../morph/result.ts";
import { prepareMesh } from "../shapes/prepareMesh.ts";
import type { Report } from "../verdict/result.ts";
import { judge, unitOf } from "../verdict/verdict.ts";
import { unfittedElements } from "./boneElements.ts";
import { type MorphScope, mapMaterials } from "./mapMaterials.ts";
import type { MaterialsOptions } from "./options.ts";
import type { MaterialsResult } from "./result.ts";
import { withMapping } from "./withMapping.ts";

export const scopeOf = (result: MorphResult): MorphScope => ({
  toResultFrame: result.toResultFrame,
  unfitted: unfittedElements(result),
});

/** A mesh wound the right way, and the report on its elements alone. */
export function judgedMesh(given: Mesh): { mesh: Mesh; report: Report } {
  const { mesh, turned, turnedWords } = prepareMesh(given);
  const findings = { quality: summarizeQuality(measureQuality(mesh)), warnings: [], unit: unitOf(mesh.positions) };
  const notes = joinNotes(given.notes, turned ? [`Turned ${turnedWords} that the file lists inside out.`] : []);
  return {
    mesh,
    report: {
      ...judge(findings),
      ...findings,
      notes,
      nodes: nodeCountOf(mesh),
      elements: countByType(mesh),
      seconds: 0,
    },
  };
}

/** Takes the stiffness of a mesh, or of a morph's in whichever frame that is, from the scan that it lies in. */
export function* materialsJob(
  given: Mesh | MorphResult,
  scan: Scan,
  options: MaterialsOptions = {},
): Job<MaterialsResult> {
  const started = performance.now();
  const { mesh, report } = "report" in given ? given : judgedMesh(given);
  const mapping = yield* mapMaterials(mesh, scan, options, "report" in given ? scopeOf(given) : {});
  const seconds = (performance.now() - started) / 1000;
  return { mesh: mapping.mesh, fields: mapping.fields, report: { ...withMapping(report, mapping), seconds } };
}
