import type { Command } from "commander";
import { MORPH_OPTIONS, type MorphOptions } from "../jobs/morph/options.ts";
import { collect, optionsOf, withOptionFlags } from "./options.ts";

/** The flags that do not depend on which patient it is, besides those of the morph's options. */
export interface MorphFlags {
  segment?: string[];
}

export const withMorphFlags = (command: Command): Command =>
  withOptionFlags<MorphOptions>(command, MORPH_OPTIONS).option(
    "--segment <label>",
    "if the patient is a label map, the label to take, by name or number; repeatable",
    collect,
  );

export const morphOptionsOf = (flags: MorphFlags): { options: MorphOptions; notes: string[] } =>
  optionsOf<MorphOptions>(MORPH_OPTIONS, flags);
