import { drain } from "../../../base/job.ts";
import { encodeText } from "../../../io/bytes/text.ts";
import {
  LANDMARK_FORMATS,
  MESH_FORMATS,
  type OutputFormat,
  ownExtension,
  SURFACE_FORMATS,
  type Written,
  writeLandmarks,
  writeMesh,
  writeSurface,
} from "../../../io/write.ts";
import { mapMaterials } from "../../../jobs/materials/mapMaterials.ts";
import type { MaterialsOptions } from "../../../jobs/materials/options.ts";
import type { Mapping } from "../../../jobs/materials/result.ts";
import { withMapping } from "../../../jobs/materials/withMapping.ts";
import type { MorphResult } from "../../../jobs/morph/result.ts";
import type { OutputOptions } from "../../../jobs/quadratic/options.ts";
import { writeResultMesh } from "../../../jobs/quadratic/writeResultMesh.ts";
import type { RepairResult } from "../../../jobs/repair/result.ts";
import { resultFields } from "../../../jobs/shapes/resultFields.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Scan } from "../../../mesh/scan.ts";
import { skinSurface } from "../../../mesh/skin.ts";
import type { Landmarks } from "../../../mesh/surface.ts";
import { inAtlasFrame } from "../../../project/inAtlasFrame.ts";
import type { KeptAtlas } from "../../../project/keptAtlas.ts";
import { pointsToCarry } from "../../../project/morphInputs.ts";
import type { MorphWork, RepairWork } from "../../../project/project.ts";
import { warpMesh, warpSurface, writeWarp } from "../../../project/warpFile.ts";
import { applyWarp, invertWarp, type Warp } from "../../../register/warp/warp.ts";
import type { Item } from "../files/opened.ts";
import { outputStem } from "../files/outputStem.ts";
import { scopeFor } from "./scanTasks.ts";

/** A workspace's finished work, and the frame that it is wanted in. */
export interface Delivery extends OutputOptions {
  work: MorphWork | RepairWork;
  inAtlasFrame: boolean;
  /** The scan that its materials are to come from, and how. */
  scan?: Scan;
  materials?: MaterialsOptions;
}

export function resultOf({ work, inAtlasFrame: moved }: Delivery): MorphResult | RepairResult {
  if (!work.result) throw new Error("there is no result to write");
  return moved && "atlas" in work ? inAtlasFrame(work, work.result) : work.result;
}

/** The materials that the delivery's scan gives `mesh`, which is the result's or made of it. */
const mappingOn = (mesh: Mesh, result: MorphResult | RepairResult, scan: Scan, options?: MaterialsOptions): Mapping =>
  drain(mapMaterials(mesh, scan, options, scopeFor(result)));

/** The result, with what its scan adds to the report. */
export function mappedResultOf(delivery: Delivery): { result: MorphResult | RepairResult; mapping?: Mapping } {
  const result = resultOf(delivery);
  const mapping = delivery.scan && mappingOn(result.mesh, result, delivery.scan, delivery.materials);
  return {
    result: mapping ? ({ ...result, report: withMapping(result.report, mapping) } as typeof result) : result,
    mapping,
  };
}

export const oneFile = (name: string, bytes: Uint8Array): Written => ({ files: [{ name, bytes }], notes: [] });
const extensionFor = (mesh: Mesh): string => ownExtension(mesh) ?? MESH_FORMATS[0].extension;
const carried = (warp: Warp, points: Landmarks): Landmarks => ({
  ...points,
  positions: applyWarp(warp, points.positions),
});

/** The page asks for these, so that it need not load the writers. */
export const outputFormats = (): Record<"meshes" | "surfaces" | "landmarks", OutputFormat[]> => ({
  meshes: MESH_FORMATS,
  surfaces: SURFACE_FORMATS,
  landmarks: LANDMARK_FORMATS,
});

/** Writes the mesh in its own format, unless `extension` names another. A surface format gets its boundary. */
export function writeResult(delivery: Delivery, stem: string, extension?: string): Written {
  const result = resultOf(delivery);
  const name = stem + (extension ?? extensionFor(result.mesh));
  if (SURFACE_FORMATS.some((format) => format.extension === extension))
    return writeSurface(skinSurface(result.mesh), name);
  const { work, quadratic, scan, materials } = delivery;
  const scope = "atlas" in work ? { ...work.options, patient: work.patient } : { repair: work.options };
  const toResultFrame = "toResultFrame" in result ? result.toResultFrame : undefined;
  const { files, notes } = writeResultMesh(result.mesh, name, resultFields(result), {
    ...scope,
    toResultFrame,
    quadratic,
    mapMaterials: scan && ((mesh) => mappingOn(mesh, result, scan, materials)),
  });
  return { files, notes };
}

/** What `--json` prints, with the review of each region. */
export function writeReport(delivery: Delivery, name: string): Written {
  const report = { ...mappedResultOf(delivery).result.report, reviews: delivery.work.reviews ?? {} };
  return oneFile(name, encodeText(`${JSON.stringify(report, undefined, 2)}\n`));
}

export function warpOf(delivery: Delivery, inverse: boolean): Warp {
  const result = resultOf(delivery);
  if (!("warp" in result)) throw new Error("a repair has no warp");
  return inverse ? invertWarp(result.warp) : result.warp;
}

export function writeCarried(delivery: Delivery, name: string): Written {
  const points = "atlas" in delivery.work && pointsToCarry(delivery.work);
  if (!points) throw new Error("there are no landmarks to carry");
  return writeLandmarks(carried(warpOf(delivery, false), points), name);
}

/** The two files with which the command line repeats a steered morph. */
export const writePairs = (atlas: Landmarks, patient: Landmarks, stem: string): Written => ({
  files: [
    ...writeLandmarks(atlas, `${stem}-atlas-landmarks.csv`).files,
    ...writeLandmarks(patient, `${stem}-patient-landmarks.csv`).files,
  ],
  notes: [],
});

export const writeWarpFile = (warp: Warp, name: string): Written => oneFile(name, writeWarp(warp));

/** Each item moved by the warp, in its own format where that can be written. */
export function writeWarped(warp: Warp, items: Item[], turnLoads: boolean = true): Written {
  const written = items.map(({ name, mesh, surface, landmarks }) => {
    const like = (formats: OutputFormat[]): string =>
      (formats.find(({ extension }) => name.toLowerCase().endsWith(extension)) ?? formats[0]).extension;
    const stem = `${outputStem(name)}-warped`;
    if (mesh) return writeMesh(warpMesh(warp, mesh, { turnLoads }), stem + extensionFor(mesh));
    if (landmarks) return writeLandmarks(carried(warp, landmarks), stem + like(LANDMARK_FORMATS));
    return writeSurface(warpSurface(warp, surface), stem + (surface.triangles.length ? like(SURFACE_FORMATS) : ".ply"));
  });
  return { files: written.flatMap(({ files }) => files), notes: written.flatMap(({ notes }) => notes) };
}

/** The mesh in its own format, and its landmarks. Dropped together, they are that atlas again. */
export function writeAtlas({ mesh, landmarks }: KeptAtlas): Written {
  const stem = outputStem(mesh.name);
  const written = [
    writeMesh(mesh, stem + extensionFor(mesh)),
    ...(landmarks ? [writeLandmarks(landmarks, `${stem}-atlas-landmarks.csv`)] : []),
  ];
  return { files: written.flatMap(({ files }) => files), notes: written.flatMap(({ notes }) => notes) };
}
