import { Boxes, Grid2x2Plus, ScanLine, Spline } from "lucide-react";
import { type ReactElement, useState } from "react";
import { counted, rounded, withUnit } from "../../../base/words.ts";
import type { Design } from "../../../hermite/designs.ts";
import { DEFAULT_ROUNDS, DEFAULT_SOBOLEV } from "../../../hermite/fit/faceFit.ts";
import { basisName, type HermiteMesh } from "../../../hermite/hermiteMesh.ts";
import { DESIGN_OPTIONS, HERMITE_OPTIONS, type HermiteFitOptions } from "../../../jobs/hermite/options.ts";
import type { HermiteFitResult } from "../../../jobs/hermite/result.ts";
import type { HermiteWork } from "../../../project/hermiteWork.ts";
import { surfacesOf } from "../../../project/morphInputs.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { Disclosure, Facts, Figures } from "../../kit/controls/containers.tsx";
import { Checkbox, NumberField, Segmented, Slider } from "../../kit/controls/fields.tsx";
import { attempt } from "../../kit/notices.ts";
import { navigate } from "../../kit/route.ts";
import { ShapeFormatFields, useShapeChoices } from "../../review/export/ShapeExport.tsx";
import { describeHermite, describeMesh, describeSurface, FileCard, FilePrompt } from "../../review/files/FileCards.tsx";
import { OptionFields } from "../../review/OptionFields.tsx";
import { Verdict } from "../../review/Verdict.tsx";
import { withAtlas } from "../../work/morphEdits.ts";
import { useProject } from "../../work/projectStore.ts";
import { morphSlot } from "../../work/sharedSlots.ts";
import { helper } from "../../work/taskWorker.ts";
import { hermiteSlot, refineAndFit } from "./hermiteSession.ts";

interface WorkProps {
  work: HermiteWork;
}

export function DataStep({ work: { data } }: WorkProps): ReactElement {
  const patient = useProject(({ morph }) => surfacesOf(morph)[0]);
  return (
    <>
      <p className="soft">
        A few dozen curved elements can describe a whole muscle or bone. Their faces are fitted to this.
      </p>
      <FileCard icon={ScanLine} name={data.name} detail={describeSurface(data)} />
      <FilePrompt title="Open your data">Slices, a point cloud or a surface. Or drop it anywhere.</FilePrompt>
      {patient && patient !== data && (
        <Button onClick={() => hermiteSlot.edit("take the patient", { data: patient })}>Use the morph's patient</Button>
      )}
    </>
  );
}

function DesignFields({ design }: { design: Design }): ReactElement {
  const change = (part: Partial<Design>): void =>
    hermiteSlot.edit("first mesh", { start: { design: { ...design, ...part } } });
  const isSheet = design.name === "sheet";
  return (
    <>
      <Segmented
        label="Design"
        value={design.name}
        choices={
          [
            ["cylinder", "Cylinder"],
            ["sheet", "Sheet"],
          ] as const
        }
        onChange={(name) => change({ name, around: undefined })}
      />
      <p className="hint">
        {isSheet
          ? "Two layers on a curved middle, for flat muscles that wrap round bone."
          : "Wedges round an axis, for long muscles and bones."}
      </p>
      <OptionFields<Omit<Design, "name">> table={DESIGN_OPTIONS} options={design} onChange={change} />
    </>
  );
}

export function FirstMeshStep({ work: { start, options } }: WorkProps): ReactElement {
  const onRemove = (): void => hermiteSlot.edit("first mesh", { start: { design: { name: "cylinder" } } });
  return (
    <>
      {"design" in start ? (
        <DesignFields design={start.design} />
      ) : (
        <>
          {"hermite" in start ? (
            <FileCard
              icon={Spline}
              name={start.hermite.name}
              detail={describeHermite(start.hermite)}
              onRemove={onRemove}
            />
          ) : (
            <FileCard icon={Boxes} name={start.blocks.name} detail={describeMesh(start.blocks)} onRemove={onRemove} />
          )}
          <Checkbox
            label="Move it onto the data first"
            value={options.align !== false}
            onChange={(align) => hermiteSlot.edit("alignment", { options: { ...options, align } })}
          />
        </>
      )}
      <FilePrompt title="Open a first mesh">An EX file, or a block structure.</FilePrompt>
    </>
  );
}

