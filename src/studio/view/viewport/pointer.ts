import { type Camera, type Intersection, Mesh, type Object3D, Raycaster, Vector2 } from "three";
import type { Vec3 } from "../../../geometry/vec3.ts";
import type { CameraRig } from "./cameraRig.ts";
import { firstHit } from "./pickTree.ts";

export interface ScreenPoint {
  clientX: number;
  clientY: number;
}

/** What lies under the pointer. */
export interface Hit {
  point: Vec3;
  /** A hit on a mesh has its face slot, `MOST_FACES × element + face`. */
  face?: number;
}

/** Kept in `userData` by whatever can be picked. */
export interface Pickable {
  pickable?: boolean;
  /** Per triangle drawn, its face slot. */
  faceOf?: Uint32Array;
}

/** A hold on the model, from a press to its release. */
export interface Grip {
  /** From where the press was, in viewport heights, y up. */
  move: (x: number, y: number) => void;
  release: () => void;
  /** Escape, or a second finger. */
  cancel: () => void;
}

/** What the pointer does in a viewport besides moving the camera. */
export interface Tool {
  hover?: (hit: Hit | undefined, at: ScreenPoint) => void;
  click?: (hit: Hit | undefined) => void;
  /** With this, a drag that starts on the model paints and does not turn the view. */
  stroke?: (hit: Hit) => void;
  strokeEnd?: () => void;
  /** With this, a drag that starts on the model may take hold of it, and then does not turn the view. */
  grab?: (hit: Hit) => Grip | undefined;
}

export function pickAt(scene: Object3D, camera: Camera, frame: DOMRect, at: ScreenPoint): Hit | undefined {
  const targets: Object3D[] = [];
  scene.traverse((object) => (object.userData as Pickable).pickable && targets.push(object));
  const raycaster = new Raycaster();
  const [x, y] = [(at.clientX - frame.left) / frame.width, (at.clientY - frame.top) / frame.height];
  raycaster.setFromCamera(new Vector2(2 * x - 1, 1 - 2 * y), camera);
  // How near the ray must pass to a point of a cloud: a hundredth of the picture's height.
  raycaster.params.Points.threshold = 0.02 / camera.projectionMatrix.elements[5];
  const hits = targets.flatMap((object): Intersection[] => {
    if (!(object instanceof Mesh)) return raycaster.intersectObject(object, false);
    const hit = firstHit(object.geometry, raycaster.ray);
    return hit ? [{ ...hit, object }] : [];
  });
  const [nearest] = hits.sort((a, b) => a.distance - b.distance);
  if (!nearest) return undefined;
  const { faceOf } = nearest.object.userData as Pickable;
  return { point: nearest.point.toArray(), face: faceOf?.[nearest.faceIndex ?? 0] };
}

