import { type ReactElement, useRef, useState } from "react";
import { type PatientShape, SAMPLE_PATIENT } from "../../../samples/syntheticPatient.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { type Choice, Segmented, Slider } from "../../kit/controls/fields.tsx";
import { attempt } from "../../kit/notices.ts";
import { withPatient } from "../../work/morphEdits.ts";
import { useProject } from "../../work/projectStore.ts";
import { morphSlot } from "../../work/sharedSlots.ts";
import { helper } from "../../work/taskWorker.ts";
import { canFollow, followShape } from "./live/followShape.ts";

const SLIDERS: {
  key: Exclude<keyof PatientShape, "side">;
  label: string;
  unit: string;
  min: number;
  max: number;
  step: number;
}[] = [
  { key: "length", label: "Length", unit: " mm", min: 380, max: 520, step: 5 },
  { key: "neckShaftAngle", label: "Neck-shaft angle", unit: "°", min: 110, max: 145, step: 1 },
  { key: "anteversion", label: "Anteversion", unit: "°", min: -10, max: 40, step: 1 },
  { key: "bow", label: "Bow", unit: " mm", min: 0, max: 30, step: 1 },
  { key: "noise", label: "Noise", unit: " mm", min: 0, max: 0.6, step: 0.05 },
];

const SIDES: Choice<PatientShape["side"]>[] = [
  ["left", "Left"],
  ["right", "Right"],
];

export function SyntheticSliders(): ReactElement {
  const made = useProject((project) => project.morph.shape);
  const [wanted, setWanted] = useState<PatientShape>();
  const latest = useRef<PatientShape>(undefined);

  // One surface is made at a time, always of the latest shape, however fast a slider moves.
  const make = async (shape: PatientShape): Promise<void> => {
    if (canFollow(morphSlot.read())) {
      setWanted(shape);
      await followShape(shape);
      return setWanted(undefined);
    }
    const isBusy = latest.current !== undefined;
    latest.current = shape;
    setWanted(shape);
    if (isBusy) return;
    for (let done: PatientShape | undefined; done !== latest.current; ) {
      const next: PatientShape = latest.current;
      const patient = await attempt(() => helper.call((tasks) => tasks.syntheticPatient(next)));
      if (patient)
        morphSlot.update(
          "shape the synthetic patient",
          (work) => ({
            ...withPatient(work, patient.surface),
            shape: next,
            automatic: work.automatic && (work.builtin === "femur" ? "settled" : "pending"),
          }),
          true,
        );
      done = next;
    }
    latest.current = undefined;
    setWanted(undefined);
  };

  const shape = wanted ?? made;
  if (!shape) return <Button onClick={() => make(SAMPLE_PATIENT)}>Use a synthetic femur</Button>;
  return (
    <div className="stack tight" aria-busy={wanted !== undefined}>
      {SLIDERS.map(({ key, unit, ...slider }) => (
        <Slider
          key={key}
          {...slider}
          value={shape[key]}
          shown={`${shape[key]}${unit}`}
          onChange={(value) => make({ ...shape, [key]: value })}
        />
      ))}
      <Segmented label="Side" choices={SIDES} value={shape.side} onChange={(side) => make({ ...shape, side })} />
    </div>
  );
}
