// The form for any job's options. It follows from the job's table, so a new option needs no change here.
import type { ReactElement } from "react";
import { safeParse } from "valibot";
import { type AnyOptionSpec, type OptionTable, rowsOf } from "../../jobs/options/declare.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Disclosure } from "../kit/controls/containers.tsx";
import { Checkbox, NumberField, Segmented, Select, TextInput } from "../kit/controls/fields.tsx";

type Values = Record<string, unknown>;

interface FormContext {
  /** The mesh whose node sets are offered. */
  mesh?: Mesh;
  /** The unit that lengths are given in, if it is known. */
  unit?: string;
}

interface OptionFieldsProps<Options> extends FormContext {
  table: OptionTable<Options>;
  options: Options;
  /** `label` names the option that changed. */
  onChange: (options: Options, label: string) => void;
  /** Options that have a control of their own elsewhere. */
  omit?: readonly (keyof Options)[];
}

/** An option that the others make pointless is hidden and cleared, so that no report has to explain it. */
export function OptionFields<Options extends object>(props: OptionFieldsProps<Options>): ReactElement[] {
  const { table, options, onChange, omit = [], mesh, unit } = props;
  const given = options as Values;
  const rows = rowsOf(table).filter(
    ([key, { control }]) => control.kind !== "data" && !omit.includes(key as keyof Options),
  );
  const unusedIn = (values: Values): string[] => {
    const settled = Object.fromEntries(rowsOf(table).map(([key, spec]) => [key, values[key] ?? spec.default]));
    return rows.filter(([, spec]) => spec.unusedBecause?.(settled)).map(([key]) => key);
  };
  const change = (key: string, label: string, value: unknown): void => {
    const changed = { ...given, [key]: value };
    for (const unused of unusedIn(changed)) delete changed[unused];
    onChange(changed as Options, label);
  };
  const hidden = unusedIn(given);
  return rows
    .filter(([key]) => !hidden.includes(key))
    .map(([key, spec]) => (
      <OptionField
        key={key}
        {...{ spec, mesh, unit }}
        value={given[key]}
        onChange={(value) => change(key, spec.label, value)}
      />
    ));
}

interface OptionFieldProps extends FormContext {
  spec: AnyOptionSpec;
  value: unknown;
  onChange: (value: unknown) => void;
}

/** Choices of no more letters than this in all fit side by side. */
const MOST_LETTERS_IN_A_ROW = 20;

const parseNumbers = (text: string): number[] | undefined =>
  text.trim()
    ? text
        .trim()
        .split(/[\s,;]+/)
        .map(Number)
    : undefined;

function OptionField({ spec, value, onChange, mesh, unit }: OptionFieldProps): ReactElement | undefined {
  const { label, control } = spec;
  const settled = value ?? spec.default;
  const problemWith = (tried: unknown): string | undefined =>
    tried === undefined ? undefined : safeParse(spec.schema, tried).issues?.[0].message;
  switch (control.kind) {
    case "choice": {
      const choices = Object.entries(control.choices);
      const Chooser = Object.values(control.choices).join("").length > MOST_LETTERS_IN_A_ROW ? Select : Segmented;
      return <Chooser {...{ label, choices, onChange }} value={(settled as string) ?? choices[0][0]} />;
    }
    case "switch":
      return <Checkbox {...{ label, onChange }} value={settled === true} />;
    case "number":
      return (
        <NumberField
          label={control.isLength && unit ? `${label}, ${unit}` : label}
          placeholder={control.placeholder}
          value={value as number | undefined}
          {...{ onChange, problemWith }}
        />
      );
    case "numbers":
      return (
        <div className="field">
          <span aria-hidden>{label}</span>
          <TextInput
            label={label}
            placeholder={(spec.default as number[] | undefined)?.join(", ") ?? "Automatic"}
            value={(value as number[] | undefined)?.join(", ") ?? ""}
            problemWith={(text) => problemWith(parseNumbers(text))}
            onChange={(text) => onChange(parseNumbers(text))}
          />
        </div>
      );
    case "nodeSets":
      return <NodeSetChoice {...{ label, mesh, onChange }} chosen={(settled as string[] | undefined) ?? []} />;
    case "group":
      return (
        <>
          <Checkbox label={label} value={Boolean(settled)} onChange={(on) => onChange(on && {})} />
          {Boolean(settled) && (
            <OptionFields<Values> table={control.table} options={settled as Values} {...{ mesh, unit, onChange }} />
          )}
        </>
      );
    case "data":
      return undefined;
  }
}

interface NodeSetChoiceProps {
  label: string;
  mesh?: Mesh;
  chosen: string[];
  onChange: (chosen: string[]) => void;
}

function NodeSetChoice({ label, mesh, chosen, onChange }: NodeSetChoiceProps): ReactElement | undefined {
  const names = [...new Set([...(mesh?.nodeSets ?? []).map(({ name }) => name), ...chosen])];
  if (names.length === 0) return undefined;
  return (
    <Disclosure title={chosen.length ? `${label} (${chosen.length})` : label}>
      {names.map((name) => (
        <Checkbox
          key={name}
          label={name}
          value={chosen.includes(name)}
          onChange={(on) => onChange(on ? [...chosen, name] : chosen.filter((other) => other !== name))}
        />
      ))}
    </Disclosure>
  );
}
