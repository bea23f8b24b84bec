import type { PartReport } from "../../../jobs/joint/result.ts";
import type { Surface } from "../../../mesh/surface.ts";

type Pairing = NonNullable<Surface["pairing"]>;

/** What a result paired, in the form in which a user's choices are kept. */
export const pairingOf = (parts: readonly PartReport[]): Pairing =>
  parts.flatMap(({ name, role, surface = "" }): Pairing => (role === "carried" ? [] : [[name, surface]]));

/** Gives `bone` a body, or none with "", or leaves it to the morph. A bone that had that body gets this one's in return. */
export function withPair(pairing: Pairing, bone: string, body: string | undefined): Pairing {
  const former = new Map(pairing).get(bone);
  const others = pairing.flatMap(([other, its]): Pairing => {
    if (other === bone) return [];
    if (!body || its !== body) return [[other, its]];
    return former === undefined ? [] : [[other, former]];
  });
  return body === undefined ? others : [...others, [bone, body]];
}