/** A press that wanders less than this many pixels is a click. */
const CLICK_SLACK = 4;
/** Pixels from the middle of a touch. */
const FINGER_REACHES = [0, 7, 14];
const RADIANS_PER_HEIGHT = 5;
const KEY_STEP = 0.04;
export const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** Lets mouse, touch and keys on `element` drive the camera and the tool, until `signal` aborts. `picture` is centred on the target. */
export function bindPointer(
  element: HTMLElement,
  picture: HTMLElement,
  rig: CameraRig,
  tool: () => Tool | undefined,
  pick: (at: ScreenPoint) => Hit | undefined,
  signal: AbortSignal,
): void {
  const pressed = new Map<number, PointerEvent>();
  let travelled = 0;
  let painting = false;
  let held: { grip: Grip; from: ScreenPoint } | undefined;
  const letGo = (): void => {
    held?.grip.cancel();
    held = undefined;
  };
  const on = <Type extends keyof HTMLElementEventMap>(
    type: Type,
    listener: (event: HTMLElementEventMap[Type]) => void,
  ) => element.addEventListener(type, listener, { signal, passive: false });
  const paint = (at: ScreenPoint): boolean => {
    const hit = tool()?.stroke && pick(at);
    if (hit) tool()?.stroke?.(hit);
    return hit !== undefined;
  };
  /** A finger is wider than a long bone's shaft on a phone, so it takes what lies anywhere under it. */
  const pickUnder = ({ clientX, clientY, pointerType }: PointerEvent): Hit | undefined => {
    for (const reach of pointerType === "touch" ? FINGER_REACHES : [0]) {
      for (const [x, y] of reach ? Object.values(ARROWS) : [[0, 0]]) {
        const hit = pick({ clientX: clientX + reach * x, clientY: clientY + reach * y });
        if (hit) return hit;
      }
    }
    return undefined;
  };

  on("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, event);
    travelled = pressed.size > 1 ? Infinity : 0;
    const isPlain = pressed.size === 1 && event.button === 0 && !event.shiftKey;
    painting ||= isPlain && paint(event);
    letGo();
    const hit = isPlain && tool()?.grab && pickUnder(event);
    const grip = hit && tool()?.grab?.(hit);
    if (!grip) return;
    held = { grip, from: event };
    tool()?.hover?.(undefined, event);
  });
  on("pointermove", (event) => {
    const before = pressed.get(event.pointerId);
    if (!before) return tool()?.hover?.(pick(event), event);
    pressed.set(event.pointerId, event);
    const height = element.clientHeight;
    const [x, y] = [(event.clientX - before.clientX) / height, (before.clientY - event.clientY) / height];
    travelled += Math.hypot(x, y) * height;
    const other = [...pressed.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) {
      const apart = (at: ScreenPoint): number =>
        Math.hypot(at.clientX - other.clientX, at.clientY - other.clientY) || 1;
      rig.pan(x / 2, y / 2);
      rig.zoom(apart(event) / apart(before));
    } else if (held) {
      const { grip, from } = held;
      if (travelled > CLICK_SLACK)
        grip.move((event.clientX - from.clientX) / height, (from.clientY - event.clientY) / height);
    } else if (painting) paint(event);
    else if (event.shiftKey || event.buttons !== 1) rig.pan(x, y);
    else if (travelled > CLICK_SLACK) rig.orbit(-x * RADIANS_PER_HEIGHT, -y * RADIANS_PER_HEIGHT);
  });
  const release = (event: PointerEvent): void => {
    if (!pressed.delete(event.pointerId)) return;
    if (event.type === "pointerup") held?.grip.release();
    else letGo();
    held = undefined;
    if (painting) tool()?.strokeEnd?.();
    else if (event.type === "pointerup" && event.button === 0 && travelled <= CLICK_SLACK) tool()?.click?.(pick(event));
    painting = false;
  };
  on("pointerup", release);
  on("pointercancel", release);
  on("pointerleave", (event) => tool()?.hover?.(undefined, event));
  on("contextmenu", (event) => event.preventDefault());
  on("wheel", (event) => {
    event.preventDefault();
    const { left, top, width, height } = picture.getBoundingClientRect();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    rig.zoom(
      Math.exp(-pixels / 600),
      (event.clientX - left - width / 2) / height,
      0.5 - (event.clientY - top) / height,
    );
  });
  on("keydown", (event) => {
    if (event.key === "Escape" && held) {
      letGo();
      pressed.clear();
    }
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { left, top, width, height } = picture.getBoundingClientRect();
    const middle = { clientX: left + width / 2, clientY: top + height / 2 };
    const [x, y] = (ARROWS[event.key] ?? [0, 0]).map((way) => way * KEY_STEP);
    if ((x || y) && event.shiftKey) rig.pan(x / 2, y / 2);
    else if (x || y) rig.orbit(-x * RADIANS_PER_HEIGHT, -y * RADIANS_PER_HEIGHT);
    else if (event.key === "+" || event.key === "=") rig.zoom(1.25);
    else if (event.key === "-") rig.zoom(0.8);
    else if (event.key === "Home") rig.fit();
    else if (event.key !== "Enter") return;
    else if (paint(middle)) tool()?.strokeEnd?.();
    else tool()?.click?.(pick(middle));
    event.preventDefault();
  });
}
