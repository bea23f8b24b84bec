import { InputError } from "../../base/errors.ts";
import { gatherPoints } from "../../geometry/points.ts";
import type { Landmarks } from "../../mesh/surface.ts";

export interface PairedLandmarks {
  /** As the second file spells them. */
  names: string[];
  /** 3 per pair. */
  from: Float64Array;
  to: Float64Array;
  notes: string[];
}

const keyOf = (name: string): string => name.trim().toLowerCase();

function indexByName({ name: file, names }: Landmarks): Map<string, number> {
  const index = new Map<string, number>();
  names.forEach((name, i) => {
    if (index.has(keyOf(name)))
      throw new InputError(file, `Two landmarks are named "${name}".`, "Give each its own name.");
    index.set(keyOf(name), i);
  });
  return index;
}

/** Pairs by name, in any order and letter case. */
export function pairLandmarks(from: Landmarks, to: Landmarks): PairedLandmarks {
  const [fromIndex, toIndex] = [indexByName(from), indexByName(to)];
  const shared = [...fromIndex.keys()].filter((key) => toIndex.has(key));
  if (shared.length === 0) {
    throw new InputError(
      to.name,
      `None of its landmark names (${to.names.slice(0, 5).join(", ")}) match those in ${from.name} (${from.names.slice(0, 5).join(", ")}).`,
      "Landmarks are paired by name: use the same names in both files.",
    );
  }
  const alone = [...from.names, ...to.names].filter((name) => !shared.includes(keyOf(name)));
  const pointsOf = ({ positions }: Landmarks, index: Map<string, number>): Float64Array =>
    gatherPoints(
      positions,
      shared.map((key) => index.get(key) as number),
    );
  return {
    names: shared.map((key) => to.names[toIndex.get(key) as number]),
    from: pointsOf(from, fromIndex),
    to: pointsOf(to, toIndex),
    notes: alone.length ? [`Landmarks whose names do not match were left out: ${alone.join(", ")}.`] : [],
  };
}