const WEIGHT_NAMES = ["Length 1", "Length 2", "Curvature 1", "Curvature 2", "Area"];

export function FitStep({ work: { options } }: WorkProps): ReactElement {
  const { sobolev = DEFAULT_SOBOLEV, rounds = DEFAULT_ROUNDS } = options;
  const set = (label: string, change: HermiteWork["options"]): void =>
    hermiteSlot.edit(label, { options: { ...options, ...change } }, true);
  const times = Math.max(...sobolev) / Math.max(...DEFAULT_SOBOLEV);
  return (
    <>
      <p className="soft">Each round projects the data onto the faces and solves for them. It needs no settings.</p>
      <Slider
        label="Smoothing"
        min={-2}
        max={3}
        step={0.25}
        value={Math.log10(times)}
        shown={`${rounded(times)} × usual`}
        onChange={(power) => set("smoothing", { sobolev: sobolev.map((weight) => (weight * 10 ** power) / times) })}
      />
      <Slider
        label="Rounds"
        min={1}
        max={20}
        step={1}
        value={rounds}
        shown={String(rounds)}
        onChange={(value) => set("rounds", { rounds: value })}
      />
      <OptionFields<HermiteFitOptions>
        table={HERMITE_OPTIONS}
        options={options}
        omit={["sobolev", "rounds", "refine", "align"]}
        onChange={(changed, label) => hermiteSlot.edit(`change "${label}"`, { options: changed })}
      />
      <Disclosure title="Sobolev weights">
        {WEIGHT_NAMES.map((name, i) => (
          <NumberField
            key={name}
            label={name}
            placeholder={String(DEFAULT_SOBOLEV[i])}
            value={options.sobolev && Number(rounded(sobolev[i], 3))}
            onChange={(weight) => set(`the weight ${name}`, { sobolev: sobolev.with(i, weight ?? DEFAULT_SOBOLEV[i]) })}
          />
        ))}
      </Disclosure>
    </>
  );
}

export function ReviewStep({ result: { report, hermite } }: { result: HermiteFitResult }): ReactElement {
  const [wanted, setWanted] = useState(4);
  const most = Math.min(16, hermite.elementIds.length);
  const count = Math.min(wanted, most);
  const length = (value: number): string => withUnit(value, report.unit);
  return (
    <>
      <Verdict report={report} />
      <Figures
        figures={[
          ["RMS", length(report.rms)],
          ["Largest gap", length(report.distances.max)],
          ["Lowest JR", rounded(report.quality.minJR)],
        ]}
      />
      <Facts
        facts={[
          ["Elements", counted(hermite.elementIds.length, basisName(hermite), basisName(hermite))],
          ["Nodes", String(report.nodes)],
          ["Data", counted(report.dataPoints, "point")],
        ]}
      />
      <Disclosure title="Refine where the error is largest">
        <Slider
          label="Halve"
          min={1}
          max={most}
          step={1}
          value={count}
          shown={counted(count, "element")}
          onChange={setWanted}
        />
        <Button icon={Grid2x2Plus} onClick={() => refineAndFit(count)}>
          Refine and fit again
        </Button>
      </Disclosure>
    </>
  );
}

export function ExportStep({ hermite }: { hermite: HermiteMesh }): ReactElement {
  const makeAtlas = async (): Promise<void> => {
    const { element, divisions } = useShapeChoices.getState();
    const { mesh } =
      (await attempt(() => helper.call((tasks) => tasks.subdivideReady(hermite, { element, divisions })))) ?? {};
    if (!mesh) return;
    morphSlot.update("use the fit as the atlas", (work) => withAtlas(work, mesh));
    navigate("morph");
  };
  return (
    <>
      <ShapeFormatFields shape={{ kind: "hermite", hermite }} />
      {hermite.dimension === 3 && <Button onClick={makeAtlas}>Use it as the morph's atlas</Button>}
    </>
  );
}
