import { type ReactElement, useMemo, useState } from "react";
import { rounded } from "../../../base/words.ts";
import type { Box } from "../../../geometry/points.ts";
import { Figures } from "../../kit/controls/containers.tsx";
import { Waiting } from "../../kit/Workspace.tsx";
import { paintOf } from "../../review/colourField.ts";
import { Histogram } from "../../review/Histogram.tsx";
import { GHOST_PAINT, MeshView } from "../../view/drawing/MeshView.tsx";
import { SurfaceView } from "../../view/drawing/SurfaceView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { useComputed } from "../../work/useComputed.ts";
import { LessonLayout, type LessonStep } from "./LessonLayout.tsx";
import { useFilm } from "./useFilm.ts";

const STEPS: (LessonStep & { opened?: boolean })[] = [
  {
    title: "Nearly there",
    text: "The atlas is within a few millimetres of this patient, and all its elements are sound. The obvious way to finish is to move each surface node to the nearest point of the patient.",
  },
  {
    title: "Snap the surface",
    text: "The gap closes, but the nodes underneath stayed where they were. Wherever the surface moved inwards by more than an element's thickness, it passed through the layer below.",
  },
  {
    title: "The tangle",
    text: "These are the spoiled elements, with the rest made transparent. Each is squeezed flat or turned through itself, and one of them is enough to stop a solver or to falsify its answer.",
    opened: true,
  },
  {
    title: "Repair",
    text: "The repair frees the nodes of bad elements and looks for the nearest ready mesh. Inner nodes give way, while those on the surface may only slide along it, so the fit survives.",
    opened: true,
  },
  {
    title: "Ready again",
    text: "Most of the mesh never moved. A morph avoids nearly all of this by warping the inside along with the surface, which leaves the repair a few elements at most.",
  },
];

/** The upper end of the femur, in millimetres. */
const HIP: Box = { min: [-35, -40, 335], max: [75, 30, 460] };

export default function TangleLesson(): ReactElement {
  const [step, setStep] = useState(0);
  const film = useComputed((tasks) => tasks.tangleFilm(), []);
  const moment = useFilm(film, step);
  const rig = useMemo(() => new CameraRig({ azimuth: 2.7, elevation: 0.15 }), []);
  if (!film || !moment) return <Waiting>Tangling a synthetic femur…</Waiting>;
  const { mesh, spoiled } = film;
  const { index, positions, jr } = moment;
  const { opened } = STEPS[step];
  const panel = (
    <>
      <Figures
        figures={[
          ["Mean gap", `${rounded(film.gaps[index])} mm`],
          ["Inverted elements", String(film.frames[index].jr.filter((ratio) => ratio <= 0).length)],
        ]}
      />
      <h3 className="hint">Jacobian ratio</h3>
      <Histogram field={jr} />
    </>
  );
  return (
    <LessonLayout steps={STEPS} step={step} onStep={setStep} panel={panel}>
      <Viewport label="The upper femur" rig={rig} unit="mm" home={HIP}>
        <MeshView {...{ mesh, positions }} paint={paintOf(jr)} shown={opened ? spoiled : undefined} />
        {opened && <MeshView {...{ mesh, positions }} paint={GHOST_PAINT} opacity={0.1} edges={0.15} />}
        {step === 0 && <SurfaceView surface={film.patient} opacity={0.55} />}
      </Viewport>
    </LessonLayout>
  );
}
