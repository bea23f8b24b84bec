import { type ReactElement, useState } from "react";
import { counted } from "../../base/words.ts";
import { Button } from "../kit/controls/Button.tsx";
import { Dialog } from "../kit/controls/containers.tsx";
import { Checkbox } from "../kit/controls/fields.tsx";
import { type Question, useQuestion } from "../work/files/labelQuestion.ts";

export function LabelDialog(): ReactElement | undefined {
  const question = useQuestion((state) => state.question);
  return question && <LabelChoice key={question.map.name} {...question} />;
}

function LabelChoice({ map, answer }: Question): ReactElement {
  const [chosen, setChosen] = useState<string[]>([]);
  const [apart, setApart] = useState(false);
  return (
    <Dialog title="Which labels are the patient?" onClose={() => answer(undefined)}>
      <p className="soft clipped">{map.name}</p>
      <div className="label-list well stack">
        {map.labels.map(({ key, name, value, voxelCount, cutOff }) => (
          <Checkbox
            key={key}
            label={name || `Label ${value}`}
            hint={`Value ${value} · ${counted(voxelCount, "voxel")}${cutOff ? " · cut off by the scan" : ""}`}
            value={chosen.includes(key)}
            onChange={(on) => setChosen(on ? [...chosen, key] : chosen.filter((other) => other !== key))}
          />
        ))}
      </div>
      {chosen.length > 1 && (
        <Checkbox
          label="Keep them apart"
          hint="Each becomes the surface for a set of the atlas."
          value={apart}
          onChange={setApart}
        />
      )}
      <Button
        look="primary"
        disabled={chosen.length === 0}
        onClick={() => answer(apart ? chosen.map((key) => [key]) : [chosen])}
      >
        Make the surface
      </Button>
    </Dialog>
  );
}
