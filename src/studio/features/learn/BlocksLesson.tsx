import { type ReactElement, useMemo, useState } from "react";
import { rounded } from "../../../base/words.ts";
import { boundingBox } from "../../../geometry/points.ts";
import { Figures } from "../../kit/controls/containers.tsx";
import { Waiting } from "../../kit/Workspace.tsx";
import { jrField, paintOf } from "../../review/colourField.ts";
import { Histogram } from "../../review/Histogram.tsx";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { SurfaceView } from "../../view/drawing/SurfaceView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { useComputed } from "../../work/useComputed.ts";
import { LessonLayout, type LessonStep } from "./LessonLayout.tsx";

const STEPS: (LessonStep & { showsBone?: boolean })[] = [
  {
    title: "Voxels",
    text: "Fill the bone with cubes and every element is perfect, but the surface is a staircase. A solver finds stress at each step, and two such bones cannot slide on each other.",
    showsBone: true,
  },
  {
    title: "Snap them on",
    text: "Move the outer nodes onto the bone, and the gap closes. But a cube with two faces on a smooth surface must open the angle between them to 180°, so it goes flat or inverts.",
  },
  {
    title: "Add a layer",
    text: "One layer round the voxels gives each outer element a single face on the surface. This works for any shape, unaided. The steps live on as irregular nodes, where the poorest elements are.",
  },
  {
    title: "Blocks",
    text: "A few large blocks say where the rows of elements should run: a core along the shaft, and a layer round it. They need only be roughly right.",
    showsBone: true,
  },
  {
    title: "Cut and settle",
    text: "Each block is cut into a grid and settled onto the bone. Rows now follow the shape, and irregular nodes remain only at the blocks' corners, so fewer elements give better shapes.",
  },
];

export default function BlocksLesson(): ReactElement {
  const [step, setStep] = useState(0);
  const made = useComputed((tasks) => tasks.fiveMeshes(), []);
  const rig = useMemo(() => new CameraRig({ azimuth: -0.6, elevation: 0.25 }), []);
  const way = made?.ways[step];
  const field = useMemo(() => way && jrField(way.quality.jr, way.quality.defect), [way]);
  if (!made || !way || !field) return <Waiting>Meshing a synthetic phalanx…</Waiting>;
  const { quality, patientToMesh, elements } = way.report;
  const panel = (
    <>
      <Figures
        figures={[
          ["Elements", String(elements.hex8)],
          ["Mean gap", `${rounded(patientToMesh?.mean ?? 0)} mm`],
          ["Lowest scaled J", rounded(quality.minScaledJacobian)],
        ]}
      />
      <h3 className="hint">Jacobian ratio</h3>
      <Histogram field={field} />
    </>
  );
  return (
    <LessonLayout steps={STEPS} step={step} onStep={setStep} panel={panel}>
      <Viewport label="A phalanx" rig={rig} unit="mm" home={boundingBox(made.surface.positions)}>
        <MeshView mesh={way.mesh} paint={paintOf(field)} />
        {STEPS[step].showsBone && <SurfaceView surface={made.surface} opacity={0.45} />}
      </Viewport>
    </LessonLayout>
  );
}
