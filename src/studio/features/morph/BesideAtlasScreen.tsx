import { type ReactElement, useMemo, useState } from "react";
import { useStore } from "zustand";
import { createStore, type StoreApi } from "zustand/vanilla";
import { transformPoints } from "../../../geometry/affine.ts";
import { boundingBox } from "../../../geometry/points.ts";
import { pointAt, type Vec3 } from "../../../geometry/vec3.ts";
import { faceCorners } from "../../../mesh/skin.ts";
import { pointsToCarry } from "../../../project/morphInputs.ts";
import { chequerPattern, setPattern, stretchInPercent } from "../../../report/patterns.ts";
import { Checkbox, type Choice, Segmented } from "../../kit/controls/fields.tsx";
import { SideBySide } from "../../kit/Workspace.tsx";
import { paintOf, stretchField } from "../../review/colourField.ts";
import { Histogram } from "../../review/Histogram.tsx";
import { Key } from "../../review/MeshStage.tsx";
import { MeshView } from "../../view/drawing/MeshView.tsx";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import { Pin } from "../../view/viewport/Pin.tsx";
import type { Hit } from "../../view/viewport/pointer.ts";
import { Viewport } from "../../view/viewport/Viewport.tsx";
import { useComputed } from "../../work/useComputed.ts";
import type { ResultScreenProps } from "./morphSession.ts";
import { joinBoxes } from "./parking.ts";
import { samePlace } from "./samePlace.ts";
import { SideScreenLayout } from "./steer/SideScreenLayout.tsx";
import "./compare.css";

type Colouring = "chequer" | "sets" | "stretch";

const COLOURINGS: Choice<Colouring>[] = [
  ["chequer", "Chequer"],
  ["sets", "Sets"],
  ["stretch", "Stretch"],
];
/** More pins than this would hide the model. */
const MOST_PINS = 40;

/** The place under the pointer, on each side. It has its own store, so that a moving pointer redraws only the marks. */
type Pointed = StoreApi<{ places?: Vec3[] }>;

function Mark({ pointed, side }: { pointed: Pointed; side: number }): ReactElement | undefined {
  const at = useStore(pointed).places?.[side];
  return (
    at && (
      <div className="same-place">
        <Pin at={at} tone="bad" label="The same place" />
      </div>
    )
  );
}

export default function BesideAtlasScreen({ work, result }: ResultScreenProps): ReactElement {
  const { atlas } = work;
  const [colouring, setColouring] = useState<Colouring>("chequer");
  const [showsLandmarks, setShowsLandmarks] = useState(true);
  const rig = useMemo(() => new CameraRig(), []);
  const pointed: Pointed = useMemo(() => createStore(() => ({})), []);
  const home = useMemo(() => joinBoxes([boundingBox(result.aligned), boundingBox(result.mesh.positions)]), [result]);
  const { paint, field, keys } = useMemo(() => {
    if (colouring === "stretch") {
      const stretch = stretchField(stretchInPercent(result));
      return { paint: paintOf(stretch), field: stretch };
    }
    const pattern = (colouring === "sets" ? setPattern : chequerPattern)(atlas);
    return { paint: pattern, keys: pattern.keys };
  }, [colouring, atlas, result]);
  const landmarks = pointsToCarry(work);
  const carried = useComputed(landmarks && ((tasks) => tasks.applyWarp(result.warp, landmarks.positions)), [
    result,
    landmarks,
  ]);
  const names = [...((showsLandmarks && landmarks?.names.slice(0, MOST_PINS)) || []).entries()];
  const sides = [
    {
      name: "Atlas",
      positions: result.aligned,
      points: landmarks && transformPoints(result.alignment, landmarks.positions),
    },
    { name: "Result", positions: result.mesh.positions, points: carried },
  ];
  const mark = (from: Float64Array, hit: Hit | undefined): void => {
    const corners = hit?.face === undefined ? undefined : faceCorners(atlas, hit.face);
    pointed.setState({
      places: hit && corners && sides.map(({ positions }) => samePlace(hit.point, corners, from, positions)),
    });
  };
  const panel = (
    <>
      <Segmented bare label="Colour by" choices={COLOURINGS} value={colouring} onChange={setColouring} />
      {colouring === "chequer" && <p className="hint">Drawn-out squares show a slide, and misplaced hues a flip.</p>}
      {field && <Histogram field={field} />}
      {colouring === "sets" && (
        <div className="histogram-keys hint">
          {keys?.map(({ name, colour }) => (
            <Key key={colour.join()} colour={colour}>
              {name}
            </Key>
          ))}
          {keys?.length === 0 && "No set of this atlas marks a part of its surface."}
        </div>
      )}
      {landmarks && <Checkbox label="Landmarks" value={showsLandmarks} onChange={setShowsLandmarks} />}
      {names.length > 0 && (
        <ol className="landmark-key hint">
          {names.map(([i, name]) => (
            <li key={i}>{name}</li>
          ))}
        </ol>
      )}
    </>
  );
  return (
    <SideScreenLayout
      title="Beside the atlas"
      lead="Each part should lie on the same anatomy in both. Point at one to mark the place on the other. The views turn together."
      panel={panel}
    >
      <SideBySide>
        {sides.map(({ name, positions, points }, side) => (
          <section key={name} className="compared" aria-label={name}>
            <Viewport
              label={name}
              {...{ rig, home }}
              unit={result.report.unit}
              tool={{ hover: (hit) => mark(positions, hit), click: (hit) => mark(positions, hit) }}
              overlay={
                <>
                  {points &&
                    names.map(([i, label]) => (
                      <Pin key={i} at={pointAt(points, i)} label={label}>
                        {i + 1}
                      </Pin>
                    ))}
                  <Mark pointed={pointed} side={side} />
                </>
              }
            >
              <MeshView mesh={atlas} positions={positions} paint={paint} edges={0.3} pickable />
            </Viewport>
            <h2 className="compared-caption">{name}</h2>
          </section>
        ))}
      </SideBySide>
    </SideScreenLayout>
  );
}
