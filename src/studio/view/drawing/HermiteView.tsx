import { type ReactElement, useMemo } from "react";
import { diagonalOf } from "../../../geometry/points.ts";
import { gridTriangles } from "../../../hermite/faces.ts";
import type { Surface } from "../../../mesh/surface.ts";
import { CELLS, edgeSegments, type FaceGrids, type FitFrame, gridLength } from "../../work/film/fitFrame.ts";
import { COLOURS, type Colour } from "./colours.ts";
import { Lines } from "./Lines.tsx";
import { SurfaceView } from "./SurfaceView.tsx";

/** As dark as the edges of straight elements. It is only ever seen on the faces, so it suits both themes. */
const EDGE: Colour = [36, 58, 96];
/** The faces are drawn this share of the mesh's size further away, so that their edges show whole. */
const SET_BACK = 0.003;

/** Curved elements with their edges. Those that are not ready are marked. */
export function HermiteView({ positions, failing, pickable }: FaceGrids & { pickable?: boolean }): ReactElement {
  const { sound, spoiled, edges, setBack } = useMemo(() => {
    const own = positions.subarray(0, gridLength(failing.length));
    const all = gridTriangles(failing.length, CELLS);
    const [sound, spoiled] = [0, 1].map(
      (flag): Surface => ({
        name: "",
        positions: own,
        triangles: all.filter((_, at) => failing[Math.floor(at / (6 * CELLS * CELLS))] === flag),
      }),
    );
    return { sound, spoiled, edges: edgeSegments({ positions, failing }), setBack: SET_BACK * diagonalOf(own) };
  }, [positions, failing]);
  return (
    <>
      {sound.triangles.length > 0 && <SurfaceView surface={sound} colour={COLOURS.atlas} {...{ setBack, pickable }} />}
      {spoiled.triangles.length > 0 && (
        <SurfaceView surface={spoiled} colour={COLOURS.failed} {...{ setBack, pickable }} />
      )}
      <Lines segments={edges} colour={EDGE} width={1.5} />
    </>
  );
}

/** From each data point's foot on the faces to the point. They show through the mesh, since half of them lie inside it. */
export function ErrorVectors({ frame, positions }: { frame: FitFrame; positions: Float64Array }): ReactElement {
  const segments = useMemo(() => {
    const feet = positions.subarray(gridLength(frame.failing.length));
    return new Float64Array(2 * feet.length).map(
      (_, at) => (at % 6 < 3 ? feet : frame.goals)[3 * Math.floor(at / 6) + (at % 3)],
    );
  }, [frame, positions]);
  return <Lines segments={segments} colour={COLOURS.arrow} width={1.5} opacity={0.85} order={2} onTop />;
}
