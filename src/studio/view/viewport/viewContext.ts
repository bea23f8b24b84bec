import { type Context, createContext, useContext } from "react";
import { useStore } from "zustand";
import type { Vec3 } from "../../../geometry/vec3.ts";
import type { CameraRig } from "./cameraRig.ts";
import type { Hit, ScreenPoint } from "./pointer.ts";

/** What a viewport tells the overlays inside it. Sizes are in CSS pixels. */
export interface View {
  rig: CameraRig;
  /** The width of the part that no card covers. The camera's target shows in its middle. */
  width: number;
  height: number;
  pick: (at: ScreenPoint) => Hit | undefined;
}

export const ViewContext: Context<View | undefined> = createContext<View | undefined>(undefined);

/** The enclosing viewport. The caller is drawn again whenever its camera moves. */
export function useView(): View & { toPixels: (point: Vec3) => { left: number; top: number } } {
  const view = useContext(ViewContext);
  if (!view) throw new Error("An overlay must be inside a Viewport.");
  useStore(view.rig.pose);
  const { rig, width, height } = view;
  return {
    ...view,
    toPixels: (point: Vec3) => {
      const [x, y] = rig.project(point);
      return { left: width / 2 + x * height, top: height / 2 - y * height };
    },
  };
}
