// A job's table of options as flags, and those flags as its options.
import { type Command, InvalidArgumentError, Option } from "commander";
import { type AnyOptionSpec, type OptionTable, rowsOf } from "../jobs/options/declare.ts";
import { unusedNote } from "../jobs/options/settle.ts";

type Values = Record<string, unknown>;

/** A number, or a fraction such as 1/30. */
export function parseNumber(text: string): number {
  const [over, under = 1, ...rest] = text.split("/").map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (rest.length || !Number.isFinite(over / under)) throw new InvalidArgumentError("It is not a number.");
  return over / under;
}

const parseNumbers = (text: string): number[] => text.split(/[,x×]/).map(parseNumber);

/** For an option that may be repeated. */
export const collect = (value: string, values: string[] = []): string[] => [...values, value];

function flagOf(flag: string, { help, control, default: usual, show = String, parse }: AnyOptionSpec): Option {
  const hasValue = control.kind !== "switch" && control.kind !== "group";
  if (control.kind === "choice") return new Option(flag, help).choices(Object.keys(control.choices)).default(usual);
  const option = new Option(flag, hasValue && usual !== undefined ? `${help} (default: ${show(usual)})` : help);
  if (parse) return option.argParser(parse);
  if (control.kind === "number") return option.argParser(parseNumber);
  if (control.kind === "numbers") return option.argParser(parseNumbers);
  return control.kind === "nodeSets" ? option.argParser(collect) : option;
}

/** A table's rows that have a flag, some of them `renamed`. */
function flagRows(rows: [string, AnyOptionSpec][], renamed: Record<string, string> = {}): [string, AnyOptionSpec][] {
  return rows.flatMap(([key, spec]): [string, AnyOptionSpec][] =>
    spec.flag ? [[key, { ...spec, flag: renamed[key] ?? spec.flag }]] : [],
  );
}

const innerRows = ({ control }: AnyOptionSpec): [string, AnyOptionSpec][] =>
  control.kind === "group" ? flagRows(Object.entries(control.table), control.flags) : [];

/** Adds a flag for each option of the table that has one. */
export function withOptionFlags<Options>(command: Command, table: OptionTable<Options>): Command {
  for (const [, outer] of flagRows(rowsOf(table))) {
    for (const spec of [outer, ...innerRows(outer).map(([, inner]) => inner)]) {
      const flag = spec.flag as string;
      if (command.options.every(({ flags }) => flags !== flag)) command.addOption(flagOf(flag, spec));
    }
  }
  return command;
}

const flagValue = (flags: object, { flag = "" }: AnyOptionSpec): unknown =>
  (flags as Values)[new Option(flag).attributeName()];

/** The options that the parsed `flags` give, and a note on each flag of a group that is turned off. */
export function optionsOf<Options>(table: OptionTable<Options>, flags: object): { options: Options; notes: string[] } {
  const rows = flagRows(rowsOf(table));
  const options: Values = {};
  const notes: string[] = [];
  // A flag that the table shares with one of its groups goes to the group, unless that is turned off.
  const taken = new Set<string | undefined>();
  for (const [key, spec] of rows) {
    const value = flagValue(flags, spec);
    if (value === undefined || taken.has(spec.flag)) continue;
    const asked = innerRows(spec).filter(([, inner]) => ![undefined, inner.default].includes(flagValue(flags, inner)));
    if (spec.control.kind === "group" && value) {
      options[key] = Object.fromEntries(asked.map(([name, inner]) => [name, flagValue(flags, inner)]));
      for (const [, inner] of innerRows(spec)) taken.add(inner.flag);
      continue;
    }
    options[key] = value;
    for (const [, { flag, label }] of asked)
      if (rows.every(([, other]) => other.flag !== flag)) notes.push(unusedNote(label, `${spec.flag} was given`));
  }
  return { options: options as Options, notes };
}
