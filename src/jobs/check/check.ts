import { measureTriangles } from "../../geometry/triangles.ts";
import { countByType, indicesWhere, type Mesh, meanEdgeLength, nodeCountOf } from "../../mesh/mesh.ts";
import type { Surface } from "../../mesh/surface.ts";
import { DEFECT_WORDS, measureQuality, summarizeQuality } from "../../quality/meshQuality.ts";
import { measureGaps, placeSkin } from "../../register/measure/gaps.ts";
import { prepareTarget } from "../../register/scene/target.ts";
import { checkRepairOptions } from "../../repair/mend.ts";
import { prepareMesh } from "../shapes/prepareMesh.ts";
import { gapsByNode, summarizeFit } from "../verdict/fitSummary.ts";
import { fitWarnings, yardstickOf } from "../verdict/fitWarnings.ts";
import type { FitSummary, Warning } from "../verdict/result.ts";
import { judge, unitOf } from "../verdict/verdict.ts";
import type { CheckResult } from "./result.ts";

export interface CheckOptions {
  /** Also measure the distances to this surface, and judge the fit. */
  patient?: Surface;
  /** The patient shows only part of the mesh. */
  partial?: boolean;
  /** Elements under this Jacobian ratio are not ready. 1/30 by default. */
  minJR?: number;
}

interface Comparison {
  fit: FitSummary;
  warnings: Warning[];
  notes: string[];
  nodeDistance: Float64Array;
}

function compare(mesh: Mesh, patient: Surface, partial: boolean): Comparison {
  const target = prepareTarget(patient, { asGiven: true });
  const skin = placeSkin(mesh);
  const yardstick = yardstickOf(
    meanEdgeLength(mesh),
    measureTriangles(skin.tree.positions, skin.tree.triangles).area,
    unitOf(mesh.positions),
  );
  const coverage = { unseen: partial, beyond: false };
  const gaps = measureGaps(skin, target, coverage, yardstick.reach);
  return {
    fit: summarizeFit([gaps]),
    warnings: fitWarnings(gaps, mesh.positions, target, yardstick, coverage),
    notes: target.notes,
    nodeDistance: gapsByNode([gaps], nodeCountOf(mesh)).nodeDistance,
  };
}

/** Says whether a solver can take the mesh as it is. */
export function checkMesh(given: Mesh, { patient, partial, minJR }: CheckOptions = {}): CheckResult {
  const started = performance.now();
  checkRepairOptions({ minJR });
  const { mesh, turned, turnedWords } = prepareMesh(given);
  const measured = measureQuality(mesh, minJR);
  const quality = summarizeQuality(measured);
  const unit = unitOf(mesh.positions);
  const {
    fit,
    warnings = [],
    notes = [],
    nodeDistance,
  } = patient ? compare(mesh, patient, !!(partial || patient.partial)) : ({} as Partial<Comparison>);
  if (turned) notes.unshift(`Wound inside out: ${turnedWords}. The figures are for them turned, which a repair does.`);
  return {
    quality: measured,
    nodeDistance,
    report: {
      ...judge({ quality, warnings, unit, fit, insideOut: turned }),
      notes,
      warnings,
      nodes: nodeCountOf(mesh),
      elements: countByType(mesh),
      unit,
      quality,
      insideOut: turned,
      notReady: Array.from(indicesWhere(measured.defect), (e) => ({
        elementId: mesh.elementIds[e],
        reason: DEFECT_WORDS[measured.defect[e]],
      })),
      ...fit,
      seconds: (performance.now() - started) / 1000,
    },
  };
}
