import { type ReactElement, useMemo, useState } from "react";
import { surfacesOf } from "../../../../project/morphInputs.ts";
import { Waiting } from "../../../kit/Workspace.tsx";
import { SurfaceView } from "../../../view/drawing/SurfaceView.tsx";
import { CameraRig } from "../../../view/viewport/cameraRig.ts";
import { Pin } from "../../../view/viewport/Pin.tsx";
import type { Tool } from "../../../view/viewport/pointer.ts";
import { Viewport } from "../../../view/viewport/Viewport.tsx";
import { useProject } from "../../../work/projectStore.ts";
import { morphSlot } from "../../../work/sharedSlots.ts";
import { useComputed } from "../../../work/useComputed.ts";
import { boxOfSurfaces } from "../parking.ts";
import { chooseBody } from "../remedies.ts";
import { SideScreenLayout } from "./SideScreenLayout.tsx";

export default function BodyScreen(): ReactElement {
  const work = useProject((project) => project.morph);
  const bodies = useComputed((tasks) => tasks.numberedBodies(morphSlot.withoutResults(work)), [work]);
  const rig = useMemo(() => new CameraRig(), []);
  const home = useMemo(() => boxOfSurfaces(surfacesOf(work)), [work]);
  const [pointedAt, pointAt] = useState<number>();
  const meshed = work.result?.report.explanation?.body;
  const lit = pointedAt ?? meshed;
  const painted = useMemo(() => {
    if (!bodies) return undefined;
    const flags = new Uint8Array(bodies.surface.positions.length / 3);
    for (const [i, vertex] of bodies.surface.triangles.entries())
      flags[vertex] = Number(bodies.bodyOf[Math.floor(i / 3)] === lit);
    return flags;
  }, [bodies, lit]);
  const numbered = bodies?.centres.map((centre, i) => ({ centre, body: i + 1 })) ?? [];
  const tool: Tool = { hover: (hit) => pointAt(hit?.face), click: (hit) => hit?.face && chooseBody(hit.face) };
  const panel = bodies && (
    <div className="steer-menu">
      {numbered.map(({ body }) => (
        <button
          key={body}
          type="button"
          className="row"
          onClick={() => chooseBody(body)}
          onFocus={() => pointAt(body)}
          onPointerEnter={() => pointAt(body)}
        >
          <span className="grow">Body {body}</span>
          {body === meshed && <span className="hint">Meshed now</span>}
        </button>
      ))}
    </div>
  );
  const pins = numbered.map(({ centre, body }) => (
    <Pin key={body} at={centre} label={`Mesh body ${body}`} onClick={() => chooseBody(body)}>
      {body}
    </Pin>
  ));
  return (
    <SideScreenLayout
      title="Choose the body"
      lead="Click the one that you mean. The others are left out."
      panel={panel}
    >
      {bodies ? (
        <Viewport label="The patient's bodies" overlay={pins} {...{ rig, home, tool }}>
          <SurfaceView surface={bodies.surface} faceOf={bodies.bodyOf} painted={painted} pickable />
        </Viewport>
      ) : (
        <Waiting>Finding the bodies…</Waiting>
      )}
    </SideScreenLayout>
  );
}
