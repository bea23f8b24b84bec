import type { ReactElement } from "react";
import type { RepairOptions } from "../../jobs/repair/options.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { RepairMethod } from "../../repair/repairTypes.ts";
import { Disclosure } from "../kit/controls/containers.tsx";
import { Checkbox, type Choice, NumberField, Select } from "../kit/controls/fields.tsx";

const METHODS: Choice<RepairMethod>[] = [
  ["auto", "Nearest ready mesh"],
  ["ascent", "Gradient ascent"],
];

interface RepairOptionProps {
  mesh: Mesh;
  unit: string;
  options: RepairOptions;
  onChange: (options: RepairOptions) => void;
}

export function RepairOptionFields({ mesh, unit, options, onChange }: RepairOptionProps): ReactElement {
  const { method = "auto", minJR, minScaledJacobian, maxMove, fixedSets = [] } = options;
  const set = (change: RepairOptions): void => onChange({ ...options, ...change });
  const setNames = [...new Set(mesh.nodeSets.map(({ name }) => name))];
  return (
    <>
      <Select label="Repair method" value={method} choices={METHODS} onChange={(value) => set({ method: value })} />
      <NumberField
        label="Lowest JR"
        placeholder="1/30"
        below={1}
        value={minJR}
        onChange={(value) => set({ minJR: value })}
      />
      <NumberField
        label="Scaled Jacobian"
        placeholder="No higher target"
        below={1}
        value={minScaledJacobian}
        onChange={(value) => set({ minScaledJacobian: value })}
      />
      <NumberField
        label={`Move cap, ${unit}`}
        placeholder="No cap"
        value={maxMove}
        onChange={(value) => set({ maxMove: value })}
      />
      {setNames.length > 0 && (
        <Disclosure title={`Node sets that must not move${fixedSets.length ? ` (${fixedSets.length})` : ""}`}>
          {setNames.map((name) => (
            <Checkbox
              key={name}
              label={name}
              value={fixedSets.includes(name)}
              onChange={(fixed) =>
                set({ fixedSets: fixed ? [...fixedSets, name] : fixedSets.filter((other) => other !== name) })
              }
            />
          ))}
        </Disclosure>
      )}
    </>
  );
}
