import { filterTriangles } from "../../mesh/surfaceTopology.ts";
import { type Target, targetWith } from "../scene/target.ts";
import { type Cap, isOnCap } from "./caps.ts";
import { EXPOSURE, outsideOf } from "./outside.ts";

/** Casting the rays takes longer than trying an atlas, and several atlases may be tried on one body. */
const outsides = new WeakMap<Target, Map<string, Target>>();

/** What is left of a body for the atlas to meet, without its caps and, if `outsideOnly`, its hidden walls. */
export function trimTarget(body: Target, { caps, outsideOnly }: { caps: Cap[]; outsideOnly: boolean }): Target {
  const isKept = (triangle: number): boolean => !caps.some((cap) => isOnCap(cap, body, triangle));
  const kept = caps.length ? filterTriangles(body.tree.triangles, isKept) : undefined;
  const uncapped = kept?.length ? targetWith(body, kept) : body;
  if (!outsideOnly) return uncapped;
  const known = outsides.get(body) ?? new Map<string, Target>();
  const key = JSON.stringify(caps);
  outsides.set(body, known.set(key, known.get(key) ?? outsideOf(uncapped, EXPOSURE.pocket)));
  return known.get(key) as Target;
}
