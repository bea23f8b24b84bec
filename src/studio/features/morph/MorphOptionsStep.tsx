import { Columns3, RotateCw } from "lucide-react";
import type { ReactElement } from "react";
import type { MorphMethod, MorphOptions } from "../../../jobs/morph/options.ts";
import { unitOf } from "../../../jobs/verdict/verdict.ts";
import { surfacesOf } from "../../../project/morphInputs.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { Disclosure } from "../../kit/controls/containers.tsx";
import { Checkbox, type Choice, Segmented, Select } from "../../kit/controls/fields.tsx";
import { METHOD_WORDS } from "../../review/methodWords.ts";
import { RepairOptionFields } from "../../review/RepairOptionFields.tsx";
import { editOptions } from "../../work/morphEdits.ts";
import { useProject } from "../../work/projectStore.ts";
import { runMorph, showScreen } from "./morphSession.ts";
import { SteerMenu } from "./steer/SteerMenu.tsx";

const SIDES: Choice<MorphOptions["mirror"]>[] = [
  ["auto", "Find it"],
  ["no", "Same"],
  ["yes", "Other"],
];

const DIRECTIONS: Choice<MorphOptions["direction"]>[] = [
  ["patient-to-atlas", "Patient onto atlas"],
  ["atlas-to-patient", "Atlas onto patient"],
];

export function MorphOptionsStep(): ReactElement {
  const work = useProject((project) => project.morph);
  const { method = "auto", mirror = "auto", direction = "patient-to-atlas", repair = {} } = work.options;
  const [patient] = surfacesOf(work);
  return (
    <>
      <p className="soft">
        The atlas is aligned, warped and fitted to the patient, and then repaired. It needs no settings.
      </p>
      {patient && <SteerMenu />}
      <Disclosure title="Advanced options">
        <Segmented
          label="Patient's side"
          choices={SIDES}
          value={mirror}
          onChange={(value) => editOptions("choose the side", { mirror: value })}
        />
        <Select
          label="Method"
          choices={Object.entries(METHOD_WORDS) as [MorphMethod, string][]}
          value={method}
          onChange={(value) => editOptions("choose the method", { method: value })}
        />
        {method === "mmrep" && (
          <Select
            label="Deform"
            choices={DIRECTIONS}
            value={direction}
            onChange={(value) => editOptions("choose the direction", { direction: value })}
          />
        )}
        <Button icon={Columns3} disabled={!patient} onClick={() => showScreen("compare")}>
          Compare the methods
        </Button>
        <Checkbox
          label="Repair spoiled elements"
          value={repair !== false}
          onChange={(on) => editOptions("repair options", { repair: on && {} })}
        />
        {repair && (
          <RepairOptionFields
            mesh={work.atlas}
            unit={unitOf((patient ?? work.atlas).positions)}
            options={repair}
            onChange={(value) => editOptions("repair options", { repair: value })}
          />
        )}
      </Disclosure>
      {work.result && (
        <Button icon={RotateCw} onClick={runMorph}>
          Morph again
        </Button>
      )}
    </>
  );
}
