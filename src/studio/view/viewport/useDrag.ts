import { type DOMAttributes, useRef } from "react";
import { ARROWS, type ScreenPoint } from "./pointer.ts";

/** One move of a handle, on the screen. */
export interface DragStep {
  from: ScreenPoint;
  to: ScreenPoint;
}

export interface Draggable {
  onDrag?: (step: DragStep) => void;
  onDrop?: () => void;
}

const KEY_PIXELS = 6;

/** Handlers that make an element a handle, for the pointer and for the arrow keys alike. */
export function useDrag({ onDrag, onDrop }: Draggable): DOMAttributes<HTMLElement> {
  const last = useRef<ScreenPoint>(undefined);
  return {
    onPointerDown: ({ currentTarget, pointerId, clientX, clientY }) => {
      currentTarget.setPointerCapture(pointerId);
      last.current = { clientX, clientY };
    },
    onPointerMove: ({ clientX, clientY }) => {
      if (!last.current) return;
      onDrag?.({ from: last.current, to: { clientX, clientY } });
      last.current = { clientX, clientY };
    },
    onLostPointerCapture: () => {
      last.current = undefined;
      onDrop?.();
    },
    onKeyDown: (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      const [x, y] = ARROWS[event.key];
      const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
      const from = { clientX: left + width / 2, clientY: top + height / 2 };
      onDrag?.({ from, to: { clientX: from.clientX + KEY_PIXELS * x, clientY: from.clientY - KEY_PIXELS * y } });
    },
    onKeyUp: (event) => ARROWS[event.key] && onDrop?.(),
  };
}

/** The step in viewport heights, y up, as `CameraRig.across` takes it. */
export const inHeights = ({ from, to }: DragStep, height: number): [number, number] => [
  (to.clientX - from.clientX) / height,
  (from.clientY - to.clientY) / height,
];
