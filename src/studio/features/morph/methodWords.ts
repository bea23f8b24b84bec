import { MORPH_OPTIONS, type MorphMethod } from "../../../jobs/morph/options.ts";

const { control } = MORPH_OPTIONS.method;

/** Each method's name on screen. */
export const METHOD_WORDS = (control.kind === "choice" ? control.choices : {}) as Record<MorphMethod, string>;
