import { type Command, Option } from "commander";
import type { MorphOptions } from "../jobs/morph/options.ts";
import type { RepairMethod } from "../repair/repairTypes.ts";
import { collect, type LimitFlags, repairOptionsOf, withLimitFlags } from "./options.ts";

/** The flags that do not depend on which patient it is. */
export interface MorphFlags
  extends LimitFlags,
    Pick<MorphOptions, "method" | "mirror" | "partial" | "frame" | "direction"> {
  repair: boolean;
  repairMethod?: RepairMethod;
  segment?: string[];
}

export function withMorphFlags(command: Command): Command {
  command
    .addOption(
      new Option("--method <name>", "how to register").choices(["auto", "mmrep", "mesh-matching"]).default("auto"),
    )
    .addOption(
      new Option("--direction <way>", "which shape mmrep deforms").choices(["patient-to-atlas", "atlas-to-patient"]),
    )
    .addOption(
      new Option("--mirror <choice>", "whether the patient is the other side")
        .choices(["auto", "yes", "no"])
        .default("auto"),
    )
    .option("--partial", "the patient covers only part of the atlas, or the atlas only part of the patient")
    .option(
      "--segment <label>",
      "if the patient is a label map, the label to take, by name or number; repeatable",
      collect,
    )
    .addOption(new Option("--frame <name>", "where the result lies").choices(["patient", "atlas"]).default("patient"))
    .option("--no-repair", "leave spoiled elements as they are")
    .addOption(new Option("--repair-method <name>", "how to repair").choices(["auto", "ascent"]));
  return withLimitFlags(command);
}

export function morphOptionsOf(flags: MorphFlags): MorphOptions {
  const { method, mirror, partial, frame, direction } = flags;
  return {
    method,
    mirror,
    partial,
    frame,
    direction,
    repair: flags.repair && { ...repairOptionsOf(flags), method: flags.repairMethod },
  };
}
