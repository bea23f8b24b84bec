// The two first meshes of Fernandez et al., made from the data alone: rings of nodes along its longest axis.

import { InputError } from "../base/errors.ts";
import { invertAffine, principalFrame, transformPoints } from "../geometry/affine.ts";
import { solveDense } from "../geometry/dense.ts";
import { cosineAndSine, hypotenuse, power, squared } from "../geometry/portable.ts";
import { pointAt, type Vec3 } from "../geometry/vec3.ts";
import { evenPlaces } from "./basis.ts";
import type { Cell } from "./cellLinks.ts";
import { surfaceMeshOf } from "./faces.ts";
import { BICUBIC, hermiteFromCells, MOST_ELEMENTS, TRICUBIC } from "./fromCells.ts";
import type { HermiteMesh } from "./hermiteMesh.ts";

export const DESIGN_NAMES = ["cylinder", "sheet"] as const;
export const BASES = ["tricubic", "bicubic-linear", "bicubic"] as const;

export interface Design {
  name: (typeof DESIGN_NAMES)[number];
  /** Elements along the longest axis. By default from 8 to 16, by how slender the data is. */
  along?: number;
  /** Elements round each ring: 8 for a cylinder and 10 for a sheet by default. A sheet's are even. */
  around?: number;
  /** "bicubic" is the outside alone. */
  basis?: (typeof BASES)[number];
}

/** A section, as (y, z) in the data's frame. */
interface Ring {
  /** Clockwise, so that along, around and outwards are right-handed. */
  rim: number[][];
  core: number[][];
  /** Per node of the rim, the node of the core that its spoke starts at. */
  hub: number[];
}

const meanOf = (slab: Vec3[], value: (point: Vec3) => number): number =>
  slab.reduce((sum, point) => sum + value(point), 0) / slab.length;

/** The ellipse with the slab's second moments. Unlike nodes picked from the data, it can never fold an element. */
function cylinderRing(slab: Vec3[], around: number, least: number): Ring {
  const [y, z] = [1, 2].map((k) => meanOf(slab, (point) => point[k]));
  const yy = 2 * meanOf(slab, (point) => squared(point[1] - y)) + squared(least);
  const zz = 2 * meanOf(slab, (point) => squared(point[2] - z)) + squared(least);
  const yz = 2 * meanOf(slab, (point) => (point[1] - y) * (point[2] - z));
  // The symmetric root, (M + √det M) / √(tr M + 2 √det M), adds no twist from one ring to the next.
  const root = Math.sqrt(yy * zz - yz * yz);
  const over = Math.sqrt(yy + zz + 2 * root);
  const rim = Array.from({ length: around }, (_, i) => {
    const [cos, sin] = cosineAndSine((-2 * Math.PI * i) / around);
    return [y + ((yy + root) * cos + yz * sin) / over, z + (yz * cos + (zz + root) * sin) / over];
  });
  return { rim, core: [[y, z]], hub: rim.map(() => 0) };
}

/** A core along the slab's parabola, a layer of elements on either side, and two collapsed ones at each edge. */
function sheetRing(slab: Vec3[], around: number, least: number): Ring {
  const [low, high] = [Math.min, Math.max].map((pick) => slab.reduce((y, point) => pick(y, point[1]), slab[0][1]));
  const middle = (low + high) / 2;
  const half = (high - low) / 2 + least;
  const moment = (order: number, of: (point: Vec3) => number = () => 1): number =>
    meanOf(slab, (point) => of(point) * power((point[1] - middle) / half, order));
  const right = [0, 1, 2].map((order) => moment(order, (point) => point[2]));
  const normal = [0, 1, 2, 1, 2, 3, 2, 3, 4].map((order) => moment(order));
  const [a, b, c] = solveDense(normal, right, 3) ?? [right[0], 0, 0];
  const slopeAt = (t: number): number => (b + 2 * c * t) / half;
  const thickness =
    least +
    meanOf(slab, ([, y, z]) => {
      const t = (y - middle) / half;
      return Math.abs(z - a - t * (b + c * t)) / hypotenuse(1, slopeAt(t));
    });
  // Beyond half the radius of curvature, the spokes on the hollow side would come close to crossing.
  const rise = Math.min(thickness, squared(half) / (4 * Math.abs(c)));
  const offset = (t: number, side: number): number[] => {
    const out = (side * rise) / hypotenuse(1, slopeAt(t));
    return [middle + half * t - out * slopeAt(t), a + t * (b + c * t) + out];
  };
  const inset = Math.min(0.5, Math.max(rise / half, 2 / around));
  const places = evenPlaces(around / 2 - 1, inset - 1, 1 - inset);
  const indices = [...places.keys()];
  return {
    rim: [
      offset(-1, 0),
      ...places.map((t) => offset(t, 1)),
      offset(1, 0),
      ...places.map((t) => offset(t, -1)).reverse(),
    ],
    core: places.map((t) => offset(t, 0)),
    hub: [0, ...indices, places.length - 1, ...indices.toReversed()],
  };
}

