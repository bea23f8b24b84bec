import { rounded } from "../../base/words.ts";
import { JR_LIMIT } from "../../quality/meshQuality.ts";
import { PRESETS, type PresetName } from "../../quality/presets.ts";
import { type RepairLimits, type RepairMethod, USUAL_DRIFT, USUAL_LIMITS } from "../../repair/repairTypes.ts";
import { choice, nodeSets, number, type OptionTable, onOrOff } from "../options/declare.ts";
import { settleOptions } from "../options/settle.ts";

export interface RepairOptions {
  /** "auto" finds the nearest ready mesh; "ascent" is the method of Bucki et al. 2011. */
  method?: RepairMethod;
  /** Elements under this Jacobian ratio are not ready. 1/30 by default. */
  minJR?: number;
  /** Elements under this scaled Jacobian are repaired too, up to it. */
  minScaledJacobian?: number;
  /** No node moves further than this, in the mesh's unit. */
  maxMove?: number;
  /** Names of node sets that must not move. */
  fixedSets?: string[];
  /** Then raise the lowest scaled Jacobian as far as it will go, and after it the mean. */
  improve?: boolean;
  /** How far `improve` and `preset` may take a node from its surface, in mean edges. 0.15 by default. */
  maxDrift?: number;
  /** Also repair the elements that are past this solver's limits on shape. */
  preset?: "none" | "abaqus" | "ansys" | "ansys-error";
}

/** @internal The table stays out of the package's types, which must not need valibot. */
export const REPAIR_OPTIONS = {
  method: {
    label: "Repair method",
    flag: "--method <name>",
    help: "the nearest ready mesh, or gradient ascent",
    ...choice<RepairMethod>({ auto: "Nearest ready mesh", ascent: "Gradient ascent" }),
    default: USUAL_LIMITS.method,
  },
  minJR: {
    label: "Lowest JR",
    flag: "--min-jr <ratio>",
    help: "elements under this Jacobian ratio are not ready",
    ...number(
      { placeholder: "1/30", below: 1 },
      (ratio) => ratio > 0 && ratio < 1,
      "Give a number between 0 and 1; a solver's limit of 30 is 1/30 here.",
    ),
    default: USUAL_LIMITS.minJR,
    show: (ratio: number): string => (ratio === JR_LIMIT ? "1/30" : rounded(ratio, 4)),
  },
  minScaledJacobian: {
    label: "Scaled Jacobian",
    flag: "--min-scaled-jacobian <value>",
    help: "also repair elements under this scaled Jacobian",
    ...number(
      { placeholder: "No higher target", below: 1 },
      (value) => value >= 0 && value < 1,
      "Give a number from 0 to under 1.",
    ),
  },
  maxMove: {
    label: "Move cap",
    flag: "--max-move <length>",
    help: "the repair moves no node further than this",
    ...number({ placeholder: "No cap", isLength: true }, (cap) => cap >= 0, "Give a length of 0 or more."),
  },
  fixedSets: {
    label: "Fixed node sets",
    flag: "--fixed <set>",
    help: "a node set that the repair must not move; repeatable",
    ...nodeSets,
  },
  improve: {
    label: "Improve",
    flag: "--improve",
    help: "raise the worst element as far as it will go, and then the mean",
    ...onOrOff,
  },
  maxDrift: {
    label: "Drift limit, in edges",
    flag: "--max-drift <edges>",
    help: `how far improving may take a node from the surface, in mean edges (default: ${USUAL_DRIFT})`,
    ...number({ placeholder: String(USUAL_DRIFT) }, (edges) => edges >= 0 && edges <= 1, "Give a number from 0 to 1."),
    unusedBecause: ({ improve, preset = "none", minScaledJacobian }: RepairOptions): string | false =>
      !improve && preset === "none" && !minScaledJacobian && "nothing more than a ready mesh was asked for",
  },
  preset: {
    label: "Solver's limits",
    flag: "--preset <name>",
    help: "also repair the elements that this solver would complain of",
    ...choice<PresetName | "none">({
      none: "None",
      abaqus: PRESETS.abaqus.label,
      ansys: PRESETS.ansys.label,
      "ansys-error": PRESETS["ansys-error"].label,
    }),
  },
} satisfies OptionTable<RepairOptions>;

/** The options as the repair takes them. It throws if one is out of range. */
export const repairLimitsOf = (options: RepairOptions): RepairLimits => settleOptions(REPAIR_OPTIONS, options).options;
