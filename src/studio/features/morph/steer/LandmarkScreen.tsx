import { Check, Plus, Trash2 } from "lucide-react";
import { type ReactElement, type ReactNode, useMemo, useState } from "react";
import { counted } from "../../../../base/words.ts";
import { type Box, boundingBox } from "../../../../geometry/points.ts";
import { pointAt, type Vec3 } from "../../../../geometry/vec3.ts";
import type { MorphOptions } from "../../../../jobs/morph/options.ts";
import { pairCount, surfacesOf } from "../../../../project/morphInputs.ts";
import { Button, IconButton } from "../../../kit/controls/Button.tsx";
import { Callout } from "../../../kit/controls/containers.tsx";
import { SideBySide } from "../../../kit/Workspace.tsx";
import { MeshView } from "../../../view/drawing/MeshView.tsx";
import { SurfaceViews } from "../../../view/drawing/SurfaceView.tsx";
import { CameraRig } from "../../../view/viewport/cameraRig.ts";
import { Pin } from "../../../view/viewport/Pin.tsx";
import { Viewport } from "../../../view/viewport/Viewport.tsx";
import { useView } from "../../../view/viewport/viewContext.ts";
import { editOptions } from "../../../work/morphEdits.ts";
import { useProject } from "../../../work/projectStore.ts";
import { boxOfSurfaces } from "../parking.ts";
import {
  freshName,
  landmarkNames,
  nextToPlace,
  SIDES,
  type Side,
  sideMissing,
  withLandmark,
  withoutLandmark,
} from "./landmarkEdits.ts";
import { MORPH_NOW, SideScreenLayout } from "./SideScreenLayout.tsx";

const SIDE_WORDS: Record<Side, string> = { atlasLandmarks: "atlas", patientLandmarks: "patient" };

interface Placing {
  options: MorphOptions;
  /** The landmark that the next click places. */
  active: string;
  choose: (name: string) => void;
}

export default function LandmarkScreen(): ReactElement {
  const work = useProject((project) => project.morph);
  const { atlas, options } = work;
  const [active, choose] = useState(() => nextToPlace(options));
  const placing = { options, active, choose };
  const surfaces = surfacesOf(work);
  const missing = sideMissing(options, active);
  const remove = (name: string): void =>
    editOptions(
      `remove ${name}`,
      Object.fromEntries(SIDES.map((side) => [side, withoutLandmark(options[side], name)])),
    );

  const panel = (
    <>
      <div role="status">
        <Callout tone="info">
          <span>
            {missing ? `Click the ${SIDE_WORDS[missing]} to place ` : "Click either model, or drag a pin, to move "}
            <strong>{active}</strong>.
          </span>
        </Callout>
      </div>
      <div className="row">
        <h3 className="grow">{counted(pairCount(options), "pair")} placed</h3>
        <Button icon={Plus} onClick={() => choose(freshName(options))}>
          New pair
        </Button>
      </div>
      <ol>
        {landmarkNames(options).map((name, index) => (
          <li key={name} className="landmark-row row">
            <button type="button" className="row grow" aria-pressed={name === active} onClick={() => choose(name)}>
              <span className="region-number" data-tone={sideMissing(options, name) ? undefined : "good"}>
                {index + 1}
              </span>
              <span className="grow clipped">{name}</span>
              {!sideMissing(options, name) && <Check role="img" aria-label="paired" aria-hidden={false} />}
            </button>
            <IconButton icon={Trash2} label={`Remove ${name}`} onClick={() => remove(name)} />
          </li>
        ))}
      </ol>
    </>
  );
  return (
    <SideScreenLayout
      title="Place landmark pairs"
      lead="Mark the same spot on both. Four pairs, spread well apart, fix the pose and the side."
      panel={panel}
      action={MORPH_NOW}
    >
      <SideBySide>
        <LandmarkView side="atlasLandmarks" home={boundingBox(atlas.positions)} placing={placing}>
          <MeshView mesh={atlas} pickable />
        </LandmarkView>
        <LandmarkView side="patientLandmarks" home={boxOfSurfaces(surfaces)} placing={placing}>
          <SurfaceViews surfaces={surfaces} pickable />
        </LandmarkView>
      </SideBySide>
    </SideScreenLayout>
  );
}

function LandmarkView(props: { side: Side; home: Box; placing: Placing; children: ReactNode }): ReactElement {
  const { side, home, placing, children } = props;
  const { options, active, choose } = placing;
  const rig = useMemo(() => new CameraRig(), []);
  const title = side === "atlasLandmarks" ? "Atlas" : "Patient";
  const place = (point: Vec3): void => {
    const placed = { ...options, [side]: withLandmark(options[side], active, point) };
    editOptions(`place ${active}`, placed);
    if (sideMissing(options, active) && !sideMissing(placed, active)) choose(nextToPlace(placed, active));
  };
  const overlay = (
    <>
      <h2 className="viewport-title card">{title}</h2>
      <LandmarkPins side={side} placing={placing} />
    </>
  );
  return (
    <Viewport label={title} {...{ rig, home, overlay }} tool={{ click: (hit) => hit && place(hit.point) }}>
      {children}
    </Viewport>
  );
}

/** Only pairs and the landmark in hand are shown, so that other pins do not cover the spot to click. */
function LandmarkPins({ side, placing }: { side: Side; placing: Placing }): ReactNode {
  const { options, active, choose } = placing;
  const { pick } = useView();
  const [dragged, setDragged] = useState<{ name: string; point: Vec3 }>();
  const landmarks = options[side];
  const numbered = landmarkNames(options).map((name) => name.toLowerCase());
  const drop = (): void => {
    if (dragged) editOptions(`move ${dragged.name}`, { [side]: withLandmark(landmarks, dragged.name, dragged.point) });
    setDragged(undefined);
  };
  return landmarks?.names.map((name, index) => {
    const isActive = name.toLowerCase() === active.toLowerCase();
    if (!isActive && sideMissing(options, name)) return null;
    return (
      <Pin
        key={name}
        at={dragged?.name === name ? dragged.point : pointAt(landmarks.positions, index)}
        label={`${name} on the ${SIDE_WORDS[side]}`}
        caption={isActive ? name : undefined}
        tone={isActive ? "info" : "good"}
        onClick={() => choose(name)}
        onDrag={({ to }) => {
          const hit = pick(to);
          if (hit) setDragged({ name, point: hit.point });
        }}
        onDrop={drop}
      >
        {numbered.indexOf(name.toLowerCase()) + 1}
      </Pin>
    );
  });
}
