import { type FunctionComponent, memo, type ReactElement, useMemo } from "react";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import type { Snapshot } from "../../../base/job.ts";
import { COLOURS, type Colour, css } from "./colours.ts";
import { useDisposed, useRedraw } from "./Faces.tsx";

interface LinesProps {
  /** 6 per segment: both its ends. */
  segments: ArrayLike<number>;
  colour: Colour;
  /** The lines' width, in pixels. */
  width?: number;
  opacity?: number;
  /** Drawn over whatever is in front of them. */
  onTop?: boolean;
  /** Among lines on top, the higher is drawn later. */
  order?: number;
}

export function Lines({
  segments,
  colour,
  width = 2,
  opacity = 1,
  onTop = false,
  order = 1,
}: LinesProps): ReactElement {
  const geometry = useDisposed(
    useMemo(() => new LineSegmentsGeometry().setPositions(Float32Array.from(segments)), [segments]),
  );
  const material = useDisposed(
    useMemo(
      () => new LineMaterial({ color: css(colour), linewidth: width, opacity, transparent: true, depthTest: !onTop }),
      [colour, width, opacity, onTop],
    ),
  );
  const lines = useMemo(() => new LineSegments2(geometry, material), [geometry, material]);
  useRedraw();
  return <primitive object={lines} frustumCulled={false} renderOrder={order} />;
}

const NO_SEGMENTS: number[] = [];

/** Compiling the shader for lines holds the page up. With this in a scene, that is done once, as the scene opens. */
export const KeepLinesReady: FunctionComponent = memo(() => <Lines segments={NO_SEGMENTS} colour={COLOURS.lattice} />);

/** The control lattice of a warp. The more lines it has, the fainter they are. */
export function LatticeView({ lattice }: { lattice: NonNullable<Snapshot["lattice"]> }): ReactElement {
  const segments = useMemo(() => {
    const { points, size } = lattice;
    const strides = [1, size[0], size[0] * size[1]];
    const ends: number[] = [];
    for (let i = 0; i < points.length / 3; i++) {
      strides.forEach((stride, axis) => {
        if (Math.floor(i / stride) % size[axis] === size[axis] - 1) return;
        for (const end of [i, i + stride]) ends.push(points[3 * end], points[3 * end + 1], points[3 * end + 2]);
      });
    }
    return ends;
  }, [lattice]);
  const opacity = Math.max(0.15, Math.min(0.6, 14 / Math.sqrt(segments.length / 6)));
  return <Lines segments={segments} colour={COLOURS.lattice} width={1} opacity={opacity} />;
}
