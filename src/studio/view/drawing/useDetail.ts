import { useFrame } from "@react-three/fiber";
import { useMemo, useState } from "react";
import { diagonalOf } from "../../../geometry/points.ts";
import { coarseSurface } from "../../../mesh/coarseSurface.ts";
import type { Surface } from "../../../mesh/surface.ts";

/** A surface of more triangles than this has several to a pixel while the whole of it is in view. */
const MOST_TRIANGLES = 400_000;
const CELLS_ALONG_DIAGONAL = 400;
/** The stand-in serves until one of its cells is this many pixels wide. */
const WIDEST_CELL = 4;

/** `surface`, or a coarser one that looks the same until the view has once come closer. */
export function useDetail(surface: Surface, needsEveryVertex: boolean): Surface {
  const [seenClose, setSeenClose] = useState<Surface>();
  const isWhole = needsEveryVertex || seenClose === surface || surface.triangles.length <= 3 * MOST_TRIANGLES;
  const standIn = useMemo(() => {
    const cell = isWhole ? 0 : diagonalOf(surface.positions) / CELLS_ALONG_DIAGONAL;
    return cell > 0 ? { cell, coarse: coarseSurface(surface, cell) } : undefined;
  }, [surface, isWhole]);
  useFrame(({ camera, size }) => {
    const pixelsPerUnit = (size.height * camera.projectionMatrix.elements[5]) / 2;
    if (standIn && standIn.cell * pixelsPerUnit > WIDEST_CELL) setSeenClose(surface);
  });
  return standIn?.coarse ?? surface;
}
