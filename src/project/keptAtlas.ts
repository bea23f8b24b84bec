// One of the user's own atlases, as the browser's storage holds it.
import * as v from "valibot";
import type { Mesh } from "../mesh/mesh.ts";
import type { Landmarks } from "../mesh/surface.ts";
import { LANDMARKS, MESH } from "./shapeSchemas.ts";

export interface KeptAtlas {
  /** Its name is the atlas's, and no other kept atlas has it. */
  mesh: Mesh;
  landmarks?: Landmarks;
}

/** Raise it when old code would misread a new record, and keep reading every earlier one. */
const VERSION = 1;

const RECORD = v.looseObject({ version: v.literal(VERSION), mesh: MESH, landmarks: v.nullish(LANDMARKS) });

export const atlasRecord = ({ mesh, landmarks }: KeptAtlas): object => ({ version: VERSION, mesh, landmarks });

/** Undefined for a record that is damaged, or from a newer studio. */
export function atlasOfRecord(record: unknown): KeptAtlas | undefined {
  if (!v.is(RECORD, record)) return undefined;
  const { mesh, landmarks } = record as unknown as KeptAtlas;
  return { mesh, landmarks };
}
