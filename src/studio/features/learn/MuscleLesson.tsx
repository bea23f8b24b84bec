import { type ReactElement, useMemo, useState } from "react";
import { rounded } from "../../../base/words.ts";
import { boundingBox } from "../../../geometry/points.ts";
import { Figures } from "../../kit/controls/containers.tsx";
import { Waiting } from "../../kit/Workspace.tsx";
import { RmsChart } from "../../review/RmsChart.tsx";
import { ErrorVectors, HermiteView } from "../../view/drawing/HermiteView.tsx";
import { SurfaceView } from "../../view/drawing/SurfaceView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { useComputed } from "../../work/useComputed.ts";
import { LessonLayout, type LessonStep } from "./LessonLayout.tsx";
import { useFilm } from "./useFilm.ts";

const STEPS: LessonStep[] = [
  {
    title: "Slices",
    text: "A synthetic muscle, outlined on slices 20 mm apart. The points are dense round each outline, a little shaky, and absent in between. They are all that the fit will know.",
  },
  {
    title: "A first mesh",
    text: "Rings of nodes are set along the longest axis and joined to it by wedges. A node holds slopes as well as a position, and neighbours share them, so the faces meet without a crease.",
  },
  {
    title: "Project the data",
    text: "Each point is dropped onto the nearest place of an outer face. The orange lines are the errors, and their root mean square is the RMS.",
  },
  {
    title: "Solve, and project again",
    text: "Least squares moves the nodes and turns their slopes to shorten the lines. The points then have new nearest places, so it is done again. A few rounds reach the shake in the outlines.",
  },
  {
    title: "Too much smoothing",
    text: "Sobolev weights make stretching and bending cost something. With weights thousands of times the usual, the mesh can hardly leave its first shape, and the ridges are lost.",
  },
  {
    title: "Too little",
    text: "With almost none, the RMS is the lowest yet. But it is measured only on the slices: between them, and at the ends, nothing holds the faces, and they wander.",
  },
];

export default function MuscleLesson(): ReactElement {
  const [step, setStep] = useState(0);
  const film = useComputed((tasks) => tasks.muscleFilm(), []);
  const moment = useFilm(film, step);
  const rig = useMemo(() => new CameraRig({ azimuth: -0.4, elevation: 0.3 }), []);
  if (!film || !moment) return <Waiting>Fitting a synthetic muscle…</Waiting>;
  const { index, positions } = moment;
  const frame = film.frames[index];
  const panel = step > 0 && (
    <>
      <Figures
        figures={[
          ["Elements", String(frame.jr.length)],
          ["RMS", `${rounded(frame.rms)} mm`],
          ["Lowest JR", rounded(Math.min(...frame.jr))],
        ]}
      />
      {step === 3 && <RmsChart history={film.frames.slice(0, index + 1).map(({ rms }) => rms)} unit="mm" />}
    </>
  );
  return (
    <LessonLayout steps={STEPS} step={step} onStep={setStep} panel={panel}>
      <Viewport label="A muscle's slices and its mesh" rig={rig} unit="mm" home={boundingBox(film.data.positions)}>
        {step > 0 && <HermiteView positions={positions} failing={frame.failing} />}
        <SurfaceView surface={film.data} />
        {step > 1 && <ErrorVectors frame={frame} positions={positions} />}
      </Viewport>
    </LessonLayout>
  );
}
