import type { ReactElement, ReactNode } from "react";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { useView } from "./viewContext.ts";

/** Words just under a point of the scene. It goes in a viewport's overlay. */
export function SceneLabel({ at, children }: { at: Vec3; children: ReactNode }): ReactElement {
  return (
    <span className="scene-label number" style={useView().toPixels(at)}>
      {children}
    </span>
  );
}
