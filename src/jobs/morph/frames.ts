import { rounded } from "../../base/words.ts";
import {
  type Affine,
  chain,
  determinant,
  invertAffine,
  isMirrored,
  scaleOf,
  scaling,
  transformPoint,
  transformPoints,
  translation,
} from "../../geometry/affine.ts";
import { AXES, distance, scale, type Vec3 } from "../../geometry/vec3.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { MorphResult } from "./result.ts";

/**
 * The part of a change of size that is a change of unit: a power of 1,000. Anything less is the patient's own size,
 * since a newborn's bone is a fifth of an adult's and a mouse's a thirtieth.
 */
export function unitFactor(size: number): number {
  return Number(`1e${3 * Math.round(Math.log10(size) / 3)}`);
}

/**
 * From the patient's frame into the atlas's pose and unit, at the patient's size. The other side stays the other
 * side: it is the atlas's mirror image across x, which is left to right in a scanner's frame.
 */
function toAtlasFrame(alignment: Affine, atlasCentre: Vec3): Affine {
  const size = scaleOf(alignment) / unitFactor(scaleOf(alignment));
  const resize = scaling(Math.sign(determinant(alignment)) * size, size, size);
  return chain(invertAffine(alignment), translation(scale(atlasCentre, -1)), resize, translation(atlasCentre));
}

/** What a user must know of how the result's frame differs from the atlas's. */
export function frameNotes(alignment: Affine, frame: "patient" | "atlas", { source, turnsLoads }: Mesh): string[] {
  const notes: string[] = [];
  const mirrored = isMirrored(alignment);
  const factor = unitFactor(scaleOf(alignment));
  if (mirrored) notes.push("The patient is the other side, so the atlas was mirrored.");
  if (frame === "atlas") {
    const mirrorWords = mirrored
      ? ` It is the atlas's mirror image across x${turnsLoads ? "" : ": loads along x need their sign changed"}.`
      : "";
    return [...notes, `The mesh has the patient's size, in the atlas's pose and unit.${mirrorWords}`];
  }
  if (factor !== 1) {
    const known: Record<string, string> = { "3": "from metres to millimetres", "-3": "from millimetres to metres" };
    notes.push(
      `The atlas was scaled ${known[Math.round(Math.log10(factor))] ?? `by ${rounded(factor)} to the patient's unit`}; its materials were not converted.`,
    );
  }
  const back = toAtlasFrame(alignment, [0, 0, 0]);
  const turned = (axis: Vec3, k: number): boolean =>
    distance(scale([back[k], back[4 + k], back[8 + k]], 1 / scaleOf(back)), axis) > 0.05;
  if (source?.hasLoads && !turnsLoads && AXES.some(turned)) {
    notes.push(
      "The mesh is in the patient's pose, but the deck's loads keep the atlas's directions. The atlas's frame (--frame atlas) keeps the two together, and so does turning the loads (--turn-loads).",
    );
  }
  return notes;
}

/** A result in the patient's frame, moved to the atlas's and with that frame's notes. Its figures keep the patient's unit. */
export function placeInAtlasFrame(result: MorphResult, atlasCentre: Vec3): MorphResult {
  const { mesh, report, alignment } = result;
  const motion = toAtlasFrame(alignment, atlasCentre);
  const outdated = frameNotes(alignment, "patient", mesh);
  const regions =
    report.repair?.regions.map((region) => ({ ...region, centre: transformPoint(motion, region.centre) })) ?? [];
  return {
    ...result,
    mesh: { ...mesh, positions: transformPoints(motion, mesh.positions) },
    unrepaired: transformPoints(motion, result.unrepaired),
    aligned: transformPoints(motion, result.aligned),
    toResultFrame: motion,
    warp: [...result.warp, { kind: "affine", matrix: motion }],
    report: {
      ...report,
      frame: "atlas",
      notes: [...frameNotes(alignment, "atlas", mesh), ...report.notes.filter((note) => !outdated.includes(note))],
      warnings: report.warnings.map((warning) => ({ ...warning, place: transformPoint(motion, warning.place) })),
      ...(report.contacts && {
        contacts: report.contacts.map((one) => ({ ...one, place: transformPoint(motion, one.place) })),
      }),
      repair: report.repair && { ...report.repair, regions },
    },
  };
}
