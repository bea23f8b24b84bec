import { Crosshair, Lock, Move } from "lucide-react";
import { type ReactElement, useRef } from "react";
import { translation } from "../../../geometry/affine.ts";
import { pointAt } from "../../../geometry/vec3.ts";
import { nodePositions } from "../../../hermite/hermiteMesh.ts";
import type { Host } from "../../../hermite/host/host.ts";
import { Pin } from "../../view/viewport/Pin.tsx";
import { type DragStep, inHeights } from "../../view/viewport/useDrag.ts";
import { useView } from "../../view/viewport/viewContext.ts";
import { hostSlot, movedHost, useHostScreen } from "./hostSession.ts";
import "../../view/drawing/hostHandles.css";

/** A press that wanders less than this many pixels is a click. */
const CLICK_SLACK = 4;

const toggled = (nodes: number[], node: number): number[] =>
  nodes.includes(node) ? nodes.filter((other) => other !== node) : [...nodes, node];

/** The host's nodes, to click and to drag. It goes in a viewport's overlay. */
export function HostHandles({ host }: { host: Host }): ReactElement {
  const { rig, height } = useView();
  const { tool, selected, fixed, pivot } = useHostScreen();
  // A drag ends with a click, which must not change the selection.
  const gesture = useRef({ pixels: 0, dragged: false });
  const nodes = nodePositions(host.mesh);
  const set = useHostScreen.setState;

  const click = (node: number): void => {
    const without = (list: number[]): number[] => list.filter((other) => other !== node);
    if (gesture.current.dragged) return;
    if (tool === "pivot") set({ pivot: pointAt(nodes, node), tool: "select" });
    else if (tool === "fix") set({ fixed: toggled(fixed, node), selected: without(selected) });
    else set({ selected: toggled(selected, node), fixed: without(fixed) });
  };
  const drag = (node: number, step: DragStep): void => {
    const [x, y] = inHeights(step, height);
    gesture.current.pixels += Math.hypot(x, y) * height;
    if (gesture.current.pixels <= CLICK_SLACK || fixed.includes(node)) return;
    gesture.current.dragged = true;
    if (!selected.includes(node)) set({ selected: [node] });
    set({ draft: movedHost(translation(rig.across(x, y))) });
  };
  const drop = (): void => {
    const { draft } = useHostScreen.getState();
    if (draft) hostSlot.edit("move host nodes", { host: draft });
    set({ draft: undefined });
    setTimeout(() => {
      gesture.current = { pixels: 0, dragged: false };
    });
  };
  return (
    <div className="host-handles">
      {Array.from(host.mesh.nodeIds, (id, node) => {
        const state = selected.includes(node) ? "selected" : fixed.includes(node) ? "fixed" : undefined;
        return (
          <Pin
            key={id}
            at={pointAt(nodes, node)}
            label={`Host node ${id}${state ? `, ${state}` : ""}`}
            tone={state === "selected" ? "warn" : undefined}
            onClick={() => click(node)}
            onDrag={(step) => drag(node, step)}
            onDrop={drop}
          >
            {state && (state === "fixed" ? <Lock /> : <Move />)}
          </Pin>
        );
      })}
      {pivot && (
        <Pin at={pivot} label="Pivot" caption="Pivot" tone="good">
          <Crosshair />
        </Pin>
      )}
    </div>
  );
}
