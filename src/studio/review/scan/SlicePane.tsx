import { type PointerEvent, type ReactElement, useEffect, useMemo, useRef, useState } from "react";
import { type Colour, css } from "../../../base/ramps.ts";
import { boundingBox } from "../../../geometry/points.ts";
import type { Vec3 } from "../../../geometry/vec3.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { type Scan, scanCorners, voxelSize } from "../../../mesh/scan.ts";
import type { Surface } from "../../../mesh/surface.ts";
import {
  cutElements,
  frameRound,
  OUTLINE_COLOURS,
  outlinePath,
  pixelOf,
  pointInFrame,
  type SliceFrame,
  type SliceView,
  slicePixels,
  type WindowName,
} from "../../../report/slices.ts";
import "./scan.css";

/** What the slices show. All of it is in the scan's frame. */
export interface SliceScene {
  scan: Scan;
  window: WindowName;
  /** Where the three slices meet. */
  focus: Vec3;
  /** The points that fill a pane, 3 numbers each, before any `zoom`. */
  framed: Float64Array;
  zoom?: number;
  patients?: readonly Surface[];
  skin?: Surface;
  /** Its cut elements are drawn: filled, if there is a colour for them. */
  mesh?: Mesh;
  colourOf?: (element: number) => Colour;
  /** Numbered rings, such as a phantom's rods. */
  marks?: readonly Vec3[];
}

interface SlicePaneProps {
  scene: SliceScene;
  view: SliceView;
  onMove?: (focus: Vec3) => void;
  /** A click, where that means more than a move. */
  onPick?: (point: Vec3) => void;
}

function useFrame({ focus, framed, zoom = 1 }: SliceScene, view: SliceView, [width, height]: number[]): SliceFrame {
  const whole = useMemo(() => frameRound(view, framed, [0, 0, 0], width, height), [view, framed, width, height]);
  // An enlarged slice follows the focus. One that is not stays put, and is drawn again only when its own level changes.
  const [x, y, z] = zoom > 1 ? focus : whole.centre.with(view.normal, focus[view.normal]);
  return useMemo(() => ({ ...whole, centre: [x, y, z], pixel: whole.pixel / zoom }), [whole, x, y, z, zoom]);
}

function Drawn({
  scene: { mesh, colourOf, patients, skin },
  frame,
}: {
  scene: SliceScene;
  frame: SliceFrame;
}): ReactElement {
  const cuts = useMemo(() => (mesh ? cutElements(mesh, mesh.positions, frame) : []), [mesh, frame]);
  const byColour = useMemo(() => {
    const paths = new Map<string, string>();
    for (const { element, path } of cuts) {
      const colour = colourOf ? css(colourOf(element)) : "none";
      paths.set(colour, (paths.get(colour) ?? "") + path);
    }
    return [...paths];
  }, [cuts, colourOf]);
  const ofPatient = useMemo(() => patients?.map((surface) => outlinePath(surface, frame)).join(""), [patients, frame]);
  const ofMesh = useMemo(() => skin && outlinePath(skin, frame), [skin, frame]);
  return (
    <g fill="none" strokeLinecap="round">
      {byColour.map(([colour, path]) => (
        <path
          key={colour}
          d={path}
          fill={colour}
          stroke={colourOf ? colour : OUTLINE_COLOURS.mesh}
          strokeWidth={0.5}
          strokeOpacity={0.55}
        />
      ))}
      <path d={ofPatient} stroke={OUTLINE_COLOURS.patient} strokeWidth={2} />
      <path d={ofMesh} stroke={OUTLINE_COLOURS.mesh} strokeWidth={1} data-outline="mesh" />
    </g>
  );
}

/** The cross-hairs leave this many pixels free round the focus. */
const CLEARING = 8;

export function SlicePane({ scene, view, onMove, onPick }: SlicePaneProps): ReactElement {
  const { scan, window, focus, marks = [] } = scene;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [size, setSize] = useState([1, 1]);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize([contentRect.width, contentRect.height].map((length) => Math.max(1, Math.round(length)))),
    );
    if (canvas.current) observer.observe(canvas.current);
    return () => observer.disconnect();
  }, []);
  const frame = useFrame(scene, view, size);
  const { width, height } = frame;
  useEffect(() => {
    const pixels = slicePixels(scan, frame, window, 4);
    canvas.current?.getContext("2d")?.putImageData(new ImageData(pixels, frame.width), 0, 0);
  }, [scan, frame, window]);

  const { normal, name, sides } = view;
  const { min, max } = useMemo(() => boundingBox(scanCorners(scan)), [scan]);
  const step = Math.min(...voxelSize(scan));
  const moveTo = (level: number): void =>
    onMove?.(focus.with(normal, Math.max(min[normal], Math.min(max[normal], level))) as Vec3);
  const pointOf = ({ clientX, clientY, currentTarget }: PointerEvent): Vec3 => {
    const { left, top } = currentTarget.getBoundingClientRect();
    return pointInFrame(frame, clientX - left, clientY - top);
  };
  const [x, y] = pixelOf(frame, focus);
  const place = `${"xyz"[normal]} = ${focus[normal].toFixed(1)} mm`;
  return (
    <div className="slice" onWheel={({ deltaY }) => moveTo(focus[normal] - Math.sign(deltaY) * step)}>
      <canvas ref={canvas} width={width} height={height} />
      <svg
        role="img"
        aria-label={`${name} slice`}
        onPointerDown={(event) => (onPick ?? onMove)?.(pointOf(event))}
        onPointerMove={(event) => event.buttons === 1 && !onPick && (scene.zoom ?? 1) === 1 && onMove?.(pointOf(event))}
      >
        <Drawn scene={scene} frame={frame} />
        {onMove && (
          <path
            className="slice-hairs"
            d={`M0 ${y}H${x - CLEARING}M${x + CLEARING} ${y}H${width}M${x} 0V${y - CLEARING}M${x} ${y + CLEARING}V${height}`}
          />
        )}
        {marks.map((mark, i) => (
          <g key={mark.join()} className="slice-mark" transform={`translate(${pixelOf(frame, mark).join()})`}>
            <circle r={5} />
            <text y={-9}>{i + 1}</text>
          </g>
        ))}
        <text x={8} y={height / 2}>
          {sides[0]}
        </text>
        <text x={width - 15} y={height / 2}>
          {sides[1]}
        </text>
        <text x={width - 15} y={16}>
          {sides[2]}
        </text>
      </svg>
      <span className="slice-name number">{`${name}, ${place}`}</span>
      {onMove && (
        <input
          type="range"
          aria-label={`${name} level`}
          aria-valuetext={place}
          min={min[normal]}
          max={max[normal]}
          step={step}
          value={focus[normal]}
          onChange={(event) => moveTo(event.target.valueAsNumber)}
        />
      )}
    </div>
  );
}
