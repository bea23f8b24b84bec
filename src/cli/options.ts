import { type Command, InvalidArgumentError } from "commander";
import type { RepairOptions } from "../jobs/repair/options.ts";

/** A number, or a fraction such as 1/30. */
export function parseNumber(text: string): number {
  const [over, under = 1, ...rest] = text.split("/").map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (rest.length || !Number.isFinite(over / under)) throw new InvalidArgumentError("It is not a number.");
  return over / under;
}

/** For an option that may be repeated. */
export const collect = (value: string, values: string[] = []): string[] => [...values, value];

export interface LimitFlags {
  minJr?: number;
  minScaledJacobian?: number;
  maxMove?: number;
  fixed?: string[];
}

export function withLimitFlags(command: Command): Command {
  return command
    .option("--min-jr <ratio>", "elements under this Jacobian ratio are not ready (default: 1/30)", parseNumber)
    .option("--min-scaled-jacobian <value>", "also repair elements under this scaled Jacobian", parseNumber)
    .option("--max-move <length>", "the repair moves no node further than this", parseNumber)
    .option("--fixed <set>", "a node set that the repair must not move; repeatable", collect);
}

export function repairOptionsOf({ minJr, minScaledJacobian, maxMove, fixed }: LimitFlags): RepairOptions {
  return { minJR: minJr, minScaledJacobian, maxMove, fixedSets: fixed };
}
