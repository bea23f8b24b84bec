import { Play } from "lucide-react";
import { type ComponentType, lazy, type ReactElement, useEffect } from "react";
import { surfacesOf } from "../../../project/morphInputs.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { type Step, Steps } from "../../kit/controls/Steps.tsx";
import { Workspace } from "../../kit/Workspace.tsx";
import { DownloadButton, ExportPanel } from "../../review/export/ExportPanel.tsx";
import { DecisionCard } from "../../review/files/DecisionCard.tsx";
import { RunProgress, useIsRunning } from "../../review/progress/RunProgress.tsx";
import { reviewStepOf } from "../../review/Verdict.tsx";
import { useProject } from "../../work/projectStore.ts";
import { AtlasStep } from "./AtlasStep.tsx";
import { MorphExports } from "./MorphExports.tsx";
import { MorphOptionsStep } from "./MorphOptionsStep.tsx";
import { MorphReview, Remedy } from "./MorphReview.tsx";
import { MorphStage } from "./MorphStage.tsx";
import { METHOD_WORDS } from "./methodWords.ts";
import { type MorphStep, morphSession, runMorph, type SideScreen, useMorphScreen } from "./morphSession.ts";
import { PatientStep } from "./PatientStep.tsx";

const SIDE_SCREENS: Record<SideScreen, ComponentType> = {
  landmarks: lazy(() => import("./steer/LandmarkScreen.tsx")),
  align: lazy(() => import("./steer/AlignScreen.tsx")),
  ignore: lazy(() => import("./steer/IgnoreScreen.tsx")),
  paintSet: lazy(() => import("./steer/PaintSetScreen.tsx")),
  compare: lazy(() => import("./CompareScreen.tsx")),
};

export default function MorphWorkspace(): ReactElement {
  const work = useProject((project) => project.morph);
  const { step, screen } = useMorphScreen();
  const running = useIsRunning(morphSession.runner);
  useEffect(() => void morphSession.runner.worker.start(), []);
  const surfaces = surfacesOf(work);
  if (screen && surfaces.length) {
    const Screen = SIDE_SCREENS[screen];
    return <Screen />;
  }

  const result = running ? undefined : work.result;
  const steps: Step<MorphStep>[] = [
    { name: "Atlas", summary: work.atlas.name, state: "done", content: <AtlasStep /> },
    {
      name: "Patient",
      summary: surfaces.map(({ name }) => name).join(", "),
      state: surfaces.length ? "done" : undefined,
      content: <PatientStep />,
    },
    {
      name: "Morph",
      summary: METHOD_WORDS[work.options.method ?? "auto"],
      state: result && "done",
      content: <MorphOptionsStep />,
    },
    { name: "Review", ...(result && { ...reviewStepOf(result.report), content: <MorphReview result={result} /> }) },
    {
      name: "Export",
      summary: result && "Formats, landmarks, warp",
      content: result && (
        <ExportPanel work="morph">
          <MorphExports />
        </ExportPanel>
      ),
    },
  ];
  const action = running ? (
    <RunProgress runner={morphSession.runner} />
  ) : !result ? (
    <Button look="primary" icon={Play} disabled={surfaces.length === 0} onClick={runMorph}>
      Morph the atlas
    </Button>
  ) : (
    <>
      {!result.report.ok && <Remedy report={result.report} />}
      <DownloadButton work="morph" />
    </>
  );
  return (
    <Workspace
      panel={
        <>
          <DecisionCard />
          <Steps steps={steps} open={step} onOpen={(name) => useMorphScreen.setState({ step: name })} />
        </>
      }
      action={action}
    >
      <MorphStage />
    </Workspace>
  );
}
