import { type ReactElement, useMemo, useState } from "react";
import { rounded } from "../../../base/words.ts";
import { boundingBox, distanceBetween } from "../../../geometry/points.ts";
import { pointAt } from "../../../geometry/vec3.ts";
import { Figures } from "../../kit/controls/containers.tsx";
import { Slider } from "../../kit/controls/fields.tsx";
import { Waiting } from "../../kit/Workspace.tsx";
import { COLOURS, type Paint } from "../../view/drawing/colours.ts";
import { Lines } from "../../view/drawing/Lines.tsx";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Pin } from "../../view/viewport/Pin.tsx";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { useComputed } from "../../work/useComputed.ts";
import { LessonLayout, type LessonStep } from "./LessonLayout.tsx";
import { useFilm } from "./useFilm.ts";

const STEPS: LessonStep[] = [
  {
    title: "Every node stands for a place",
    text: "The stripe was painted on the atlas along the linea aspera, where muscles attach. This patient is synthetic, so we know where the ridge truly is: at the green pin. The morph has carried the atlas's own mark, in blue, close to it.",
  },
  {
    title: "Slide along the surface",
    text: "Now the shaft's nodes are twisted round the bone while they stay on its surface. The gap hardly changes, yet the stripe has left the ridge. A muscle force applied there would pull on the wrong side of the bone.",
  },
  {
    title: "What distance cannot see",
    text: "A gap is measured across the surface, so it is blind to any error along it. Only anatomy reveals that. Carry a few landmarks and look where they land; on a smooth or symmetric shape, steer the morph with landmark pairs.",
  },
];

export default function CorrespondenceLesson(): ReactElement {
  const [step, setStep] = useState(0);
  const film = useComputed((tasks) => tasks.slideFilm(), []);
  const moment = useFilm(film, step);
  const rig = useMemo(() => new CameraRig({ azimuth: 2.5, elevation: 0.05 }), []);
  const paint = useMemo(
    (): Paint | undefined =>
      film && { per: "node", colourOf: (node) => (film.stripe[node] ? COLOURS.painted : COLOURS.patient) },
    [film],
  );
  if (!film || !moment) return <Waiting>Morphing a synthetic femur…</Waiting>;
  const { index, positions, player } = moment;
  const { truth, twists } = film;
  const carried = film.carried[index];
  const panel = (
    <>
      <Figures
        figures={[
          ["Mean gap", `${rounded(film.gaps[index])} mm`],
          ["Landmark error", `${rounded(distanceBetween(carried, 0, truth, 0))} mm`],
        ]}
      />
      <Slider
        label="Twist"
        min={0}
        max={twists.length - 1}
        step={1}
        value={index}
        shown={`${twists[index]}°`}
        onChange={(to) => player.seek(to)}
      />
    </>
  );
  const pins = (
    <>
      <Pin at={pointAt(truth, 0)} tone="good" label="The patient's linea aspera" caption="True place" />
      <Pin at={pointAt(carried, 0)} label="The atlas's mark, carried along" />
    </>
  );
  return (
    <LessonLayout steps={STEPS} step={step} onStep={setStep} panel={panel}>
      <Viewport
        label="The femur from behind"
        rig={rig}
        unit="mm"
        home={boundingBox(film.patient.positions)}
        overlay={pins}
      >
        <MeshView mesh={film.mesh} positions={positions} paint={paint} />
        <Lines segments={[...truth, ...carried]} colour={COLOURS.arrow} onTop />
      </Viewport>
    </LessonLayout>
  );
}
