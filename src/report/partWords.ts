import type { PartReport } from "../jobs/joint/result.ts";

const PAIRED = { label: "as you said", name: "by name", shape: "by shape" };

/** What became of a part: "femur.stl, by name, turned 30° against HIP". `first` is the first part. */
export function describePart(
  { role, surface, matchedBy = "label", turn = 0, partial }: PartReport,
  first: PartReport,
): string {
  if (role === "unseen") return "Not seen: it keeps the atlas's shape";
  if (role === "carried") return "Carried by what it touches";
  const degrees = Math.round(turn);
  return [surface, PAIRED[matchedBy], partial && "seen in part", degrees && `turned ${degrees}° against ${first.name}`]
    .filter(Boolean)
    .join(", ");
}
