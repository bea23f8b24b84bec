import { faceCoefficients, outerFaces, tessellate } from "../../../hermite/faces.ts";
import { coefficientsOf, type HermiteMesh, slotCountOf } from "../../../hermite/hermiteMesh.ts";
import type { Frame } from "./frames.ts";

/** Flat cells to a side of a face, which is enough to look curved. */
export const CELLS = 8;
const GRID_POINTS = (CELLS + 1) ** 2;

/** A Hermite mesh's outer faces, ready to be drawn. */
export interface FaceGrids {
  /** 3 per point, a grid for each face. More may follow. */
  positions: Float64Array;
  /** Per face, 1 if its element is not ready. */
  failing: Uint8Array;
}

/** A round of a fit. Its `positions` are the faces' grids, and then the foot of each of `goals`. */
export interface FitFrame extends Frame {
  failing: Uint8Array;
  /** 3 per data point that has an error vector. */
  goals: Float64Array;
  rms: number;
}

export function gridOf(mesh: HermiteMesh, defect?: Uint8Array): FaceGrids {
  const faces = outerFaces(mesh);
  return {
    positions: tessellate(faceCoefficients(faces, coefficientsOf(mesh)), CELLS).positions,
    failing: new Uint8Array(faces.length / 16).map((_, f) =>
      Number(Boolean(defect?.[Math.floor(faces[16 * f] / slotCountOf(mesh))])),
    ),
  };
}

export const gridLength = (faceCount: number): number => 3 * GRID_POINTS * faceCount;

/** The curved edges of the faces: 6 per segment. */
export function edgeSegments({ positions, failing }: FaceGrids): number[] {
  const ends: number[] = [];
  const sides = [
    [0, 1],
    [CELLS * (CELLS + 1), 1],
    [0, CELLS + 1],
    [CELLS, CELLS + 1],
  ];
  for (let face = 0; face < failing.length; face++) {
    for (const [first, stride] of sides) {
      for (let end = 1; end <= 2 * CELLS; end++) {
        const at = 3 * (GRID_POINTS * face + first + stride * (end >> 1));
        ends.push(positions[at], positions[at + 1], positions[at + 2]);
      }
    }
  }
  return ends;
}
