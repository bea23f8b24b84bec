import { boneNames } from "../../../jobs/joint/findParts.ts";
import { bodiesOf } from "../../../jobs/joint/matchParts.ts";
import { nameOfBody } from "../../../jobs/joint/plan.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Surface } from "../../../mesh/surface.ts";

/** The names of what can be paired. Undefined unless the atlas has several bones. */
export function pairingChoices(
  atlas: Mesh,
  patient: Surface,
  ignoredVertices?: Uint32Array,
): { bones: string[]; bodies: string[] } | undefined {
  const bones = boneNames(atlas);
  if (bones.length === 0 || patient.triangles.length === 0) return undefined;
  return { bones, bodies: bodiesOf(patient, ignoredVertices).map(nameOfBody) };
}
