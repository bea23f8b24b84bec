import { createStore, type StoreApi } from "zustand/vanilla";
import type { Box } from "../../../geometry/points.ts";
import { add, cross, distance, dot, scale, subtract, type Vec3 } from "../../../geometry/vec3.ts";
import { animate } from "../../kit/animate.ts";

/** A turntable about z, seen without perspective so that one scale bar holds for the whole picture. */
export interface Pose {
  target: Vec3;
  /** In radians. At 0 the camera looks along +y, which is from the front of an LPS scan. */
  azimuth: number;
  elevation: number;
  /** The length that fills the viewport's height. */
  span: number;
}

export type Bearing = Pick<Pose, "azimuth" | "elevation">;

const QUARTER = Math.PI / 2;

export const STANDARD_VIEWS: Record<string, Bearing> = {
  Front: { azimuth: 0, elevation: 0 },
  Back: { azimuth: 2 * QUARTER, elevation: 0 },
  Left: { azimuth: QUARTER, elevation: 0 },
  Right: { azimuth: -QUARTER, elevation: 0 },
  Top: { azimuth: 0, elevation: QUARTER },
  Bottom: { azimuth: 0, elevation: -QUARTER },
};

const FLIGHT_MS = 450;
/** Room round a fitted box, for the toolbar and the scale bar. */
const MARGIN = 1.2;
/** In pixels: under this height that room is too little for the toolbar, which needs `TOOLBAR_ROOM` at either end. */
const LOW_VIEWPORT = 480;
const TOOLBAR_ROOM = 54;

export function axesOf({ azimuth, elevation }: Bearing): { right: Vec3; up: Vec3; towardsEye: Vec3 } {
  const right: Vec3 = [Math.cos(azimuth), Math.sin(azimuth), 0];
  const towardsEye: Vec3 = [right[1] * Math.cos(elevation), -right[0] * Math.cos(elevation), Math.sin(elevation)];
  return { right, up: cross(towardsEye, right), towardsEye };
}

/** Where the camera is. Viewports that share a rig move together. */
export class CameraRig {
  readonly pose: StoreApi<Pose>;
  /** What `fit` shows. */
  home: Box | undefined;
  /** Width over height of the part of the viewport that no card covers. */
  private aspect: number = 1;
  private margin: number = MARGIN;
  private flight: AbortController = new AbortController();

  constructor(bearing: Bearing = { azimuth: -0.3, elevation: 0.14 }) {
    this.pose = createStore<Pose>(() => ({ target: [0, 0, 0], span: 1, ...bearing }));
  }

  get sceneSize(): number {
    return (this.home && distance(this.home.min, this.home.max)) || 1;
  }

  /** Sizes are in pixels. A view that was fitted stays so, as when a scan's slices open under it. */
  resize(width: number, height: number): void {
    const pose = this.pose.getState();
    const fitted = this.home && this.framing(this.home, pose);
    const wasFitted =
      fitted && distance(fitted.target, pose.target) + Math.abs(fitted.span - pose.span) < 1e-6 * pose.span;
    this.aspect = width / height;
    this.margin = height < LOW_VIEWPORT ? height / Math.max(height - 2 * TOOLBAR_ROOM, 0.6 * height) : MARGIN;
    if (wasFitted && this.home) this.pose.setState(this.framing(this.home, pose));
  }

  jumpTo(pose: Partial<Pose>): void {
    this.flight.abort();
    this.pose.setState(pose);
  }

  flyTo(pose: Partial<Pose>): void {
    this.flight.abort();
    this.flight = new AbortController();
    const from = this.pose.getState();
    const to = { ...from, ...pose };
    const turn = Math.atan2(Math.sin(to.azimuth - from.azimuth), Math.cos(to.azimuth - from.azimuth));
    let elapsed = 0;
    void animate((milliseconds) => {
      elapsed = Math.min(1, elapsed + milliseconds / FLIGHT_MS);
      const t = elapsed * elapsed * (3 - 2 * elapsed);
      this.pose.setState({
        target: add(from.target, scale(subtract(to.target, from.target), t)),
        azimuth: from.azimuth + t * turn,
        elevation: from.elevation + t * (to.elevation - from.elevation),
        span: from.span * (to.span / from.span) ** t,
      });
      return elapsed < 1;
    }, this.flight.signal);
  }

  /** Makes `box` the home and shows it. There is no flight to a place out of sight: it would cross empty space. */
  setHome(box: Box): void {
    if (JSON.stringify(box) === JSON.stringify(this.home)) return;
    const { target, span } = this.pose.getState();
    const framed = this.framing(box, this.pose.getState());
    const isNear = this.home && distance(target, framed.target) < span && span < 20 * framed.span;
    this.home = box;
    if (isNear) this.flyTo(framed);
    else this.jumpTo(framed);
  }

  fit(bearing: Bearing = this.pose.getState()): void {
    if (this.home) this.flyTo(this.framing(this.home, bearing));
  }

  /** Turns the camera round its target, by angles in radians. */
  orbit(sideways: number, upwards: number): void {
    const { azimuth, elevation } = this.pose.getState();
    this.jumpTo({ azimuth: azimuth + sideways, elevation: Math.max(-QUARTER, Math.min(QUARTER, elevation + upwards)) });
  }

  /** A step across the picture as a step in space. Here and below, screen lengths are in viewport heights, y up. */
  across(x: number, y: number): Vec3 {
    const pose = this.pose.getState();
    const { right, up } = axesOf(pose);
    return add(scale(right, x * pose.span), scale(up, y * pose.span));
  }

  /** Where `point` shows, from the middle of the picture. */
  project(point: Vec3): [number, number] {
    const pose = this.pose.getState();
    const { right, up } = axesOf(pose);
    const offset = scale(subtract(point, pose.target), 1 / pose.span);
    return [dot(offset, right), dot(offset, up)];
  }

  pan(x: number, y: number): void {
    this.jumpTo({ target: subtract(this.pose.getState().target, this.across(x, y)) });
  }

  /** Keeps the place at `x`, `y` where it is. */
  zoom(factor: number, x: number = 0, y: number = 0): void {
    const { span, target } = this.pose.getState();
    const next = Math.max(this.sceneSize / 2000, Math.min(this.sceneSize * 10, span / factor));
    this.jumpTo({ span: next, target: add(target, scale(this.across(x, y), 1 - next / span)) });
  }

  private framing({ min, max }: Box, { azimuth, elevation }: Bearing): Pose {
    const { right, up } = axesOf({ azimuth, elevation });
    const extent = (axis: Vec3): number => dot(subtract(max, min), axis.map(Math.abs) as Vec3);
    const span = Math.max(this.margin * extent(up), (MARGIN * extent(right)) / this.aspect) || 1;
    return { target: scale(add(min, max), 0.5), azimuth, elevation, span };
  }
}
