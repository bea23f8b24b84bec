import { Plus, X } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import type { Model } from "../../../blocks/model.ts";
import type { Vec3 } from "../../../geometry/vec3.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { Button, IconButton } from "../../kit/controls/Button.tsx";
import { type Choice, namedChoices, Select, TextInput } from "../../kit/controls/fields.tsx";
import { blocksSlot } from "./blocksSession.ts";

const NO_MODEL: Model = { materials: [], fixed: [], loads: [] };
/** Cortical bone in MPa, and body weight in N: a start that solves, to be overwritten. */
const BONE: Model["materials"][number] = { youngsModulus: 17_000, poissonsRatio: 0.3 };
const WEIGHT: Vec3 = [0, 0, -700];

function Quantity({
  label,
  value,
  onChange,
}: {
  label: string;
  value: number;
  onChange: (value: number) => void;
}): ReactElement {
  const parse = (text: string): number => Number(text.trim().replace(",", ".") || Number.NaN);
  return (
    <div className="grow stack tight">
      <span className="hint" aria-hidden>
        {label}
      </span>
      <TextInput
        label={label}
        value={String(value)}
        onChange={(text) => onChange(parse(text))}
        problemWith={(text) => (Number.isFinite(parse(text)) ? undefined : "A number.")}
      />
    </div>
  );
}

interface ListProps<Entry> {
  noun: string;
  entries: Entry[];
  fresh: Entry;
  onChange: (entries: Entry[]) => void;
  /** The choice of set, and the figures under it. */
  render: (entry: Entry, replace: (entry: Entry) => void) => [ReactNode, ReactNode?];
}

function List<Entry>({ noun, entries, fresh, onChange, render }: ListProps<Entry>): ReactElement {
  const rows = entries.map((entry, i) => {
    const [choice, figures] = render(entry, (next) => onChange(entries.with(i, next)));
    return (
      // biome-ignore lint/suspicious/noArrayIndexKey: entries have no names, and their fields hold no state for long
      <div key={i} className="model-entry well stack tight">
        <div className="row">
          <div className="grow">{choice}</div>
          <IconButton icon={X} label={`Remove ${noun} ${i + 1}`} onClick={() => onChange(entries.toSpliced(i, 1))} />
        </div>
        {figures && <div className="row">{figures}</div>}
      </div>
    );
  });
  return (
    <>
      {rows}
      <Button icon={Plus} onClick={() => onChange([...entries, fresh])}>
        Add a {noun}
      </Button>
    </>
  );
}

export function ModelForm({ mesh, model = NO_MODEL }: { mesh: Mesh; model?: Model }): ReactElement {
  const nodeSets = namedChoices(mesh.nodeSets.map(({ name }) => name));
  const elementSets: Choice<string | undefined>[] = [
    [undefined, "All elements"],
    ...namedChoices(mesh.elementSets.map(({ name }) => name)),
  ];
  // The surface comes last, after the sets that were made for something.
  const [[firstNodes]] = nodeSets;
  const [otherNodes] = nodeSets.length > 2 ? nodeSets[1] : nodeSets[0];
  const change = (part: Partial<Model>): void => blocksSlot.edit("change the model", { model: { ...model, ...part } });
  return (
    <>
      <List
        noun="material"
        entries={model.materials}
        fresh={BONE}
        onChange={(materials) => change({ materials })}
        render={(material, replace) => [
          <Select
            key="set"
            label="Material of"
            choices={elementSets}
            value={material.set}
            onChange={(set) => replace({ ...material, set })}
          />,
          <>
            <Quantity
              label="Young's modulus"
              value={material.youngsModulus}
              onChange={(youngsModulus) => replace({ ...material, youngsModulus })}
            />
            <Quantity
              label="Poisson's ratio"
              value={material.poissonsRatio}
              onChange={(poissonsRatio) => replace({ ...material, poissonsRatio })}
            />
          </>,
        ]}
      />
      <List
        noun="support"
        entries={model.fixed}
        fresh={otherNodes}
        onChange={(fixed) => change({ fixed })}
        render={(set, replace) => [
          <Select key="set" label="Hold still" choices={nodeSets} value={set} onChange={replace} />,
        ]}
      />
      <List
        noun="load"
        entries={model.loads}
        fresh={{ set: firstNodes, force: WEIGHT }}
        onChange={(loads) => change({ loads })}
        render={(load, replace) => [
          <Select
            key="set"
            label="Push on"
            choices={nodeSets}
            value={load.set}
            onChange={(set) => replace({ ...load, set })}
          />,
          [..."xyz"].map((axis, k) => (
            <Quantity
              key={axis}
              label={`Force along ${axis}`}
              value={load.force[k]}
              onChange={(value) => replace({ ...load, force: load.force.with(k, value) as Vec3 })}
            />
          )),
        ]}
      />
      <p className="hint">
        With lengths in millimetres, moduli are in MPa and forces in N. A force is shared evenly among its nodes.
      </p>
    </>
  );
}
