// An option is declared once, as a row of its job's table. Flags, forms, schemas and reports all follow from the row.
import * as v from "valibot";

/** How a person gives the value. */
export type Control =
  /** Each value, with its name on screen. */
  | { kind: "choice"; choices: Record<string, string> }
  | { kind: "switch" }
  /** `placeholder` says what leaving it empty means. A length is in the mesh's unit. */
  | { kind: "number"; placeholder: string; below?: number; isLength?: boolean }
  | { kind: "numbers" }
  /** Names of the mesh's node sets. */
  | { kind: "nodeSets" }
  /** Another job's options, or `false` to leave that job out. `flags` renames those that would clash. */
  | { kind: "group"; table: AnyOptionTable; flags: Record<string, string> }
  /** It comes from a file, or from steering in the viewport. */
  | { kind: "data" };

export interface OptionSpec<Value, Options> {
  /** Its name in a form and in a report. */
  label: string;
  /** As commander reads it: "--min-jr <ratio>". Absent if the command makes the value from files. */
  flag?: string;
  /** A clause for --help and for a tooltip. */
  help: string;
  control: Control;
  /** Its messages are what a user reads as the way out. */
  schema: v.GenericSchema<Value>;
  default?: Value;
  /** Reads the flag's text, where the control does not say how. `earlier` is the value so far, if the flag is repeated. */
  parse?(text: string, earlier?: Value): unknown;
  /** The value in a report, where its plain text will not do. An empty text leaves it out. */
  show?(value: Value): string;
  /** Why the other options make this one pointless, as a clause; false if they do not. */
  unusedBecause?(options: Options): string | false;
}

/** A row for each field of `Options`, so that forgetting one does not compile. */
export type OptionTable<Options> = { [Key in keyof Required<Options>]: OptionSpec<Required<Options>[Key], Options> };

export type AnyOptionSpec = OptionSpec<unknown, Record<string, unknown>>;
export type AnyOptionTable = Record<string, AnyOptionSpec>;

/** A table's rows, for code that serves any job. */
export const rowsOf = <Options>(table: OptionTable<Options>): [string, AnyOptionSpec][] =>
  Object.entries(table as AnyOptionTable);

type Kind<Value> = Pick<OptionSpec<Value, never>, "control" | "schema">;

export function choice<const Value extends string>(choices: Record<Value, string>): Kind<Value> {
  const values = Object.keys(choices) as Value[];
  return { control: { kind: "choice", choices }, schema: v.picklist(values, `Choose among: ${values.join(", ")}.`) };
}

export const onOrOff: Kind<boolean> = { control: { kind: "switch" }, schema: v.boolean("Give true or false.") };

export function number(
  control: Omit<Extract<Control, { kind: "number" }>, "kind">,
  accepts: (value: number) => boolean,
  remedy: string,
): Kind<number> {
  return { control: { kind: "number", ...control }, schema: v.pipe(v.number(remedy), v.check(accepts, remedy)) };
}

/** A list of exactly `count` numbers. */
export function numbers<List extends readonly number[]>(
  count: number,
  accepts: (value: number) => boolean,
  remedy: string,
): Kind<List> {
  const isList = (list: unknown): boolean =>
    Array.isArray(list) && list.length === count && list.every((value) => Number.isFinite(value) && accepts(value));
  return { control: { kind: "numbers" }, schema: v.custom<List>(isList, remedy) };
}

export const nodeSets: Kind<string[]> = {
  control: { kind: "nodeSets" },
  schema: v.array(v.string("Give each set by its name."), "Give a list of names."),
};

/** `remedy` says what kind of thing is wanted. */
export function data<Value>(shape: v.GenericSchema, remedy: string): Kind<Value> {
  return { control: { kind: "data" }, schema: v.custom<Value>((value) => v.is(shape, value), remedy) };
}

/** Checks the options of a table. Unknown ones pass, so that later releases can add some. */
export function schemaOf<Options>(table: OptionTable<Options>): v.GenericSchema<Options> {
  const entries = rowsOf(table).map(([key, { schema }]) => [key, v.nullish(schema)]);
  return v.looseObject(Object.fromEntries(entries), "Give the options as an object.") as v.GenericSchema<Options>;
}

export function group<Options>(table: OptionTable<Options>, flags: Record<string, string> = {}): Kind<false | Options> {
  const inner = schemaOf(table);
  return {
    control: { kind: "group", table: table as AnyOptionTable, flags },
    schema: v.lazy((value) => (typeof value === "boolean" ? v.boolean() : inner)) as v.GenericSchema<false | Options>,
  };
}
