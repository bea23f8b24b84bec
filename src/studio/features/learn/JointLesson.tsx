import { type ReactElement, useMemo, useState } from "react";
import { withUnit } from "../../../base/words.ts";
import { boundingBox } from "../../../geometry/points.ts";
import { summarizeDistances } from "../../../quality/distanceSummary.ts";
import { Figures } from "../../kit/controls/containers.tsx";
import { Waiting } from "../../kit/Workspace.tsx";
import { distanceField, paintOf } from "../../review/colourField.ts";
import { Histogram } from "../../review/Histogram.tsx";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { SurfaceView } from "../../view/drawing/SurfaceView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { useComputed } from "../../work/useComputed.ts";
import { LessonLayout, type LessonStep } from "./LessonLayout.tsx";
import { useFilm } from "./useFilm.ts";

const STEPS: LessonStep[] = [
  {
    title: "The same bones, in another pose",
    text: "This synthetic patient has the atlas's own two vertebrae, but leans forwards. So we know where every node of bone belongs, and the colours show how far each is from there.",
  },
  {
    title: "One alignment",
    text: "Even the best single alignment is a compromise. Turning towards the upper vertebra takes the lower one out of place, and now neither is right.",
  },
  {
    title: "One warp",
    text: "A warp closes the gap, but it is smooth and knows of no joint. It spreads the bend over both bones, which in life do not bend, so their nodes slide. It is worst at the facet joints, where one bone is drawn onto the other's surface.",
  },
  {
    title: "An alignment for each bone",
    text: "Each vertebra is now paired with its own surface and posed by itself. Before any warp, that has put its nodes where they belong.",
  },
  {
    title: "The disc follows",
    text: "Each bone's warp is left with only the difference in shape, which here is none. The grey disc has no surface of its own: the endplates carry it, and it takes the whole bend, as it does in the body.",
  },
];

/** The colour scale ends past this many millimetres. */
const LARGE_ERROR = 3;

export default function JointLesson(): ReactElement {
  const [step, setStep] = useState(0);
  const film = useComputed((tasks) => tasks.jointFilm(), []);
  const moment = useFilm(film, step);
  const rig = useMemo(() => new CameraRig({ azimuth: 1.35, elevation: 0.1 }), []);
  const errors = moment && film?.errors[moment.index];
  const field = useMemo(() => errors && distanceField("Error", errors, "mm", LARGE_ERROR), [errors]);
  if (!film || !moment || !errors || !field) return <Waiting>Morphing a synthetic spine segment, twice…</Waiting>;
  const { mean, max } = summarizeDistances(errors.filter((error) => !Number.isNaN(error)));
  const length = (value: number): string => withUnit(Math.round(100 * value) / 100, "mm");
  const panel = (
    <>
      <Figures
        figures={[
          ["Mean error", length(mean)],
          ["Largest error", length(max)],
        ]}
      />
      <h3 className="hint">Distance from the true place</h3>
      <Histogram field={field} />
    </>
  );
  return (
    <LessonLayout steps={STEPS} step={step} onStep={setStep} panel={panel}>
      <Viewport label="The spine segment from the side" rig={rig} unit="mm" home={boundingBox(film.patient.positions)}>
        <MeshView mesh={film.mesh} positions={moment.positions} paint={paintOf(field)} />
        <SurfaceView surface={film.patient} opacity={0.3} setBack={0.5} />
      </Viewport>
    </LessonLayout>
  );
}
