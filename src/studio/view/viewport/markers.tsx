import type { ReactElement } from "react";
import { withUnit } from "../../../base/words.ts";
import { axesOf } from "./cameraRig.ts";
import { useView } from "./viewContext.ts";

const AXIS_LENGTH = 22;

export function OrientationMarker(): ReactElement {
  const { right, up, towardsEye } = axesOf(useView().rig.pose.getState());
  const backToFront = [0, 1, 2].sort((a, b) => towardsEye[a] - towardsEye[b]);
  return (
    <svg className="orientation" viewBox="-32 -32 64 64" role="img" aria-label="Directions of the x, y and z axes">
      {backToFront.map((axis) => {
        const [x, y] = [AXIS_LENGTH * right[axis], -AXIS_LENGTH * up[axis]];
        return (
          <g key={axis} data-axis={"xyz"[axis]}>
            <line x2={x} y2={y} />
            <circle cx={x} cy={y} r={7.5} />
            <text x={x} y={y}>
              {"XYZ"[axis]}
            </text>
          </g>
        );
      })}
    </svg>
  );
}

const LONGEST_BAR_PIXELS = 120;

export function ScaleBar({ unit }: { unit: string }): ReactElement {
  const { rig, height } = useView();
  const perPixel = rig.pose.getState().span / height;
  const decade = 10 ** Math.floor(Math.log10(LONGEST_BAR_PIXELS * perPixel));
  const length = decade * ([5, 2].find((times) => times * decade <= LONGEST_BAR_PIXELS * perPixel) ?? 1);
  return (
    <div className="scale-bar number" style={{ width: length / perPixel }}>
      {withUnit(length, unit)}
    </div>
  );
}
