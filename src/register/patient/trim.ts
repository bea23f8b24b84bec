import { filterTriangles } from "../../mesh/surfaceTopology.ts";
import { type Target, targetWith } from "../scene/target.ts";
import { type Cap, isOnCap } from "./caps.ts";
import { EXPOSURE, outsideOf } from "./outside.ts";
/** What is left of a body for the atlas to meet, without its caps and, if `outsideOnly`, its hidden walls. */
export function trimTarget(body: Target, { caps, outsideOnly }: { caps: Cap[]; outsideOnly: boolean }): Target {
  const isKept = (triangle: number): boolean => !caps.some((cap) => isOnCap(cap, body, triangle));
  const kept = caps.length ? filterTriangles(body.tree.triangles, isKept) : undefined;
  const uncapped = kept?.length ? targetWith(body, kept) : body;
  return outsideOnly ? outsideOf(uncapped, EXPOSURE.pocket) : uncapped;
}
