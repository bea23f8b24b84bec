// A DICOM segmentation has a frame for each segment on each slice, and may leave out the empty ones.
import { InputError } from "../../base/errors.ts";
import { add, dot, scale, subtract, type Vec3 } from "../../geometry/vec3.ts";
import { groupBy } from "../bytes/lists.ts";
import { decodeText } from "../bytes/text.ts";
import type { NamedBytes } from "../contents.ts";
import { checkSizes, type Volume } from "../images/volume.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import {
  byHeight,
  checkWhole,
  type DicomFile,
  type Frame,
  framesOf,
  isPlaced,
  itemsOf,
  normalOf,
  parseDicom,
  SAME_PLACE,
  TAG,
} from "./dataSet.ts";
import { pixelsOf } from "./pixels.ts";

const SAVE_LABELS = "Segment the scan, and save the labels as NIfTI, NRRD or a DICOM segmentation.";

function checkIsSegmentation(file: DicomFile): void {
  const { name, kind } = file;
  if (kind === "structure set") {
    const remedy = "Import it into 3D Slicer with SlicerRT, and export it as a label map.";
    throw new InputError(name, "It is a DICOM RT structure set, which cannot be read.", remedy);
  }
  if (kind === "image" && file.isWhole)
    throw new InputError(name, "It is a DICOM image, not a segmentation.", SAVE_LABELS);
  checkWhole(file);
  if (kind === "other") throw new InputError(name, "It is a DICOM file with no image in it.", SAVE_LABELS);
}

/** An even stack of slices that holds the frames, and the first and last of them that each frame fills. */
function stackOf(frames: Frame[]): { origin: Vec3; step: Vec3; count: number; span(frame: Frame): [number, number] } {
  const places = byHeight(frames).filter(({ height }, i, all) => i === 0 || height - all[i - 1].height >= SAME_PLACE);
  const [{ frame: first, height: lowest }] = places;
  const normal = normalOf(first);
  const heights = places.map(({ height }) => height - lowest);
  const whole = heights[heights.length - 1];
  const least = heights.slice(1).reduce((gap, height, i) => Math.min(gap, height - heights[i]), Infinity);
  const fits = (gap: number): boolean =>
    heights.every((height) => Math.abs(height / gap - Math.round(height / gap)) < 0.1);
  const countAt = (gap: number): number => Math.max(1, Math.round(whole / gap));
  const even = [least, first.spacing ?? least].map((gap) => whole / countAt(gap)).find(fits);
  const steps = whole ? countAt(even ?? least / 2) : 0;
  const step = steps
    ? scale(subtract(places[places.length - 1].frame.position, first.position), 1 / steps)
    : scale(normal, first.spacing ?? 1);
  const sliceAt = (height: number): number => height / dot(normal, step);
  return {
    origin: first.position,
    step,
    count: steps + 1,
    span({ position }) {
      const height = dot(normal, position) - lowest;
      if (even || !steps) return [Math.round(sliceAt(height)), Math.round(sliceAt(height))];
      // At uneven steps, a frame reaches half way to its neighbours.
      const at = heights.findLastIndex((other) => other < height + SAME_PLACE);
      const [below, above] = [at - 1, at + 1].map((other) => sliceAt((height + (heights[other] ?? height)) / 2));
      return [at ? Math.floor(below) + 1 : 0, Math.min(steps, Math.floor(above + 1e-6))];
    },
  };
}

/** Slices that an anatomy tapers off in are its end, though the file stops there. One that is this full was cut. */
const CUT_SHARE = 0.5;

export function readSegmentation(bytes: NamedBytes): Volume {
  const file = parseDicom(bytes);
  checkIsSegmentation(file);
  const { name, data } = file;
  const frames = framesOf(file);
  if (!frames.every(isPlaced)) throw new InputError(name, "It does not say where its frames lie.", EXPORT_AGAIN);
  const [{ width, height, across, down }] = frames;
  const { origin, step, count, span } = stackOf(frames);
  const area = width * height;
  // There is an empty slice at each end, until it is known whether the anatomy ends there.
  const perLayer = checkSizes(name, [width, height, count + 2], 2);
  const type = data.string(TAG.segmentationType);
  const least = type === "FRACTIONAL" ? (data.uint16(TAG.fullFraction) ?? 255) / 2 : 1;
  const layers: Uint16Array[] = [];
  const layerOf = new Map<number | undefined, number>();
  const filled = new Uint32Array(count + 2);
  for (const [segment, own] of groupBy(frames, (frame) => frame.segment)) {
    const eachVoxel = (visit: (voxel: number, value: number) => void): void => {
      for (const frame of own) {
        const pixels = pixelsOf(frame);
        const [from, to] = span(frame);
        for (let i = 0; i < area; i++)
          if (pixels[i] >= least)
            for (let k = from; k <= to; k++)
              visit((k + 1) * area + i, type === "LABELMAP" ? pixels[i] : (segment ?? 1));
      }
    };
    const isTaken = layers.map(() => false);
    if (layers.length)
      eachVoxel((voxel) => {
        for (let k = 0; k < layers.length; k++) isTaken[k] ||= layers[k][voxel] > 0;
      });
    if (!isTaken.includes(false))
      checkSizes(name, [width, height, count + 2, layers.push(new Uint16Array(perLayer))], 2);
    const layer = [...isTaken, false].indexOf(false);
    layerOf.set(segment, layer);
    eachVoxel((voxel, value) => {
      layers[layer][voxel] = value;
      filled[Math.floor(voxel / area)]++;
    });
  }
  const fullest = filled.reduce((a, b) => Math.max(a, b));
  const tapers = (slice: number): boolean => filled[slice] > 0 && filled[slice] < CUT_SHARE * fullest;
  const first = tapers(1) ? 0 : 1;
  const depth = (tapers(count) ? count + 2 : count + 1) - first;
  const voxels = new Uint16Array(layers.length * depth * area);
  for (const [k, layer] of layers.entries())
    voxels.set(layer.subarray(first * area, (first + depth) * area), k * depth * area);
  const corner = add(origin, scale(step, first - 1));
  return {
    name,
    size: [width, height, depth],
    layerCount: layers.length,
    toWorld: [0, 1, 2].flatMap((k) => [across[k], down[k], step[k], corner[k]]),
    voxels,
    named: itemsOf(data, TAG.segments).map((segment) => {
      const value = segment.uint16(TAG.segmentNumber) ?? 0;
      const { dataOffset = 0, length = 0 } = segment.elements[TAG.segmentLabel] ?? {};
      const label = decodeText(segment.byteArray, dataOffset, dataOffset + length);
      return { name: label.replaceAll("\0", "").trim(), value, layer: layerOf.get(value) ?? 0 };
    }),
  };
}
