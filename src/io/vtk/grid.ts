// What legacy and XML files both describe, and its translation to and from a mesh.

import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import { type CellShape, inSlots, OTHER, POLYGON, QUAD, SOLID, solidShape, TRIANGLE } from "../../mesh/cellShapes.ts";
import { flagsAt, type Mesh, type NamedSet, nodesOf, typeOf } from "../../mesh/mesh.ts";
import { List } from "../bytes/lists.ts";
import { EXPORT_AGAIN } from "../limits.ts";
import type { MeshDraft } from "../volume/draft.ts";
import { countsFromOne, SET_PREFIX } from "../volume/exporting.ts";
import type { WriteRequest } from "../volume/meshFormat.ts";
import { slotSources } from "../volume/slotSources.ts";
import { RAS_NOTE, RAS_TO_LPS } from "../worldFrame.ts";
import { type DataArray, fromRas } from "./dataArrays.ts";

export interface CellBlock {
  /** Where each cell's points end in `connectivity`. */
  ends: ArrayLike<number>;
  connectivity: ArrayLike<number>;
  /** Per cell, or one for all. */
  types: ArrayLike<number> | number;
  /** First and past-the-last byte of each entry of `connectivity`. */
  spans?: number[];
}

export interface Grid {
  /** 3 per point. */
  points: ArrayLike<number>;
  /** First and past-the-last byte of each coordinate. */
  pointSpans?: number[];
  blocks: CellBlock[];
  pointData: DataArray[];
  cellData: DataArray[];
}

/** The cell type that each section of polydata holds, in the order in which VTK numbers its cells. */
export const POLY_SECTIONS = { verts: 2, lines: 4, polys: 7, strips: 6 };
const STRIP = POLY_SECTIONS.strips;

/** The first row for an element type is the one that is written. */
const SHAPES = new Map<number, CellShape>([
  [10, SOLID.tet4],
  [12, SOLID.hex8],
  [13, solidShape("wedge6", [0, 2, 1, 3, 5, 4])],
  [14, SOLID.pyramid5],
  [24, SOLID.tet10],
  [25, SOLID.hex20],
  [26, SOLID.wedge15],
  [27, SOLID.pyramid13],
  [11, solidShape("hex8", [0, 1, 3, 2, 4, 5, 7, 6])],
  [7, POLYGON],
  ...[5, 22, 34].map((type): [number, CellShape] => [type, TRIANGLE]),
  ...[9, 23, 28].map((type): [number, CellShape] => [type, QUAD]),
  ...[0, 1, 2, 3, 4, 8, 21, 35].map((type): [number, CellShape] => [type, OTHER]),
]);

/** Lagrange and Bézier cells have any order. Those of the first, and the Lagrange tet of the second, are the usual ones. */
const BY_POINT_COUNT: Record<number, Record<number, number>> = {
  68: { 2: 3, 3: 21 },
  69: { 3: 5, 6: 22 },
  70: { 4: 9, 9: 28 },
  71: { 4: 10, 10: 24 },
  72: { 8: 12 },
  73: { 6: 13 },
  74: { 5: 14 },
  75: { 2: 3 },
  76: { 3: 5 },
  77: { 4: 9 },
  78: { 4: 10 },
  79: { 8: 12 },
  80: { 6: 13 },
  81: { 5: 14 },
};

/** VTK has no ids and no sets, so they travel as arrays with these names. */
const NODE_IDS = "node_id";
const ELEMENT_IDS = "element_id";

/** The grids that each draft was filled from, so that their arrays and other cells can be written again. */
const gridsOfDraft = new WeakMap<MeshDraft, Grid[]>();

function idsFrom(arrays: DataArray[], name: string, count: number, first: number): (index: number) => number {
  const ids = Int32Array.from(arrays.find((array) => array.name === name)?.values ?? []);
  const usable = first === 1 && ids.length === count && ids.toSorted().every((id, i, sorted) => id !== sorted[i - 1]);
  return usable ? (index) => ids[index] : (index) => first + index;
}

function addCells(draft: MeshDraft, block: CellBlock, nodeId: (point: number) => number, cellId: () => number): void {
  const { ends, connectivity, types, spans = [] } = block;
  const addSlot = (at: number): void => draft.addSlot(nodeId(connectivity[at]), spans[2 * at], spans[2 * at + 1]);
  for (let cell = 0, start = 0; cell < ends.length; start = ends[cell++]) {
    const type = typeof types === "number" ? types : types[cell];
    const shape = SHAPES.get(BY_POINT_COUNT[type]?.[ends[cell] - start] ?? type);
    if (!Number.isInteger(ends[cell]) || ends[cell] < start || ends[cell] > connectivity.length || type === undefined) {
      throw new InputError(draft.file, `The list of cells is cut off or damaged at cell ${cell}.`, EXPORT_AGAIN);
    }
    if (shape) {
      for (let at = start; at < ends[cell]; at++) addSlot(at);
      draft.addCell(shape, cellId());
    } else if (type === STRIP) {
      for (let at = start; at + 2 < ends[cell]; at++) {
        for (const k of (at - start) % 2 ? [1, 0, 2] : [0, 1, 2]) addSlot(at + k);
        draft.addCell(TRIANGLE, cellId());
      }
    } else {
      const remedy =
        "Use linear or quadratic tetrahedra, pyramids, wedges and hexahedra, without face or centre nodes.";
      throw new InputError(draft.file, `Cell ${cell} has the VTK type ${type}, which is not supported.`, remedy);
    }
  }
}

