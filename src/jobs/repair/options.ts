import { rounded } from "../../base/words.ts";
import { JR_LIMIT } from "../../quality/meshQuality.ts";
import { type RepairLimits, type RepairMethod, USUAL_LIMITS } from "../../repair/repairTypes.ts";
import { choice, nodeSets, number, type OptionTable } from "../options/declare.ts";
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
} satisfies OptionTable<RepairOptions>;

/** The options as the repair takes them. It throws if one is out of range. */
export const repairLimitsOf = (options: RepairOptions): RepairLimits => settleOptions(REPAIR_OPTIONS, options).options;
