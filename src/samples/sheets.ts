// Irregular bones are drawn as their middle surfaces and lines, with a thickness at each point.
import { boundingBox } from "../geometry/points.ts";
import { TriangleTree } from "../geometry/triangleTree.ts";
import { type Field, rod } from "./implicit.ts";

/** x, y, z and half the thickness there. */
export type Bead = number[];

/** Straight pieces to each span of a curve. */
const PIECES = 4;
/** In millimetres, and wider than any fillet: further off than this, the distance to a part's box will do. */
const FILLET_REACH = 9;

/** A Catmull-Rom curve through the beads. */
function curveThrough(beads: Bead[]): Bead[] {
  const last = beads.length - 1;
  return Array.from({ length: PIECES * last + 1 }, (_, step) => {
    const span = Math.min(last - 1, Math.floor(step / PIECES));
    const t = step / PIECES - span;
    return beads[span].map((from, k) => {
      const to = beads[span + 1][k];
      const leaving = span > 0 ? (to - beads[span - 1][k]) / 2 : to - from;
      const arriving = span + 1 < last ? (beads[span + 2][k] - from) / 2 : to - from;
      return from + (to - from) * t * t * (3 - 2 * t) + t * (1 - t) * (leaving * (1 - t) - arriving * t);
    });
  });
}

const centresOf = (beads: Bead[]): Float64Array => Float64Array.from(beads.flatMap((bead) => bead.slice(0, 3)));

/** Spares the cost of `field` far from its beads. */
function nearBeads(beads: Bead[], field: Field): Field {
  const { min, max } = boundingBox(centresOf(beads));
  const thickest = Math.max(...beads.map((bead) => bead[3]));
  return (x: number, y: number, z: number): number => {
    const u = Math.max(min[0] - x, 0, x - max[0]);
    const v = Math.max(min[1] - y, 0, y - max[1]);
    const w = Math.max(min[2] - z, 0, z - max[2]);
    const least = Math.sqrt(u * u + v * v + w * w) - thickest;
    return least > FILLET_REACH ? least : field(x, y, z);
  };
}

/** A bent rod through the beads. */
export function tube(...beads: Bead[]): Field {
  const curve = curveThrough(beads);
  const rods = curve.slice(1).map(([x, y, z, radius], i) => {
    const from = curve[i];
    return rod([from[0], from[1], from[2]], [x, y, z], from[3], radius);
  });
  return nearBeads(curve, (x, y, z) => {
    let least = Infinity;
    for (const piece of rods) least = Math.min(least, piece(x, y, z));
    return least;
  });
}

function plateThrough(rows: Bead[][]): Field {
  const curves = rows.map(curveThrough);
  const columns = curves[0].map((_, k) => curveThrough(curves.map((curve) => curve[k])));
  const height = columns[0].length;
  const beads = columns.flat();
  const triangles = Uint32Array.from(
    beads.flatMap((_, at) =>
      at < height || at % height === 0 ? [] : [at, at - 1, at - height, at - 1, at - height - 1, at - height],
    ),
  );
  const radii = Float64Array.from(triangles, (vertex) => beads[vertex][3]);
  const tree = new TriangleTree(centresOf(beads), triangles);
  const point = new Float64Array(3);
  const { found } = tree;
  return nearBeads(beads, (x, y, z) => {
    point[0] = x;
    point[1] = y;
    point[2] = z;
    const at = 3 * tree.closest(point, 0);
    const radius = (1 - found[3] - found[4]) * radii[at] + found[3] * radii[at + 1] + found[4] * radii[at + 2];
    return Math.sqrt(found[5]) - radius;
  });
}

/** A curved plate with round edges, through rows of equally many beads. It is made when first used, and not at every start. */
export function sheet(...rows: Bead[][]): Field {
  let plate: Field | undefined;
  return (x, y, z) => {
    plate ??= plateThrough(rows);
    return plate(x, y, z);
  };
}

/** Beads from text, as in "0 0 0 2, 10 0 0 3", so that a row of a drawing takes one line. */
export const beads = (text: string): Bead[] => text.split(",").map((bead) => bead.trim().split(/ +/).map(Number));
