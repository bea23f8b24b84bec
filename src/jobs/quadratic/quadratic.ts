import { drain } from "../../base/job.ts";
import { counted, joinNotes } from "../../base/words.ts";
import { type Affine, transformPoints } from "../../geometry/affine.ts";
import { noteLostSource, quadraticDeck } from "../../io/volume/quadraticSource.ts";
import { countByType, type Mesh, nodeCountOf } from "../../mesh/mesh.ts";
import { isQuadratic, withMidNodes } from "../../mesh/quadratic.ts";
import { facesOfSet } from "../../mesh/sets.ts";
import { boundaryFaces } from "../../mesh/skin.ts";
import type { Surface } from "../../mesh/surface.ts";
import { measureQuality, summarizeQuality } from "../../quality/meshQuality.ts";
import { prepareTarget } from "../../register/scene/target.ts";
import { mend } from "../../repair/mend.ts";
import { type RepairLimits, USUAL_LIMITS } from "../../repair/repairTypes.ts";
import { settleOptions } from "../options/settle.ts";
import { REPAIR_OPTIONS, type RepairOptions } from "../repair/options.ts";
import { prepareMesh } from "../shapes/prepareMesh.ts";
import { judge, unitOf } from "../verdict/verdict.ts";
import { curveEdges, type FacesOnSurface } from "./curveEdges.ts";
import type { QuadraticResult } from "./result.ts";

/** What the linear mesh was made from. A morph's options serve as they are. */
export interface QuadraticScope {
  /** New nodes on the skin are put on this. */
  patient?: Surface;
  /** New nodes on the faces of each set are put on its surface. */
  labels?: { set: string; surface: Surface }[];
  /** Vertices of the patient that do not count. */
  ignoredVertices?: Uint32Array;
  /** From the surfaces' frame to the mesh's, if they differ. */
  toResultFrame?: Affine;
  /** What ready means, and how far a repair may go; `false` leaves every corner where it is. */
  repair?: false | RepairOptions;
}

function partsOf(
  mesh: Mesh,
  { patient, labels = [], ignoredVertices, toResultFrame }: QuadraticScope,
): FacesOnSurface[] {
  const placed = (surface: Surface): Surface =>
    toResultFrame ? { ...surface, positions: transformPoints(toResultFrame, surface.positions) } : surface;
  const whole = patient && { faces: boundaryFaces(mesh), target: prepareTarget(placed(patient), { ignoredVertices }) };
  const ofSets = labels.map(({ set, surface }) => ({
    faces: facesOfSet(mesh, set).faces,
    target: prepareTarget(placed(surface)),
  }));
  // Between the points of a cloud there is no surface to put a node on.
  return [...(whole ? [whole] : []), ...ofSets].filter(({ target }) => !target.cloud);
}

/**
 * Gives every element its mid-side nodes, on the patient where there is one. With `keepsDeck`, a mesh from an .inp deck
 * keeps that deck, and has its nodes in the deck's order. Otherwise the new nodes come last.
 */
export function makeQuadratic(given: Mesh, scope: QuadraticScope = {}, keepsDeck: boolean = true): QuadraticResult {
  const started = performance.now();
  const limits: RepairLimits = scope.repair ? settleOptions(REPAIR_OPTIONS, scope.repair).options : USUAL_LIMITS;
  const linear = prepareMesh(given).mesh;
  const notes: string[] = [];
  let mesh = linear;
  let quality = measureQuality(linear, limits.minJR);
  if (isQuadratic(linear)) notes.push("Its elements are quadratic already.");
  else {
    const wasReady = summarizeQuality(quality).ready;
    const deck = keepsDeck ? quadraticDeck(linear, notes) : undefined;
    if (!deck) noteLostSource(linear, notes);
    const straight = deck ?? withMidNodes(linear).mesh;
    const { reached, short, ...curved } = curveEdges(straight, partsOf(straight, scope), limits);
    ({ mesh, quality } = curved);
    const added = counted(nodeCountOf(mesh) - nodeCountOf(linear), "mid-side node");
    notes.unshift(
      `Made quadratic with ${added}${reached ? `, ${counted(reached, "of which lies", "of which lie")} on the surface` : ""}.`,
    );
    if (short)
      notes.push(
        `${counted(short, "new node stops", "new nodes stop")} short of the surface, to keep the elements ready.`,
      );
    // The JR of a quadratic element is taken at more places, so a few that were just ready are no longer.
    if (wasReady && scope.repair !== false && !summarizeQuality(quality).ready) {
      const mended = drain(mend(mesh, limits));
      mesh = mended.mesh;
      quality = mended.after;
      const repaired = mended.regions.filter((region) => region.mended).length;
      if (repaired) notes.push(`${counted(repaired, "region")} had to be repaired once the elements were quadratic.`);
    }
  }
  const findings = { quality: summarizeQuality(quality), warnings: [], unit: unitOf(mesh.positions) };
  return {
    mesh,
    quality,
    report: {
      ...judge(findings),
      ...findings,
      notes: joinNotes(notes),
      nodes: nodeCountOf(mesh),
      elements: countByType(mesh),
      seconds: (performance.now() - started) / 1000,
    },
  };
}
