import type { Vec3 } from "../../../../geometry/vec3.ts";
import type { MorphOptions } from "../../../../jobs/morph/options.ts";
import type { Landmarks } from "../../../../mesh/surface.ts";
import { findLandmark } from "../../../../project/morphInputs.ts";

export const SIDES = ["atlasLandmarks", "patientLandmarks"] as const;
export type Side = (typeof SIDES)[number];

/** Moves the landmark, or adds it. */
export function withLandmark(landmarks: Landmarks | undefined, name: string, point: Vec3): Landmarks {
  const { names = [], positions = [] } = landmarks ?? {};
  const index = findLandmark(landmarks, name);
  return {
    name: landmarks?.name ?? "Placed in the studio",
    names: index < 0 ? [...names, name] : names,
    positions: Float64Array.from([...positions].toSpliced(3 * (index < 0 ? names.length : index), 3, ...point)),
  };
}

/** The list without one landmark, or undefined once none is left. */
export function withoutLandmark(landmarks: Landmarks | undefined, name: string): Landmarks | undefined {
  const index = findLandmark(landmarks, name);
  if (!landmarks || index < 0) return landmarks;
  const names = landmarks.names.toSpliced(index, 1);
  const positions = Float64Array.from([...landmarks.positions].toSpliced(3 * index, 3));
  return names.length ? { ...landmarks, names, positions } : undefined;
}

/** The atlas's, then those that only the patient has. */
export function landmarkNames({ atlasLandmarks, patientLandmarks }: MorphOptions): string[] {
  const others = patientLandmarks?.names.filter((name) => findLandmark(atlasLandmarks, name) < 0) ?? [];
  return [...(atlasLandmarks?.names ?? []), ...others];
}

export const sideMissing = (options: MorphOptions, name: string): Side | undefined =>
  SIDES.find((side) => findLandmark(options[side], name) < 0);

export function freshName(options: MorphOptions): string {
  const taken = landmarkNames(options).map((name) => name.toLowerCase());
  let number = taken.length + 1;
  while (taken.includes(`point ${number}`)) number++;
  return `Point ${number}`;
}

/** The next landmark after `name` that lacks a partner, or else a new one. */
export function nextToPlace(options: MorphOptions, name?: string): string {
  const names = landmarkNames(options);
  const later = names.slice(name === undefined ? 0 : names.indexOf(name) + 1);
  return later.find((other) => sideMissing(options, other)) ?? freshName(options);
}
