import {
  type Affine,
  chain,
  invertAffine,
  principalFrame,
  scaling,
  transformPoints,
  translation,
} from "../geometry/affine.ts";
import { boundingBox, gatherPoints } from "../geometry/points.ts";
import type { TriangleTree } from "../geometry/triangleTree.ts";
import { subtract, type Vec3 } from "../geometry/vec3.ts";
import { type Mesh, uniformMesh } from "../mesh/mesh.ts";
import { frameDeterminant } from "../mesh/winding.ts";
import { sampleTarget, type Target } from "../register/scene/target.ts";
import { HEX } from "./structure.ts";

/** Empty voxels round the shape. The odd part keeps grid lines off the vertices of a shape with round coordinates. */
const MARGIN: Vec3 = [2.5013, 2.5029, 2.5047];
/** Pieces under this share of the largest are what a thin spur leaves. */
const SMALLEST_PIECE = 0.02;

/** Voxel (i, j, k) is centred on those whole coordinates. */
interface Grid {
  strides: Vec3;
  filled: Uint8Array;
}

/** For each grid line along `axis`, known by its first voxel, where it passes through the surface. */
function crossingsAlong(
  { strides }: Grid,
  points: Float64Array,
  triangles: Uint32Array,
  axis: number,
): Map<number, number[]> {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const lines = new Map<number, number[]>();
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [3 * triangles[t], 3 * triangles[t + 1], 3 * triangles[t + 2]];
    const from = (k: number): number => Math.ceil(Math.min(points[a + k], points[b + k], points[c + k]));
    const to = (k: number): number => Math.max(points[a + k], points[b + k], points[c + k]);
    for (let i = from(u); i <= to(u); i++) {
      for (let j = from(v); j <= to(v); j++) {
        const area = (p: number, q: number): number =>
          (points[p + u] - i) * (points[q + v] - j) - (points[p + v] - j) * (points[q + u] - i);
        const wa = area(b, c);
        const wb = area(c, a);
        const wc = area(a, b);
        if (!(wa * wb > 0 && wa * wc > 0)) continue;
        const line = i * strides[u] + j * strides[v];
        lines.set(line, [
          ...(lines.get(line) ?? []),
          (wa * points[a + axis] + wb * points[b + axis] + wc * points[c + axis]) / (wa + wb + wc),
        ]);
      }
    }
  }
  return lines;
}

/** Fills voxels that lines along two of the three axes find inside, and one in each wall too thin to hold a centre. */
function fillInside(grid: Grid, points: Float64Array, triangles: Uint32Array): void {
  const votes = new Uint8Array(grid.filled.length);
  for (let axis = 0; axis < 3; axis++) {
    for (const [line, places] of crossingsAlong(grid, points, triangles, axis)) {
      places.sort((a, b) => a - b);
      for (let k = 0; k + 1 < places.length; k += 2) {
        const enter = places[k];
        const leave = places[k + 1];
        for (let i = Math.ceil(enter); i <= leave; i++) votes[line + i * grid.strides[axis]]++;
        const thin = Math.ceil(enter) > leave && leave - enter > 0.02;
        if (thin) grid.filled[line + Math.round((enter + leave) / 2) * grid.strides[axis]] = 1;
      }
    }
  }
  for (let voxel = 0; voxel < votes.length; voxel++) if (votes[voxel] >= 2) grid.filled[voxel] = 1;
}

/** Whether the corners of a cube whose bits are set hang together along its edges. */
function hangTogether(corners: number): boolean {
  let reached = corners & -corners;
  for (let pass = 0; pass < 8; pass++) {
    for (const [a, b] of HEX.edges) if (reached & ((1 << a) | (1 << b))) reached |= corners & ((1 << a) | (1 << b));
  }
  return reached === corners;
}

const cornerSteps = ({ strides }: Grid): number[] =>
  HEX.reference.map(([x, y, z]) => x + y * strides[1] + z * strides[2]);

