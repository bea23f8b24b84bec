// A scan's slices along the body's axes, with what they cut of surfaces. The studio and the report draw the same.

import { transformPoint } from "../geometry/affine.ts";
import { boundingBox } from "../geometry/points.ts";
import { AXES, type Vec3 } from "../geometry/vec3.ts";
import { type Mesh, typeOf } from "../mesh/mesh.ts";
import { type Scan, ScanSampler } from "../mesh/scan.ts";
import { sectionOf } from "../mesh/section.ts";
import type { Surface } from "../mesh/surface.ts";

/** As radiologists look at them: from the feet, from the front and from the left. Each axis has the sign that it runs with. */
export const SLICE_VIEWS = [
  { name: "Axial", normal: 2, across: 0, down: 1, downSign: 1, sides: ["R", "L", "A", "P"] },
  { name: "Coronal", normal: 1, across: 0, down: 2, downSign: -1, sides: ["R", "L", "S", "I"] },
  { name: "Sagittal", normal: 0, across: 1, down: 2, downSign: -1, sides: ["A", "P", "S", "I"] },
] as const;

export type SliceView = (typeof SLICE_VIEWS)[number];

/** The values that are black and white, in HU. */
export const WINDOWS = {
  bone: { name: "Bone", low: -450, high: 1350 },
  trabecular: { name: "Trabecular bone", low: -100, high: 600 },
  soft: { name: "Soft tissue", low: -160, high: 240 },
  metal: { name: "Metal", low: -1000, high: 4000 },
} as const;

export type WindowName = keyof typeof WINDOWS;

/** A picture of `width` × `height` pixels of `pixel` mm, round `centre`, which also says where the slice lies. */
export interface SliceFrame {
  view: SliceView;
  centre: Vec3;
  pixel: number;
  width: number;
  height: number;
}

/** The frame through `through` that shows all the `points`, with a margin. */
export function frameRound(
  view: SliceView,
  points: Float64Array,
  through: Vec3,
  width: number,
  height: number,
): SliceFrame {
  const { min, max } = boundingBox(points);
  const centre = min.map((low, axis) => (axis === view.normal ? through[axis] : (low + max[axis]) / 2)) as Vec3;
  const pixel =
    1.25 * Math.max((max[view.across] - min[view.across]) / width, (max[view.down] - min[view.down]) / height);
  return { view, centre, pixel: pixel || 1, width, height };
}

export function pointInFrame({ view, centre, pixel, width, height }: SliceFrame, x: number, y: number): Vec3 {
  const point: Vec3 = [...centre];
  point[view.across] += pixel * (x - width / 2);
  point[view.down] += view.downSign * pixel * (y - height / 2);
  return point;
}

export const pixelOf = (
  { view, centre, pixel, width, height }: SliceFrame,
  point: ArrayLike<number>,
): [number, number] => [
  width / 2 + (point[view.across] - centre[view.across]) / pixel,
  height / 2 + (view.downSign * (point[view.down] - centre[view.down])) / pixel,
];

/** Past the scan's edge: a blue that no grey is taken for. */
const NO_SCAN = [22, 28, 44];

/** `channels` bytes per pixel, by rows from the top: red, green, blue, and full opacity if there is a fourth. */
export function slicePixels(
  scan: Scan,
  frame: SliceFrame,
  window: WindowName,
  channels: 3 | 4,
): Uint8ClampedArray<ArrayBuffer> {
  const { width, height } = frame;
  const { low, high } = WINDOWS[window];
  const toHu = scan.densityUnit === "g/cm³" ? 1000 : 1;
  const sampler = new ScanSampler(scan);
  const onGrid = (x: number, y: number): Vec3 => transformPoint(sampler.toGrid, pointInFrame(frame, x + 0.5, y + 0.5));
  const [dx, dy, dz] = onGrid(1, 0).map((next, axis) => next - onGrid(0, 0)[axis]);
  const pixels = new Uint8ClampedArray(channels * width * height).fill(255);
  for (let row = 0, at = 0; row < height; row++) {
    const [x, y, z] = onGrid(0, row);
    for (let i = 0; i < width; i++, at += channels) {
      const grey = (255 * (toHu * sampler.atGrid(x + i * dx, y + i * dy, z + i * dz) - low)) / (high - low);
      for (let k = 0; k < 3; k++) pixels[at + k] = Number.isNaN(grey) ? NO_SCAN[k] : grey;
    }
  }
  return pixels;
}

const coordinates = (frame: SliceFrame, point: ArrayLike<number>): string =>
  pixelOf(frame, point)
    .map((value) => Math.round(10 * value) / 10)
    .join(" ");

/** Where the slice cuts a surface, as an SVG path. */
export function outlinePath(surface: Surface, frame: SliceFrame): string {
  const { normal } = frame.view;
  const ends = sectionOf(surface, { normal: AXES[normal], offset: frame.centre[normal] });
  let path = "";
  for (let at = 0; at < ends.length; at += 3) path += (at % 2 ? "L" : "M") + coordinates(frame, ends.slice(at, at + 3));
  return path;
}

/** Each element that the slice cuts, with its section by its corners as an SVG path. `positions` are in the scan's frame. */
export function cutElements(
  mesh: Mesh,
  positions: Float64Array,
  frame: SliceFrame,
): { element: number; path: string }[] {
  const { normal, across, down } = frame.view;
  const level = frame.centre[normal];
  const { offsets, connectivity } = mesh;
  const found: { element: number; path: string }[] = [];
  for (let element = 0; element < mesh.types.length; element++) {
    const { cornerCount, edges } = typeOf(mesh, element);
    const first = offsets[element];
    let above = 0;
    for (let k = 0; k < cornerCount; k++) above += Number(positions[3 * connectivity[first + k] + normal] > level);
    if (above === 0 || above === cornerCount) continue;
    const corners = edges.flatMap((edge) => {
      const [a, b] = edge.map((corner) => 3 * connectivity[first + corner]);
      if (positions[a + normal] > level === positions[b + normal] > level) return [];
      const share = (level - positions[a + normal]) / (positions[b + normal] - positions[a + normal]);
      return [[0, 1, 2].map((k) => positions[a + k] + share * (positions[b + k] - positions[a + k]))];
    });
    const [x, y] = [across, down].map(
      (axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length,
    );
    const bearing = (corner: number[]): number => Math.atan2(corner[down] - y, corner[across] - x);
    const ring = corners.sort((a, b) => bearing(a) - bearing(b)).map((corner) => coordinates(frame, corner));
    found.push({ element, path: `M${ring.join("L")}Z` });
  }
  return found;
}

export const OUTLINE_COLOURS = { mesh: "#35d0ff", patient: "#ffb020" } as const;
