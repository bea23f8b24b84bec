import { Crosshair, RotateCw } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { rounded } from "../../../base/words.ts";
import { type Box, boundingBox } from "../../../geometry/points.ts";
import { pointAt } from "../../../geometry/vec3.ts";
import { nodePositions } from "../../../hermite/hermiteMesh.ts";
import { manipulateHost, turnAbout } from "../../../hermite/host/bendHost.ts";
import { movePoints } from "../../../hermite/host/host.ts";
import { measureQuality, summarizeQuality } from "../../../quality/meshQuality.ts";
import type { Maquet } from "../../../samples/maquet.ts";
import { Figures } from "../../kit/controls/containers.tsx";
import { Slider } from "../../kit/controls/fields.tsx";
import { Waiting } from "../../kit/Workspace.tsx";
import { jrField, paintOf } from "../../review/colourField.ts";
import { Histogram } from "../../review/Histogram.tsx";
import { HostCage } from "../../view/drawing/HostCage.tsx";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Pin } from "../../view/viewport/Pin.tsx";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { useComputed } from "../../work/useComputed.ts";
import { LessonLayout, type LessonStep } from "./LessonLayout.tsx";
import "../../view/drawing/hostHandles.css";

const STEPS: (LessonStep & { degrees: number })[] = [
  {
    title: "The operation",
    text: "The tendon of the kneecap pulls on the tibial tuberosity. Maquet's procedure lifts that bump forward, so that the kneecap presses less on the femur. To simulate it, this synthetic tibia must change shape there.",
    degrees: 0,
  },
  {
    title: "A host of five elements",
    text: "The bone is put inside a column of five tricubic elements. Each of its nodes now has an address in the host, and goes wherever that address goes.",
    degrees: 0,
  },
  {
    title: "Two nodes and a pivot",
    text: "The two host nodes in front of the tuberosity are selected, and all others are fixed. The pivot lies below them, where the strip of bone stays attached.",
    degrees: 0,
  },
  {
    title: "Turn by 35°",
    text: "The nodes turn about the pivot, and their slopes with them. Only the two host elements that they belong to change, so the shaft below stays exactly as it was. Move the slider to see what the mesh can take.",
    degrees: 35,
  },
];

/** The upper end of the tibia, in millimetres. */
const KNEE: Box = { min: [-50, -70, 205], max: [50, 45, 395] };

function Operation({ tibia, host: rest, selected, pivot, tuberosity }: Maquet): ReactElement {
  const [{ step, degrees }, setState] = useState({ step: 0, degrees: 0 });
  const rig = useMemo(() => new CameraRig({ azimuth: 1.42, elevation: 0.12 }), []);
  const { host, positions, quality } = useMemo(() => {
    const host = manipulateHost(rest, selected, [...rest.mesh.nodeIds.keys()], turnAbout(pivot, [1, 0, 0], degrees));
    const positions = movePoints(host, tibia.positions);
    return { host, positions, quality: measureQuality({ ...tibia, positions }) };
  }, [tibia, rest, selected, pivot, degrees]);
  const jr = useMemo(() => jrField(quality.jr, quality.defect), [quality]);
  const lifted = pointAt(movePoints(host, Float64Array.from(tuberosity)), 0);
  const { minJR, notReady } = summarizeQuality(quality);
  const panel = step === 3 && (
    <>
      <Slider
        label="Angle"
        min={0}
        max={90}
        step={1}
        value={degrees}
        shown={`${degrees}°`}
        onChange={(value) => setState({ step, degrees: value })}
      />
      <Figures
        figures={[
          ["Lifted by", `${Math.abs(tuberosity[1] - lifted[1]).toFixed(0)} mm`],
          ["Lowest JR", rounded(minJR)],
          ["Not ready", String(notReady)],
        ]}
      />
      <Histogram field={jr} />
    </>
  );
  const overlay = (
    <div className="host-handles">
      {step === 0 && <Pin at={lifted} label="Tibial tuberosity" caption="Tibial tuberosity" tone="warn" />}
      {step > 1 &&
        selected.map((node) => (
          <Pin key={node} at={pointAt(nodePositions(host.mesh), node)} label="A selected host node" tone="warn">
            <RotateCw />
          </Pin>
        ))}
      {step > 1 && (
        <Pin at={pivot} label="Pivot" caption="Pivot" tone="good">
          <Crosshair />
        </Pin>
      )}
    </div>
  );
  return (
    <LessonLayout
      steps={STEPS}
      step={step}
      onStep={(to) => setState({ step: to, degrees: STEPS[to].degrees })}
      panel={panel}
    >
      <Viewport
        label="The tibia in its host"
        rig={rig}
        unit="mm"
        home={step < 2 ? boundingBox(nodePositions(rest.mesh)) : KNEE}
        overlay={overlay}
      >
        <MeshView mesh={tibia} positions={positions} paint={step === 3 ? paintOf(jr) : undefined} />
        {step > 0 && <HostCage host={host} />}
      </Viewport>
    </LessonLayout>
  );
}

export default function MaquetLesson(): ReactElement {
  const setting = useComputed((tasks) => tasks.maquet(), []);
  return setting ? <Operation {...setting} /> : <Waiting>Meshing a synthetic tibia…</Waiting>;
}