/** `grids` are the pieces of one file. */
export function addGrids(draft: MeshDraft, grids: Grid[], isRas: boolean): void {
  for (const { points, pointSpans = [], blocks, pointData, cellData } of grids) {
    const count = Math.floor(points.length / 3);
    checkLimit(draft.file, count, "point");
    const cellCount = blocks.reduce((sum, { ends }) => sum + ends.length, 0);
    const nodeId = idsFrom(pointData, NODE_IDS, count, draft.nodeIds.length + 1);
    const cellId = idsFrom(cellData, ELEMENT_IDS, cellCount, draft.shapes.length + 1);
    for (let i = 0; i < count; i++) {
      draft.addNode(
        nodeId(i),
        points[3 * i],
        points[3 * i + 1],
        points[3 * i + 2],
        pointSpans[6 * i],
        pointSpans[6 * i + 5],
      );
    }
    const checkedId = (point: number): number => {
      if (point >= 0 && point < count) return nodeId(point);
      throw new InputError(draft.file, `A cell uses point ${point}, but there are only ${count}.`, EXPORT_AGAIN);
    };
    let cell = 0;
    for (const block of blocks) addCells(draft, block, checkedId, () => cellId(cell++));
    for (const [arrays, sets, idOf, size] of [
      [pointData, draft.nodeSets, nodeId, count],
      [cellData, draft.cellSets, cellId, cellCount],
    ] as const) {
      for (const { name, values } of arrays) {
        const set = name.startsWith(SET_PREFIX) ? sets.named(name.slice(SET_PREFIX.length)) : undefined;
        for (let i = 0; set && i < size; i++) if (values[i]) set.add(idOf(i));
        if (!set && name !== NODE_IDS && name !== ELEMENT_IDS) draft.extras.add("data arrays");
      }
    }
  }
  draft.wedgesEitherWay = true;
  gridsOfDraft.set(draft, grids);
  if (!isRas) return;
  draft.placements.push({ from: 0, to: draft.nodeIds.length, toWorld: RAS_TO_LPS });
  draft.notes.push(RAS_NOTE);
}

/** A grid ready to be written: one block of cells. */
export interface WholeGrid extends Omit<Grid, "blocks"> {
  ends: Int32Array;
  connectivity: Int32Array;
  types: Int32Array;
}

/** The grid that a draft was read from, if writing it again would give the same cells. */
export function ownGrid(draft?: MeshDraft): Grid | undefined {
  const [grid, another] = (draft && gridsOfDraft.get(draft)) ?? [];
  return !another && grid?.blocks.length === 1 && grid.blocks[0].ends.length === draft?.shapes.length
    ? grid
    : undefined;
}

/** A mesh that came from VTK keeps its other cells and its arrays. */
export function gridOf(mesh: Mesh, { before, fields }: WriteRequest): WholeGrid {
  const own = ownGrid(before?.draft);
  const [ends, connectivity, types] = [0, 1, 2].map(() => new List(Int32Array));
  const addCell = (type: number, points: Iterable<number>): void => {
    for (const point of points) connectivity.push(point);
    ends.push(connectivity.length);
    types.push(type);
  };
  const elementOfCell = own && before ? before.elementOfCell : Int32Array.from(mesh.types.keys());
  const rows = [...SHAPES];
  elementOfCell.forEach((element, cell) => {
    if (own && before) {
      const points = before.draft.slotsOf(cell).map((id) => before.nodeIndex.indexOf(id));
      const type = own.blocks[0].types;
      addCell(
        typeof type === "number" ? type : type[cell],
        slotSources(mesh, before, cell)?.map((slot) => points[slot]) ?? points,
      );
    } else {
      const [type, shape] = rows.find(([, { solid }]) => solid === typeOf(mesh, element)) ?? rows[0];
      addCell(type, inSlots(shape, nodesOf(mesh, element)));
    }
  });
  const perCell = (array: DataArray): DataArray => {
    const blank = array.type === "Float64" ? Number.NaN : 0;
    return { ...array, values: Float64Array.from(elementOfCell, (e) => (e < 0 ? blank : array.values[e])) };
  };
  const inWorld = (array: DataArray): DataArray => (before?.draft.placements.length ? fromRas(array) : array);
  const cellIds = own && before ? before.cellIndex.ids : mesh.elementIds;
  return {
    points: mesh.positions,
    ends: ends.view(),
    connectivity: connectivity.view(),
    types: types.view(),
    pointData: lastOfEachName([
      ...(own?.pointData ?? []).map(inWorld),
      ...idArray(NODE_IDS, mesh.nodeIds),
      ...arraysOf(mesh.nodeSets, fields.node, mesh.nodeIds.length),
    ]),
    cellData: lastOfEachName([
      ...(own?.cellData ?? []).map(inWorld),
      ...idArray(ELEMENT_IDS, cellIds),
      ...arraysOf(mesh.elementSets, fields.element, mesh.types.length).map(perCell),
    ]),
  };
}

const lastOfEachName = (arrays: DataArray[]): DataArray[] => [
  ...new Map(arrays.map((array) => [array.name, array])).values(),
];

const idArray = (name: string, values: Int32Array): DataArray[] =>
  countsFromOne(values) ? [] : [{ name, type: "Int32", components: 1, values }];

function arraysOf(sets: NamedSet[], fields: Record<string, Float64Array> | undefined, count: number): DataArray[] {
  return [
    ...sets.map(
      ({ name, members }): DataArray => ({
        name: SET_PREFIX + name,
        type: "UInt8",
        components: 1,
        values: flagsAt(members, count),
      }),
    ),
    ...Object.entries(fields ?? {}).map(
      ([name, values]): DataArray => ({ name, type: "Float64", components: values.length / count, values }),
    ),
  ];
}
