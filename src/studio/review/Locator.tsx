import { type ReactElement, useLayoutEffect, useMemo } from "react";
import { useStore } from "zustand";
import { boundingBox } from "../../geometry/points.ts";
import { add, distance, scale } from "../../geometry/vec3.ts";
import type { RepairRegion } from "../../repair/repairTypes.ts";
import { LinkButton } from "../kit/controls/Button.tsx";
import { COLOURS, plainPaint } from "../view/drawing/colours.ts";
import { MeshView } from "../view/drawing/MeshView.tsx";
import { CameraRig } from "../view/viewport/cameraRig.ts";
import { hasWebGL, SceneCanvas } from "../view/viewport/SceneCanvas.tsx";
import { closeRegion, type Review } from "./reviewActions.ts";
import type { Subject } from "./session.ts";

/** The side of the picture, in CSS pixels. */
const SIDE = 150;
const PAINT = plainPaint(COLOURS.unknown);

interface LocatorProps {
  review: Review;
  subject: Subject;
  region: RepairRegion;
}

/** The whole mesh, small and turned as the main view is, with the place of the open region. */
export function Locator({ review, subject: { input, positions }, region }: LocatorProps): ReactElement | undefined {
  const rig = useMemo(() => new CameraRig(), []);
  const { pose } = review.session.rig;
  useLayoutEffect(() => {
    const { min, max } = boundingBox(positions);
    rig.home = { min, max };
    const follow = (): void => {
      const { azimuth, elevation } = pose.getState();
      const now = rig.pose.getState();
      if (azimuth !== now.azimuth || elevation !== now.elevation) rig.jumpTo({ azimuth, elevation });
    };
    rig.jumpTo({ target: scale(add(min, max), 0.5), span: 1.05 * distance(min, max) });
    follow();
    return pose.subscribe(follow);
  }, [rig, pose, positions]);
  if (!hasWebGL()) return undefined;
  return (
    <section className="card locator" aria-label={`Where region ${region.number} is`}>
      <div style={{ width: SIDE, height: SIDE }}>
        <SceneCanvas rig={rig} middle={SIDE / 2}>
          <MeshView mesh={input} positions={positions} paint={PAINT} edges={0} />
        </SceneCanvas>
        <Place rig={rig} region={region} />
      </div>
      <LinkButton title="Close the region (Esc)" onClick={() => closeRegion(review)}>
        Back to the whole
      </LinkButton>
    </section>
  );
}

function Place({ rig, region }: { rig: CameraRig; region: RepairRegion }): ReactElement {
  useStore(rig.pose);
  const [x, y] = rig.project(region.centre);
  return (
    <span className="pin region-marker number" style={{ left: SIDE * (0.5 + x), top: SIDE * (0.5 - y) }} aria-hidden>
      {region.number}
    </span>
  );
}
