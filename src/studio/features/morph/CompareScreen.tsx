import { type ReactElement, useEffect, useMemo, useState } from "react";
import { rounded, shownIn, withUnit } from "../../../base/words.ts";
import type { MorphMethod } from "../../../jobs/morph/options.ts";
import type { MorphReport, MorphResult } from "../../../jobs/morph/result.ts";
import { surfacesOf } from "../../../project/morphInputs.ts";
import type { MorphWork } from "../../../project/project.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { Callout } from "../../kit/controls/containers.tsx";
import { type Choice, Segmented } from "../../kit/controls/fields.tsx";
import { Table } from "../../kit/controls/Table.tsx";
import { SideBySide, Waiting } from "../../kit/Workspace.tsx";
import { type ColourField, distanceField, jrField, paintOf, usualGap } from "../../review/colourField.ts";
import { Histogram } from "../../review/Histogram.tsx";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { useProject } from "../../work/projectStore.ts";
import { Runner } from "../../work/runner.ts";
import { morphSlot } from "../../work/sharedSlots.ts";
import { METHOD_WORDS } from "./methodWords.ts";
import { showScreen } from "./morphSession.ts";
import { boxOfSurfaces } from "./parking.ts";
import { SideScreenLayout } from "./steer/SideScreenLayout.tsx";
import "./compare.css";

const METHODS = Object.keys(METHOD_WORDS) as MorphMethod[];

/** More zeros than this would not fit the table's columns, and say nothing. */
const LEAST_GAP = 0.001;

const gapWords = (gap: number, unit: string): string =>
  shownIn(unit).factor * gap < LEAST_GAP ? `<${withUnit(LEAST_GAP, shownIn(unit).name)}` : withUnit(gap, unit);

const ROWS: Record<string, (report: MorphReport) => string> = {
  Verdict: ({ ok, ready }) => (ok ? "Ready" : ready ? "Poor fit" : "Not ready"),
  "Mean gap": ({ patientToMesh, unit }) => gapWords(patientToMesh.mean, unit),
  "Largest gap": ({ patientToMesh, unit }) => gapWords(patientToMesh.max, unit),
  "Node gap": ({ nodesToPatient, unit }) => gapWords(nodesToPatient.mean, unit),
  "Lowest JR": ({ quality }) => rounded(quality.minJR),
  "Mean JR": ({ quality }) => rounded(quality.meanJR),
  Distortion: ({ distortion }) => rounded(distortion),
  Regions: ({ repair }) => String(repair?.regions.length ?? 0),
  Time: ({ seconds }) => `${rounded(seconds)} s`,
};

const COLOURINGS: Choice<boolean>[] = [
  [true, "Node gap"],
  [false, "JR"],
];

type Outcomes = Partial<Record<MorphMethod, MorphResult | Error>>;

const NO_OUTCOMES: Outcomes = {};
const compareRunner = new Runner(morphSlot);

/** Runs the methods one after the other, so that their times are fair. Leaving the screen stops them. */
function useOutcomes(work: MorphWork): Outcomes {
  const [known, setKnown] = useState<{ work: MorphWork; outcomes: Outcomes }>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: each change of the work starts a run, which pins it
  useEffect(() => {
    void compareRunner.run("compare the methods", async (pinned, run) => {
      let outcomes = NO_OUTCOMES;
      for (const method of METHODS) {
        const inputs = { ...morphSlot.withoutResults(pinned), options: { ...pinned.options, method } };
        const outcome = await run.call((tasks) => tasks.morphWithoutFrames(inputs)).catch((error: Error) => error);
        run.signal.throwIfAborted();
        outcomes = { ...outcomes, [method]: outcome };
        setKnown({ work: pinned, outcomes });
      }
    });
    return () => compareRunner.cancel();
  }, [work]);
  return known && morphSlot.haveSameInputs(known.work, work) ? known.outcomes : NO_OUTCOMES;
}

export default function CompareScreen(): ReactElement {
  const work = useProject((project) => project.morph);
  const outcomes = useOutcomes(work);
  const [byGap, setByGap] = useState(true);
  const rig = useMemo(() => new CameraRig(), []);
  const home = useMemo(() => boxOfSurfaces(surfacesOf(work)), [work]);
  const columns = useMemo(() => {
    const results = METHODS.map((method) => (outcomes[method] instanceof Error ? undefined : outcomes[method]));
    // One scale for all, or the colours could not be compared.
    const usual = Math.max(...results.map((result) => (result ? usualGap(result.report) : 0)));
    const fieldOf = ({ nodeDistance, quality, report }: MorphResult): ColourField =>
      byGap ? distanceField("Gap", nodeDistance, report.unit, usual) : jrField(quality.jr, quality.defect);
    return results.map((result) => result && { result, field: fieldOf(result), paint: paintOf(fieldOf(result)) });
  }, [outcomes, byGap]);

  const keep = (method: MorphMethod, result: MorphResult): void => {
    showScreen(undefined);
    morphSlot.edit(`use ${METHOD_WORDS[method]}`, {
      options: { ...work.options, method },
      result,
    });
  };
  const panel = (
    <>
      <Table
        label="The methods compared"
        columns={["Measure", ...Object.values(METHOD_WORDS)]}
        rows={Object.entries(ROWS).map(([key, show]) => ({
          key,
          cells: [key, ...columns.map((column) => (column ? show(column.result.report) : "–"))],
        }))}
      />
      <p className="hint">
        Gaps run from the patient to the mesh. The node gap is the mean the other way, from the nodes.
      </p>
      <Segmented label="Colour by" choices={COLOURINGS} value={byGap} onChange={setByGap} />
    </>
  );
  return (
    <SideScreenLayout
      title="Compare the methods"
      lead="The same atlas and patient by each method. The views turn together."
      panel={panel}
    >
      <SideBySide>
        {METHODS.map((method, index) => {
          const column = columns[index];
          const outcome = outcomes[method];
          const name = METHOD_WORDS[method];
          return (
            <section key={method} className="compared" aria-label={name}>
              {column ? (
                <Viewport label={name} rig={rig} home={home} unit={column.result.report.unit}>
                  <MeshView mesh={column.result.mesh} paint={column.paint} />
                </Viewport>
              ) : outcome instanceof Error ? (
                <div className="waiting">
                  <Callout tone="bad">{outcome.message}</Callout>
                </div>
              ) : (
                <Waiting>Morphing…</Waiting>
              )}
              <div className="compared-foot stack">
                <div className="row">
                  <h2 className="grow clipped">{name}</h2>
                  <Button
                    disabled={!column}
                    aria-label={`Use ${name}`}
                    onClick={() => column && keep(method, column.result)}
                  >
                    Use
                  </Button>
                </div>
                {column && <Histogram field={column.field} />}
              </div>
            </section>
          );
        })}
      </SideBySide>
    </SideScreenLayout>
  );
}