/** Sections looked at, to see where the shape changes. */
const SURVEYED = 40;
/** A change of section counts as this many times its size in length, when rings are shared out. */
const CHANGE_WEIGHT = 4;
/** A slab holds at least this share of the points, so that sparse slices leave none empty. */
const SLAB_SHARE = 1 / 20;
/** No section is thinner than this share of the data's width. */
const THINNEST = 0.02;

/** `sorted` is by x. The slab is as thick as it must be, and never parts a slice. */
function slabAt(sorted: Vec3[], x: number, halfWidth: number): Vec3[] {
  const away = Float64Array.from(sorted, (point) => Math.abs(point[0] - x)).sort();
  const enough = away[Math.min(away.length - 1, Math.max(8, Math.floor(SLAB_SHARE * away.length)))];
  return sorted.filter((point) => Math.abs(point[0] - x) <= Math.max(halfWidth, enough + halfWidth / 4));
}

/** `count` + 1 places among `places`, closer together where the rings there differ more. */
function stationsOf(places: number[], rings: Ring[], count: number): number[] {
  const step = places[1] - places[0];
  let costs = rings.slice(1).map(({ rim }, i) => {
    const change = rim.reduce((sum, [y, z], k) => sum + hypotenuse(y - rings[i].rim[k][0], z - rings[i].rim[k][1]), 0);
    return hypotenuse(step, (CHANGE_WEIGHT * change) / rim.length);
  });
  // Neighbours share a slope, and so should be of like length.
  for (let pass = 0; pass < 4; pass++)
    costs = costs.map((cost, i, all) => ((all[i - 1] ?? cost) + cost + (all[i + 1] ?? cost)) / 3);
  const total = costs.reduce((sum, cost) => sum + cost);
  return evenPlaces(count + 1, 0, total).map((wanted) => {
    let i = 0;
    let left = wanted;
    while (i < costs.length - 1 && left > costs[i]) left -= costs[i++];
    return places[i] + (step * left) / costs[i];
  });
}

function checkCounts(name: string, along: number, around: number): void {
  const problem =
    !Number.isInteger(along) || along < 1
      ? "The number of elements along it must be a whole number from 1."
      : name === "sheet" && !(around % 2 === 0 && around >= 6)
        ? "The number of elements round a sheet must be an even number from 6."
        : !Number.isInteger(around) || around < 3
          ? "The number of elements round it must be a whole number from 3."
          : along * around > MOST_ELEMENTS && `It may have ${MOST_ELEMENTS} elements at most.`;
  if (problem) throw new InputError(`builtin:${name}`, problem, "Choose other counts.");
}

/** `points` has 3 per point of `file`: slices, a cloud, or samples of a surface. */
export function designMesh(design: Design, points: Float64Array, file: string): HermiteMesh {
  const { toFrame, spread } = principalFrame(points);
  if (!(spread[2] > 1e-6 * spread[0]))
    throw new InputError(file, "Its points lie in one plane, so they enclose nothing.", "Give at least two slices.");
  const { name, basis = "tricubic", around = name === "sheet" ? 10 : 8 } = design;
  const along = design.along ?? Math.max(8, Math.min(16, Math.round((3 * spread[0]) / spread[1])));
  checkCounts(name, along, around);
  const placed = transformPoints(toFrame, points);
  const sorted = Array.from({ length: points.length / 3 }, (_, i) => pointAt(placed, i)).sort((a, b) => a[0] - b[0]);
  // The end rings stand a little inside the tips, where the body has a width.
  const tip = Math.floor(sorted.length / 100);
  const places = evenPlaces(SURVEYED + 1, sorted[tip][0], sorted[sorted.length - 1 - tip][0]);
  const ringAt = (x: number): Ring =>
    (name === "sheet" ? sheetRing : cylinderRing)(
      slabAt(sorted, x, places[1] - places[0]),
      around,
      THINNEST * spread[1],
    );
  const stations = stationsOf(places, places.map(ringAt), along);
  const rings = stations.map(ringAt);
  const positions = rings.flatMap(({ rim, core }, i) => [...rim, ...core].flatMap(([y, z]) => [stations[i], y, z]));
  const { hub, core } = rings[0];
  const cells: Cell[] = Array.from({ length: along * around }, (_, e) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => {
      const spoke = (e + ((corner >> 1) & 1)) % around;
      return (
        (Math.floor(e / around) + (corner & 1)) * (around + core.length) + (corner & 4 ? spoke : around + hub[spoke])
      );
    }),
  );
  const inWorld = transformPoints(invertAffine(toFrame), Float64Array.from(positions));
  const mesh = hermiteFromCells(name, inWorld, cells, basis === "bicubic-linear" ? BICUBIC : TRICUBIC);
  return basis === "bicubic" ? surfaceMeshOf(mesh) : mesh;
}
