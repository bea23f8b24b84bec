import { type ReactElement, useMemo } from "react";
import { transformPoints } from "../../../../geometry/affine.ts";
import { boundingBox } from "../../../../geometry/points.ts";
import { surfacesOf } from "../../../../project/morphInputs.ts";
import type { Rival } from "../../../../register/align/chooseAlignment.ts";
import { chequerPattern, setPattern } from "../../../../report/patterns.ts";
import { Button } from "../../../kit/controls/Button.tsx";
import { Key } from "../../../review/MeshStage.tsx";
import { MeshView } from "../../../view/drawing/MeshView.tsx";
import { SurfaceViews } from "../../../view/drawing/SurfaceView.tsx";
import { CameraRig } from "../../../view/viewport/cameraRig.ts";
import { Viewport } from "../../../view/viewport/Viewport.tsx";
import { type ResultScreenProps, showScreen } from "../morphSession.ts";
import { joinBoxes } from "../parking.ts";
import { choosePose, posesOf } from "../remedies.ts";
import { SideScreenLayout } from "./SideScreenLayout.tsx";
import "../compare.css";

const DIFFERENCES: Record<Rival["differs"], string> = {
  mirrored: "The other side",
  turned: "Turned another way",
  shifted: "In another place",
};

export default function PoseScreen({ work, result }: ResultScreenProps): ReactElement {
  const { atlas } = work;
  const rig = useMemo(() => new CameraRig(), []);
  // Sets have names that a user can judge a pose by. Without them the chequer at least tells the poses apart.
  const paint = useMemo(() => {
    const sets = setPattern(atlas);
    return sets.keys.length > 1 ? sets : chequerPattern(atlas);
  }, [atlas]);
  const poses = useMemo(() => posesOf(result).map((pose) => transformPoints(pose, atlas.positions)), [result, atlas]);
  const home = useMemo(() => joinBoxes(poses.map((positions) => boundingBox(positions))), [poses]);
  const words = ["As meshed now", ...(result.report.rivals ?? []).map(({ differs }) => DIFFERENCES[differs])];
  return (
    <SideScreenLayout
      title="Choose the pose"
      lead="The atlas fits about as well in each of these. Choose the one in which its parts lie on the same parts of the patient. The views turn together."
      panel={
        <>
          <div className="histogram-keys hint">
            {paint.keys.map(({ name, colour }) => (
              <Key key={colour.join()} colour={colour}>
                {name}
              </Key>
            ))}
          </div>
          <Button onClick={() => showScreen("landmarks")}>Place landmark pairs instead</Button>
        </>
      }
    >
      <div className="poses">
        {[...poses.entries()].map(([i, positions]) => (
          <section key={i} className="compared" aria-label={`Pose ${i + 1}`}>
            <Viewport label={`Pose ${i + 1}`} rig={rig} home={home}>
              <MeshView mesh={atlas} positions={positions} paint={paint} edges={0.3} />
              <SurfaceViews surfaces={surfacesOf(work)} opacity={0.4} />
            </Viewport>
            <div className="compared-caption row">
              <h2 className="grow clipped">{words[i]}</h2>
              <Button onClick={() => choosePose(result, i)}>Use pose {i + 1}</Button>
            </div>
          </section>
        ))}
      </div>
    </SideScreenLayout>
  );
}
