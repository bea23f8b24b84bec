import type { Surface } from "../../../mesh/surface.ts";
import { bentSegment, vertebraeOf } from "../../../samples/bentSegment.ts";
import { builtinAtlas } from "../../../samples/builtins.ts";
import { samplePatient } from "../../../samples/samplePatient.ts";

/** The synthetic patient that the gallery offers for an atlas. A joint's has separate bones, in another pose. */
export const galleryPatient = (organ: string): Surface =>
  organ === "spine-segment" ? vertebraeOf(bentSegment(builtinAtlas(organ).mesh)) : samplePatient(organ).surface;