/** Where two voxels, or two gaps, touch only along an edge or at a corner, fills in the voxel that `gapOf` puts nearest. */
function makeManifold(grid: Grid, gapOf: (voxel: number) => number): void {
  const { filled } = grid;
  const steps = cornerSteps(grid);
  const diagonal = (corners: number): boolean =>
    HEX.faces.some((face) => face.every((k, i) => ((corners >> k) & 1) !== ((corners >> face[(i + 1) % 4]) & 1)));
  const sound = Array.from(
    { length: 256 },
    (_, corners) => hangTogether(corners) && hangTogether(255 - corners) && !diagonal(corners),
  );
  for (let changed = true; changed; ) {
    changed = false;
    for (let first = 0; first + steps[6] < filled.length; first++) {
      let corners = 0;
      for (let k = 0; k < 8; k++) corners |= filled[first + steps[k]] << k;
      if (sound[corners]) continue;
      const empty = [...steps.keys()].filter((k) => !((corners >> k) & 1));
      const cost = (k: number): number => gapOf(first + steps[k]) + (sound[corners | (1 << k)] ? 0 : 1);
      filled[first + steps[empty.reduce((best, k) => (cost(k) < cost(best) ? k : best))]] = 1;
      changed = true;
    }
  }
}

/** Runs of voxels that are all `value` and share faces. */
function piecesOf({ filled, strides }: Grid, value: number): number[][] {
  const seen = new Uint8Array(filled.length);
  const pieces: number[][] = [];
  for (let seed = 0; seed < filled.length; seed++) {
    if (seen[seed] || filled[seed] !== value) continue;
    const piece = [seed];
    seen[seed] = 1;
    for (const voxel of piece) {
      for (let way = 0; way < 6; way++) {
        const next = voxel + (way & 1 ? 1 : -1) * strides[way >> 1];
        if (filled[next] !== value || seen[next]) continue;
        seen[next] = 1;
        piece.push(next);
      }
    }
    pieces.push(piece);
  }
  return pieces;
}

/** The volume inside a closed surface that is wound outwards. */
export function enclosedVolume({ positions, triangles }: TriangleTree): number {
  let volume = 0;
  for (let t = 0; t < triangles.length; t += 3)
    volume += frameDeterminant(positions, triangles[0], triangles[t], triangles[t + 1], triangles[t + 2]) / 6;
  return volume;
}

/**
 * Cubes of side `size` that fill a closed target, with a manifold boundary and no cavity. They are square to its
 * principal axes, unless `toVoxels` is given, which takes their centres to whole coordinates.
 */
export function voxelize(target: Target, size: number, toVoxels?: Affine): Mesh {
  const { tree } = target;
  const toFrame = toVoxels ?? chain(principalFrame(sampleTarget(target, 4000).points).toFrame, scaling(1 / size));
  const { min: lowest, max } = boundingBox(transformPoints(toFrame, gatherPoints(tree.positions, tree.triangles)));
  const min = toVoxels ? (lowest.map((low) => Math.floor(low) - 0.5) as Vec3) : lowest;
  const toGrid = chain(toFrame, translation(subtract(MARGIN, min)));
  const toWorld = invertAffine(toGrid);
  const counts = subtract(max, min).map((side) => Math.ceil(side) + 6) as Vec3;
  const grid: Grid = {
    strides: [1, counts[0], counts[0] * counts[1]],
    filled: new Uint8Array(counts[0] * counts[1] * counts[2]),
  };
  const placeOf = (voxel: number): number[] =>
    grid.strides.map((stride, axis) => Math.floor(voxel / stride) % counts[axis]);

  fillInside(grid, transformPoints(toGrid, tree.positions), tree.triangles);
  makeManifold(grid, (voxel) => tree.distances(transformPoints(toWorld, Float64Array.from(placeOf(voxel))))[0] / size);
  for (const cavity of piecesOf(grid, 0).slice(1)) for (const voxel of cavity) grid.filled[voxel] = 1;
  const pieces = piecesOf(grid, 1);
  const largest = pieces.reduce((most, piece) => Math.max(most, piece.length), 0);
  const voxels = Uint32Array.from(pieces.filter((piece) => piece.length >= SMALLEST_PIECE * largest).flat()).sort();

  const steps = cornerSteps(grid);
  const nodeAt = new Map<number, number>();
  const connectivity = new Uint32Array(8 * voxels.length).map((_, at) => {
    const corner = voxels[at >> 3] + steps[at & 7];
    return nodeAt.get(corner) ?? nodeAt.set(corner, nodeAt.size).size - 1;
  });
  const corners = Float64Array.from([...nodeAt.keys()].flatMap(placeOf), (x) => x - 0.5);
  return uniformMesh(target.name, HEX, transformPoints(toWorld, corners), connectivity);
}
