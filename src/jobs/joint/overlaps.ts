import { withUnit } from "../../base/words.ts";
import { pointAt } from "../../geometry/vec3.ts";
import { type Contact, measureContacts } from "../../register/joint/contact.ts";
import type { Part } from "../../register/joint/part.ts";
import { Solid } from "../../register/joint/solid.ts";
import type { Target } from "../../register/scene/target.ts";
import type { Warning } from "../verdict/result.ts";
import type { ContactReport } from "./result.ts";

/** Flat faces cut a curved surface's corners, so parts that touch overlap by this share of an edge in any mesh. */
export const TOUCHING = 0.07;

function depthOfOverlap(a: Target, b: Solid): number {
  const { positions, triangles } = a.tree;
  let deepest = 0;
  for (const vertex of new Set(triangles)) {
    const point = pointAt(positions, vertex);
    if (b.isWithin(point, 0)) deepest = Math.max(deepest, -b.locate(point).gap);
  }
  return deepest;
}

/**
 * How deep any two parts may be in each other: as in the atlas at `rest`, or as their `targets` are, if they have them.
 * Targets that are more than `deepest` in each other are no true anatomy, and excuse no more than that.
 */
export function allowedOverlaps(
  parts: Part[],
  rest: Float64Array,
  mirrored: boolean,
  targets: (Target | undefined)[],
  deepest: number,
): (a: number, b: number) => number {
  const depths = parts.map(() => parts.map(() => 0));
  for (const {
    parts: [a, b],
    gap,
  } of measureContacts(parts, rest, mirrored, 0).contacts)
    depths[a][b] = -gap;
  const solids = targets.map((target) =>
    target && !target.cloud ? new Solid(target.tree.positions, target.tree.triangles) : undefined,
  );
  for (const [a, target] of targets.entries())
    for (const [b, solid] of solids.entries())
      if (target && solid && a !== b)
        depths[a][b] = Math.max(depths[a][b], Math.min(depthOfOverlap(target, solid), deepest));
  return (a, b) => Math.max(depths[a][b], depths[b][a]);
}

export const reportContacts = (
  contacts: Contact[],
  parts: Part[],
  allowed: (a: number, b: number) => number,
): ContactReport[] =>
  contacts.map(({ parts: [a, b], gap, place }) => ({
    parts: [parts[a].name, parts[b].name],
    gap,
    place,
    allowedOverlap: allowed(a, b),
  }));

export function overlapWarnings(contacts: ContactReport[], meanEdge: number, unit: string): Warning[] {
  return contacts
    .filter(({ gap, allowedOverlap }) => -gap > allowedOverlap + TOUCHING * meanEdge)
    .map(({ parts, gap, place }) => ({
      kind: "overlap",
      message: `${parts[0]} and ${parts[1]} pass through each other by ${withUnit(-gap, unit)}.`,
      advice: "Check that each has its own surface, and that those do not pass through each other there.",
      place,
    }));
}
