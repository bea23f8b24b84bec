import * as v from "valibot";
import { InputError } from "../../base/errors.ts";
import { type AnyOptionSpec, type OptionTable, rowsOf } from "./declare.ts";

type Values = Record<string, unknown>;

/** The options, with those that have a default in `Table` no longer optional. */
export type Settled<Options, Table> = Options & {
  [Key in keyof Options & keyof Table as Table[Key] extends { default: unknown } ? Key : never]-?: NonNullable<
    Options[Key]
  >;
};

/** An option's name and value, for people. */
export type Setting = [label: string, value: string];

const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

function refuse({ label }: AnyOptionSpec, value: unknown, remedy: string): never {
  const isPlain =
    typeof value !== "object" || (Array.isArray(value) && value.every((part) => typeof part !== "object"));
  const words = isPlain ? `cannot be ${typeof value === "string" ? `"${value}"` : value}` : "is not of the right kind";
  throw new InputError("", `The option "${label}" ${words}.`, remedy);
}

function settleValue(spec: AnyOptionSpec, value: unknown, notes: string[]): unknown {
  if (spec.control.kind === "group" && value && typeof value === "object")
    return settleInto(spec.control.table, value as Values, notes);
  const { issues } = v.safeParse(spec.schema, value);
  if (issues) refuse(spec, value, issues[0].message);
  return spec.control.kind === "group" && value === true ? settleInto(spec.control.table, {}, notes) : value;
}

export const unusedNote = (label: string, because: string): string => `The option "${label}" was not used: ${because}.`;

function settleInto(table: Record<string, AnyOptionSpec>, given: Values, notes: string[]): Values {
  const settled: Values = {};
  for (const [key, spec] of Object.entries(table)) {
    const value = given[key] ?? spec.default;
    if (isGiven(value)) settled[key] = settleValue(spec, value, notes);
  }
  for (const [key, spec] of Object.entries(table)) {
    const isAsked = isGiven(given[key]) && given[key] !== spec.default && spec.show?.(settled[key]) !== "";
    const because = isAsked && spec.unusedBecause?.(settled);
    if (because) notes.push(unusedNote(spec.label, because));
  }
  for (const key of Object.keys(given)) {
    if (Object.hasOwn(table, key) || given[key] === undefined) continue;
    const meant = Object.keys(table).find((known) => known.toLowerCase() === key.toLowerCase());
    notes.push(`There is no option "${key}", so it was ignored.${meant ? ` Did you mean "${meant}"?` : ""}`);
  }
  return settled;
}

/** What every job does first: refuses bad values, fills in the defaults, and notes what is unknown or will not be used. */
export function settleOptions<Options extends object, Table extends OptionTable<Options>>(
  table: Table,
  given: Options,
): { options: Settled<Options, Table>; notes: string[] } {
  const notes: string[] = [];
  const options = settleInto(Object.fromEntries(rowsOf<Options>(table)), given as Values, notes);
  return { options: options as Settled<Options, Table>, notes };
}

function plainText(value: unknown): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return Array.isArray(value) ? value.join(", ") : String(value);
}

/** The options that a job went by, for its report. */
export function settingsOf<Options extends object>(table: OptionTable<Options>, given: Options): Setting[] {
  const options = settleInto(Object.fromEntries(rowsOf(table)), given as Values, []);
  return rowsOf(table).flatMap(([key, spec]): Setting[] => {
    const value = options[key];
    if (value === undefined || spec.unusedBecause?.(options)) return [];
    if (spec.control.kind === "group")
      return value ? settingsOf<Values>(spec.control.table, value as Values) : [[spec.label, "off"]];
    const text = (spec.show ?? plainText)(value);
    return text ? [[spec.label, text]] : [];
  });
}
