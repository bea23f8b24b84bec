import { type CellShape, OTHER, QUAD, SOLID, solidByEdges, TRIANGLE } from "../../mesh/cellShapes.ts";

export interface GmshType {
  dimension: number;
  nodeCount: number;
  shape: CellShape;
}

const solid = (shape: CellShape): GmshType => ({ dimension: 3, nodeCount: shape.solid?.nodeCount ?? 0, shape });
const lower = (dimension: number, nodeCount: number, shape: CellShape = OTHER): GmshType => ({
  dimension,
  nodeCount,
  shape,
});

export const GMSH_POINT = 15;

export const GMSH_TYPES: ReadonlyMap<number, GmshType> = new Map([
  [GMSH_POINT, lower(0, 1)],
  [1, lower(1, 2)],
  [8, lower(1, 3)],
  [2, lower(2, 3, TRIANGLE)],
  [9, lower(2, 6, TRIANGLE)],
  [3, lower(2, 4, QUAD)],
  [16, lower(2, 8, QUAD)],
  [10, lower(2, 9, QUAD)],
  [4, solid(SOLID.tet4)],
  [5, solid(SOLID.hex8)],
  [6, solid(SOLID.wedge6)],
  [7, solid(SOLID.pyramid5)],
  [11, solid(solidByEdges("tet10", "01 12 20 30 32 31"))],
  [17, solid(solidByEdges("hex20", "01 03 04 12 15 23 26 37 45 47 56 67"))],
  [18, solid(solidByEdges("wedge15", "01 02 03 12 14 25 34 35 45"))],
  [19, solid(solidByEdges("pyramid13", "01 03 04 12 14 23 24 34"))],
]);
