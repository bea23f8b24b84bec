import { counted } from "../../base/words.ts";
import { findRims, withLids } from "../../mesh/rims.ts";
import type { Surface } from "../../mesh/surface.ts";
import { EXPOSURE, exposedTriangles, hiddenShare, outsideOf } from "../../register/patient/outside.ts";
import { prepareTarget, type Target, targetWith } from "../../register/scene/target.ts";

/** Holes with more than this share of the area leave a sheet, whose inside would be a guess. */
const MOST_OPENING = 0.3;
/** A hole with this share of the area is a cut through the organ. */
const CUT_SHARE = 0.01;

/** A marrow cavity hides a quarter of a bone's surface or more. Less is a pocket of the organ's own, as a kidney's sinus. */
const HOLLOW_SHARE = 0.16;

export interface Solid {
  /** Closed, unless the surface is a sheet or a cloud. Its notes say what was done. */
  target: Target;
  /** The surface that a mesh is measured against: the given one, unless it had to be changed. */
  surface: Surface;
  /** Where it has pockets, the rest of it. That must be covered, while a pocket may narrow to less than an element. */
  exposed?: Surface;
  /** It was open where it had been cut off. */
  wasCut: boolean;
}

/** What there is to fill: the outside of a surface, with a lid on each cut and hole. */
export function solidOf(surface: Surface): Solid {
  const given = prepareTarget(surface);
  const notes = [...given.notes];
  // Cavities go first, so that a marrow canal that was cut open gets no lid of its own.
  const hidden = hiddenShare(given, EXPOSURE.cavity);
  const hasPockets = hidden > 0 && hidden < HOLLOW_SHARE && !given.border;
  const seen = hasPockets && exposedTriangles(given, EXPOSURE.pocket);
  if (seen)
    return {
      target: given,
      surface,
      exposed: { name: surface.name, positions: given.tree.positions, triangles: seen },
      wasCut: false,
    };
  const outside = hidden > 0 ? outsideOf(given, EXPOSURE.cavity) : given;
  if (outside !== given) notes.push(`${surface.name} is hollow, and was filled to its outside.`);
  const { positions, triangles } = outside.tree;
  const rims = outside.border?.includes(1) ? findRims(positions, triangles) : [];
  const opening = rims.reduce((sum, rim) => sum + rim.area, 0) / outside.measures.area;
  const closed = rims.length && opening <= MOST_OPENING ? withLids(positions, triangles, rims) : undefined;
  if (!closed && outside === given) return { target: given, surface, wasCut: false };
  if (closed) notes.push(`Closed ${counted(rims.length, "cut or hole", "cuts or holes")} in ${surface.name}.`);
  const target = { ...(closed ? targetWith(outside, closed.triangles, closed.positions) : outside), notes };
  return {
    target,
    surface: { name: surface.name, positions: target.tree.positions, triangles: target.tree.triangles, notes },
    wasCut: !!closed && rims[0].area > CUT_SHARE * outside.measures.area,
  };
}
