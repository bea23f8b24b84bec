import type { MorphMethod } from "../../jobs/morph/options.ts";

export const METHOD_WORDS: Record<MorphMethod, string> = {
  auto: "Automatic",
  mmrep: "MMRep",
  "mesh-matching": "Mesh-Matching",
};
