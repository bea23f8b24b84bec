import { type Affine, IDENTITY, isMirrored, transformPoints } from "../geometry/affine.ts";
import type { Vec3 } from "../geometry/vec3.ts";
import { ELEMENT } from "./elementTypes.ts";
import type { Surface } from "./surface.ts";

export interface ScalarGrid {
  /** x fastest. */
  values: ArrayLike<number>;
  /** Samples along each axis. */
  size: Vec3;
  /** From sample indices to space; it may shear or mirror. The identity by default. */
  toWorld?: Affine;
}

/** A ring of cut cube edges, anticlockwise seen from outside. */
interface Loop {
  edges: number[];
  /** It crosses one face twice, so a fan from its rim could lay an edge that the next cube lays too. */
  needsCentre: boolean;
}

const { edges: EDGES, faces: FACES, reference: CORNERS } = ELEMENT.hex8;

/** Keeps vertices off the samples, where several would meet and leave triangles of no area. */
const CLEARANCE = 0.01;

/** Each face cuts off its runs of inside corners. Both cubes at a face see the same runs, so no hole can open. */
function traceLoops(insideBits: number): Loop[] {
  const inside = (corner: number): boolean => ((insideBits >> corner) & 1) === 1;
  const edgeBetween = (a: number, b: number): number => EDGES.findIndex((e) => e.includes(a) && e.includes(b));
  const cuts = new Map<number, { to: number; face: number }>();
  FACES.forEach((corners, face) => {
    const at = (k: number): number => corners[k % 4];
    for (let k = 0; k < 4; k++) {
      if (inside(at(k)) || !inside(at(k + 1))) continue;
      let last = k + 1;
      while (inside(at(last + 1))) last++;
      cuts.set(edgeBetween(at(k), at(k + 1)), { to: edgeBetween(at(last), at(last + 1)), face });
    }
  });
  const loops: Loop[] = [];
  for (let edge of cuts.keys()) {
    const edges: number[] = [];
    const crossed = new Set<number>();
    for (let cut = cuts.get(edge); cut; cut = cuts.get(edge)) {
      cuts.delete(edge);
      edges.push(edge);
      crossed.add(cut.face);
      edge = cut.to;
    }
    loops.push({ edges, needsCentre: crossed.size < edges.length });
  }
  return loops;
}

const loopsByCase: Loop[][] = [];

/**
 * The boundary of where `values` exceed `level`, by marching cubes: closed, manifold and wound outwards.
 * Beyond the grid is outside, so a shape that reaches the grid's edge is capped half a sample further on.
 */
export function isosurface(name: string, { values, size, toWorld = IDENTITY }: ScalarGrid, level: number): Surface {
  const [nx, ny, nz] = size;
  const row = nx + 2;
  const slab = (nx + 2) * (ny + 2);
  // Two padded slabs of samples take turns, each with the vertex on the x, y and z edge from every sample.
  const samples = new Float64Array(2 * slab).fill(Number.NaN);
  const vertexOnEdge = new Int32Array(6 * slab).fill(-1);
  const positions: number[] = [];
  const triangles: number[] = [];
  const mirrors = isMirrored(toWorld);

  const vertexAt = (x: number, y: number, z: number, edge: number): number => {
    const [a, b] = [CORNERS[EDGES[edge][0]], CORNERS[EDGES[edge][1]]];
    const axis = a[0] !== b[0] ? 0 : a[1] !== b[1] ? 1 : 2;
    const low = a[axis] < b[axis] ? a : b;
    const from = ((z + low[2]) & 1) * slab + (y + low[1]) * row + x + low[0];
    if (vertexOnEdge[3 * from + axis] < 0) {
      const to = axis === 0 ? from + 1 : axis === 1 ? from + row : (from + slab) % (2 * slab);
      const share = (level - samples[from]) / (samples[to] - samples[from]);
      const vertex = positions.push(x + low[0] - 1, y + low[1] - 1, z + low[2] - 1) / 3 - 1;
      positions[3 * vertex + axis] += Number.isNaN(share) ? 0.5 : Math.min(1 - CLEARANCE, Math.max(CLEARANCE, share));
      vertexOnEdge[3 * from + axis] = vertex;
    }
    return vertexOnEdge[3 * from + axis];
  };

  const addLoop = (ring: number[], needsCentre: boolean): void => {
    if (mirrors) ring.reverse();
    if (needsCentre) {
      const mean = (axis: number): number => ring.reduce((sum, v) => sum + positions[3 * v + axis], 0) / ring.length;
      ring.push(ring[0]);
      ring.unshift(positions.push(mean(0), mean(1), mean(2)) / 3 - 1);
    }
    for (let k = 1; k + 1 < ring.length; k++) triangles.push(ring[0], ring[k], ring[k + 1]);
  };

  for (let z = 0; z <= nz; z++) {
    const below = (z & 1) * slab;
    const above = ((z + 1) & 1) * slab;
    vertexOnEdge.fill(-1, 3 * above, 3 * (above + slab));
    for (let y = 0; y < ny; y++) {
      const to = above + (y + 1) * row + 1;
      const from = (z * ny + y) * nx;
      for (let x = 0; x < nx; x++) samples[to + x] = z < nz ? values[from + x] : Number.NaN;
    }
    const squareBits = (at: number): number =>
      (samples[at] > level ? 1 : 0) |
      (samples[at + 1] > level ? 2 : 0) |
      (samples[at + row + 1] > level ? 4 : 0) |
      (samples[at + row] > level ? 8 : 0);
    for (let y = 0; y <= ny; y++) {
      for (let x = 0; x <= nx; x++) {
        const bits = squareBits(below + y * row + x) | (squareBits(above + y * row + x) << 4);
        if (bits === 0 || bits === 255) continue;
        loopsByCase[bits] ??= traceLoops(bits);
        for (const { edges, needsCentre } of loopsByCase[bits]) {
          const ring = edges.map((edge) => vertexAt(x, y, z, edge));
          addLoop(ring, needsCentre);
        }
      }
    }
  }
  return {
    name,
    positions: transformPoints(toWorld, Float64Array.from(positions)),
    triangles: Uint32Array.from(triangles),
  };
}
