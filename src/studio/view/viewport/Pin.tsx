import type { ReactElement, ReactNode } from "react";
import type { Vec3 } from "../../../geometry/vec3.ts";
import type { Tone } from "../../kit/controls/containers.tsx";
import { type Draggable, useDrag } from "./useDrag.ts";
import { useView } from "./viewContext.ts";

interface PinProps extends Draggable {
  at: Vec3;
  /** Its tooltip and its name for screen readers. */
  label: string;
  tone?: Tone;
  /** Written beside it. */
  caption?: string;
  onClick?: () => void;
  /** A number or an icon. Without one the pin is a dot. */
  children?: ReactNode;
}

/** A marker that stays on a point of the scene. It goes in a viewport's overlay. */
export function Pin({ at, label, tone, caption, onClick, children, ...draggable }: PinProps): ReactElement {
  const drag = useDrag(draggable);
  const shared = { className: "pin number", style: useView().toPixels(at), title: label, "data-tone": tone };
  const content = (
    <>
      <span className="unseen">{label}</span>
      <span aria-hidden>{children}</span>
      {caption && (
        <span className="pin-caption" aria-hidden>
          {caption}
        </span>
      )}
    </>
  );
  return onClick || draggable.onDrag ? (
    <button type="button" data-dot={!children} onClick={onClick} {...shared} {...drag}>
      {content}
    </button>
  ) : (
    <span data-dot={!children} {...shared}>
      {content}
    </span>
  );
}
