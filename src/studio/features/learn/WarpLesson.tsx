import { type ReactElement, useMemo, useState } from "react";
import { rounded } from "../../../base/words.ts";
import { boundingBox } from "../../../geometry/points.ts";
import { Figures } from "../../kit/controls/containers.tsx";
import { Waiting } from "../../kit/Workspace.tsx";
import { LatticeView } from "../../view/drawing/Lines.tsx";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { SurfaceView } from "../../view/drawing/SurfaceView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { mix } from "../../work/film/tween.ts";
import { useComputed } from "../../work/useComputed.ts";
import { LessonLayout, type LessonStep } from "./LessonLayout.tsx";
import { useFilm } from "./useFilm.ts";

const STEPS: LessonStep[] = [
  {
    title: "Two femurs",
    text: "The blue mesh is the atlas. The patient is longer, more bowed, and has another neck. A warp moves all of space, and the lattice shows how: the mesh is only carried along in it.",
  },
  {
    title: "Rigid",
    text: "A turn and a shift bring the two together. No length or angle changes, so every element is as good as it was, but neither end of the bone is reached.",
  },
  {
    title: "Affine",
    text: "Now space may also be stretched and sheared, by the same amount everywhere. The lengths agree. But straight lines stay straight, so no affine map can bow the shaft.",
  },
  {
    title: "Elastic, coarse",
    text: "A B-spline lets space bend. With a few large cells it can only bend gently, which is what the bow needs, and it cannot be drawn into a wrong detail.",
  },
  {
    title: "Elastic, fine",
    text: "Finer splines follow, each starting where the last one ended. They turn the neck and find the trochanters. Look at the lattice round the head.",
  },
  {
    title: "The nodes themselves",
    text: "Last, each node moves by itself, trading the remaining gap against the distortion of its elements. The smooth warp has left it little to do.",
  },
];

export default function WarpLesson(): ReactElement {
  const [step, setStep] = useState(0);
  const film = useComputed((tasks) => tasks.warpFilm(), []);
  const moment = useFilm(film, step);
  const rig = useMemo(() => new CameraRig({ azimuth: -0.9, elevation: 0.08 }), []);
  if (!film || !moment) return <Waiting>Morphing a synthetic femur…</Waiting>;
  const { at, index, positions } = moment;
  const pointsOf = (frame: number): Float64Array => film.frames[frame].lattice?.points ?? new Float64Array();
  const points = mix(pointsOf(Math.floor(at)), pointsOf(Math.ceil(at)), at % 1);
  const { lattice, jr } = film.frames[index];
  const figures = (
    <Figures
      figures={[
        ["Mean gap", `${rounded(film.gaps[index])} mm`],
        ["Lowest JR", rounded(jr.reduce((low, value) => Math.min(low, value)))],
      ]}
    />
  );
  return (
    <LessonLayout steps={STEPS} step={step} onStep={setStep} panel={figures}>
      <Viewport
        label="The atlas in its lattice"
        rig={rig}
        unit="mm"
        home={boundingBox(pointsOf(film.frames.length - 1))}
      >
        <MeshView mesh={film.mesh} positions={positions} />
        <SurfaceView surface={film.patient} opacity={0.5} setBack={0.5} />
        {lattice && <LatticeView lattice={{ ...lattice, points }} />}
      </Viewport>
    </LessonLayout>
  );
}
