import { type ReactElement, type ReactNode, useEffect, useId, useState } from "react";
import { holdDraft } from "../typing.ts";
import "./fields.css";

interface FieldProps<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

/** A value and the words for it. */
export type Choice<Value> = readonly [Value, string];

interface ChoiceProps<Value> extends FieldProps<Value> {
  choices: readonly Choice<Value>[];
  /** Leaves the label to screen readers. */
  bare?: boolean;
}

export const namedChoices = (names: readonly string[]): Choice<string>[] => names.map((name) => [name, name]);

export function Select<Value>({ label, value, choices, onChange, bare }: ChoiceProps<Value>): ReactElement {
  const id = useId();
  return (
    <div className={bare ? "select-alone" : "field"}>
      <label htmlFor={id} className={bare ? "unseen" : "clipped"}>
        {label}
      </label>
      <div className="select">
        <select
          id={id}
          className="input"
          value={choices.findIndex(([choice]) => choice === value)}
          onChange={(event) => onChange(choices[Number(event.target.value)][0])}
        >
          {choices.map(([choice, words], index) => (
            <option key={String(choice)} value={index}>
              {words}
            </option>
          ))}
        </select>
      </div>
    </div>
  );
}

export function Segmented<Value>({ label, value, choices, onChange, bare }: ChoiceProps<Value>): ReactElement {
  const name = useId();
  return (
    <div className={bare ? undefined : "field"}>
      {!bare && <span>{label}</span>}
      <div role="radiogroup" aria-label={label} className="segmented">
        {choices.map(([choice, words]) => (
          <label key={words}>
            <input type="radio" name={name} checked={choice === value} onChange={() => onChange(choice)} />
            {words}
          </label>
        ))}
      </div>
    </div>
  );
}

export function Checkbox({ label, value, onChange, hint }: FieldProps<boolean> & { hint?: ReactNode }): ReactElement {
  return (
    <label className="checkbox">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.target.checked)} />
      <span className="grow">
        {label}
        {hint && <small className="hint">{hint}</small>}
      </span>
    </label>
  );
}

interface SliderProps extends FieldProps<number> {
  min: number;
  max: number;
  step: number;
  /** The value in words, with its unit. */
  shown: string;
}

export function Slider({ label, value, onChange, shown, ...range }: SliderProps): ReactElement {
  const id = useId();
  return (
    <div className="slider">
      <label htmlFor={id}>{label}</label>
      <span className="number soft">{shown}</span>
      <input
        id={id}
        type="range"
        value={value}
        aria-valuetext={shown}
        onChange={(event) => onChange(event.target.valueAsNumber)}
        {...range}
      />
    </div>
  );
}

interface TextProps extends FieldProps<string> {
  placeholder?: string;
  /** Says what is wrong with a text, which is then not taken. */
  problemWith?: (text: string) => string | undefined;
}

/** Commits on Enter or on leaving, so that a word is one step to undo. */
export function TextInput({ label, value, onChange, placeholder, problemWith }: TextProps): ReactElement {
  const [draft, setDraft] = useState<string>();
  const problem = draft === undefined ? undefined : problemWith?.(draft);
  const commit = (): void => {
    if (draft !== undefined && draft !== value && !problem) onChange(draft);
    setDraft(undefined);
  };
  useEffect(() => (draft === undefined ? undefined : holdDraft(commit)));
  return (
    <div className="grow">
      <input
        className="input"
        aria-label={label}
        aria-invalid={problem !== undefined}
        placeholder={placeholder}
        value={draft ?? value}
        onChange={(event) => setDraft(event.target.value)}
        onBlur={commit}
        onKeyDown={(event) => event.key === "Enter" && !problem && commit()}
      />
      {problem && <small className="problem">{problem}</small>}
    </div>
  );
}

interface NumberProps extends FieldProps<number | undefined> {
  /** What holds while the field is empty. */
  placeholder: string;
  /** Says what is wrong with a number, which is then not taken. Without it any number above 0 will do. */
  problemWith?: (value: number) => string | undefined;
}

const unlessPositive = (value: number): string | undefined =>
  value > 0 && value < Infinity ? undefined : "Give a number above 0.";

/** A number that may be left out. */
export function NumberField({
  label,
  value,
  onChange,
  placeholder,
  problemWith = unlessPositive,
}: NumberProps): ReactElement {
  const parse = (text: string): number | undefined => (text.trim() ? Number(text.replace(",", ".")) : undefined);
  const problemWithText = (text: string): string | undefined => {
    const number = parse(text);
    return number === undefined ? undefined : problemWith(number);
  };
  return (
    <div className="field">
      <span aria-hidden>{label}</span>
      <TextInput
        {...{ label, placeholder }}
        problemWith={problemWithText}
        value={String(value ?? "")}
        onChange={(text) => onChange(parse(text))}
      />
    </div>
  );
}
