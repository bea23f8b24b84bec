import type { Affine } from "../../geometry/affine.ts";
import type { Vec3 } from "../../geometry/vec3.ts";
import type { FitSummary } from "../verdict/result.ts";

/** One part of an atlas of several. The figures are those of a `fitted` one. */
export interface PartReport extends Partial<FitSummary> {
  name: string;
  /** It met a surface; it was carried elastically by what it touches; or it is a bone that the patient lacks. */
  role: "fitted" | "carried" | "unseen";
  elements: number;
  /** The patient's surface that it met, and how the two were paired. */
  surface?: string;
  matchedBy?: "label" | "name" | "shape";
  /** Its own similarity from the atlas to the patient, and how far that turns it against the first part's, in degrees. */
  alignment?: Affine;
  turn?: number;
  partial?: boolean;
  distortion?: number;
  /** Its own verdict, as if it were alone. */
  verdict?: string;
}

/** Two parts that come near each other. */
export interface ContactReport {
  parts: [string, string];
  /** The narrowest gap, negative where they overlap, and where that is. */
  gap: number;
  place: Vec3;
  /** How deep they are in each other in the atlas or in the patient, whichever is more. */
  allowedOverlap: number;
}

/** The sentence of a verdict that says what a joint was taken as. */
export function describeParts(parts: PartReport[]): string {
  const fitted = parts.filter(({ role }) => role === "fitted");
  const lacking = parts.filter(({ role }) => role === "unseen").map(({ name }) => name);
  const seen = fitted.length > 1 ? `${fitted.length} bones, each in its own pose` : `${fitted[0].name} alone`;
  return `Taken as ${seen}${lacking.length ? `; ${lacking.join(" and ")} not seen` : ""}.`;
}

/** What was decided about the parts unasked, a sentence each. */
export function notesOnParts(parts: PartReport[]): string[] {
  const named = (wanted: PartReport["role"]): string[] =>
    parts.filter(({ role }) => role === wanted).map(({ name }) => name);
  const paired = parts.filter(({ matchedBy = "label" }) => matchedBy !== "label");
  return [
    ...paired.map(({ name, surface, matchedBy }) => `${name} was paired with ${surface}, by ${matchedBy}.`),
    ...named("unseen").map(
      (name) => `${name} has no surface, so it follows its neighbours and keeps the atlas's shape.`,
    ),
    ...(named("carried").length ? [`Carried by what they touch: ${named("carried").join(", ")}.`] : []),
  ];
}
