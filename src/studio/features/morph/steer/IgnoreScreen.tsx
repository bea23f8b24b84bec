import { type ReactElement, useMemo, useState } from "react";
import { counted } from "../../../../base/words.ts";
import { boundingBox } from "../../../../geometry/points.ts";
import { flagsAt, indicesWhere } from "../../../../mesh/mesh.ts";
import type { Surface } from "../../../../mesh/surface.ts";
import { surfacesOf } from "../../../../project/morphInputs.ts";
import { Button } from "../../../kit/controls/Button.tsx";
import { type Choice, Segmented } from "../../../kit/controls/fields.tsx";
import { SurfaceView } from "../../../view/drawing/SurfaceView.tsx";
import { dab, useBrush, useStroke } from "../../../view/viewport/brush.tsx";
import { CameraRig } from "../../../view/viewport/cameraRig.ts";
import { Viewport } from "../../../view/viewport/Viewport.tsx";
import { editOptions } from "../../../work/morphEdits.ts";
import { useProject } from "../../../work/projectStore.ts";
import { MORPH_NOW, SideScreenLayout } from "./SideScreenLayout.tsx";

const MODES: Choice<number>[] = [
  [1, "Paint"],
  [0, "Erase"],
];

function ignore(vertices: Uint32Array | undefined): void {
  editOptions("paint a part to ignore", { ignoredVertices: vertices?.length ? vertices : undefined });
}

export default function IgnoreScreen(): ReactElement {
  const patient: Surface = useProject(({ morph }) => surfacesOf(morph)[0]);
  const ignored = useProject(({ morph }) => morph.options.ignoredVertices);
  const { positions } = patient;
  const kept = useMemo(() => flagsAt(ignored ?? [], positions.length / 3), [ignored, positions]);
  const [mode, setMode] = useState(1);
  const { radius, slider } = useBrush(positions);
  const rig = useMemo(() => new CameraRig(), []);
  const home = useMemo(() => boundingBox(positions), [positions]);
  const { tool, painted } = useStroke(
    kept,
    (flags, { point }) => dab(flags, positions, point, radius, mode),
    (flags) => ignore(indicesWhere(flags)),
  );
  const panel = (
    <>
      <Segmented bare label="Brush" choices={MODES} value={mode} onChange={setMode} />
      {slider}
      <div className="row">
        <span className="grow" role="status">
          {counted(ignored?.length ?? 0, "point")} ignored
        </span>
        <Button disabled={!ignored} onClick={() => ignore(undefined)}>
          Clear
        </Button>
      </div>
    </>
  );
  return (
    <SideScreenLayout
      title="Paint a part to ignore"
      lead="Drag over an implant, an osteophyte or a slip of the segmentation. The mesh keeps the atlas's shape there. Drag beside the model to turn it."
      panel={panel}
      action={MORPH_NOW}
    >
      <Viewport label="Patient" {...{ rig, home, tool }}>
        <SurfaceView surface={patient} painted={painted} pickable />
      </Viewport>
    </SideScreenLayout>
  );
}
