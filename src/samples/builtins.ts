import { InputError } from "../base/errors.ts";
import type { Surface } from "../mesh/surface.ts";
import { type AtlasDesign, type BuiltinAtlas, buildAtlas } from "./atlasDesign.ts";
import { bareSurface } from "./bareSurface.ts";
import { discDesign } from "./discDesign.ts";
import { femurDesign } from "./femurDesign.ts";
import { phalanxDesign } from "./phalanxDesign.ts";
import { tibiaDesign } from "./tibiaDesign.ts";

export type { BuiltinAtlas };

const DESIGNS: Record<string, () => AtlasDesign> = {
  femur: femurDesign,
  tibia: tibiaDesign,
  phalanx: phalanxDesign,
  disc: discDesign,
};

/** By the ending of the name: how much larger the elements are. */
const DENSITIES: Record<string, number> = { "-coarse": 1.5, "": 1, "-fine": 0.6 };

export const BUILTIN_NAMES: readonly string[] = Object.keys(DESIGNS);

const built = new Map<string, BuiltinAtlas>();

/** `name` is what follows "builtin:": an organ, and "-coarse" or "-fine" if not the medium density. The caller owns the result. */
export function builtinAtlas(name: string): BuiltinAtlas {
  const [, organ = "", density = ""] = /^([a-z]+)(-coarse|-fine)?$/.exec(name) ?? [];
  if (!BUILTIN_NAMES.includes(organ)) {
    throw new InputError(
      `builtin:${name}`,
      "There is no such built-in atlas.",
      `Choose from: ${BUILTIN_NAMES.join(", ")}; add -coarse or -fine for another density.`,
    );
  }
  const atlas = built.get(name) ?? buildAtlas(DESIGNS[organ](), DENSITIES[density]);
  built.set(name, atlas);
  return structuredClone(atlas);
}

/** The bare shape of an organ among `BUILTIN_NAMES`, where its atlas lies, at a small part of the cost of meshing it. */
export function builtinSurface(organ: string): Surface {
  const { shape, size } = DESIGNS[organ]();
  return bareSurface(`builtin:${organ}`, shape, size);
}
