// Short cuts for the two commonest curved types. In a hex8 and in a tet10, each column of the Jacobian is everywhere a
// weighted mean of four vectors: the parallel edges of the one, and the values at the corners of the other.

import { ELEMENT, type ElementType } from "../mesh/elementTypes.ts";

/** Column c's k-th vector starts at 9k + 3c. */
const tangents = new Float64Array(36);

/** Offsets of each vector's two ends among an element's coordinates. */
const HEX_EDGES = Uint8Array.from(
  "01 03 04 32 12 15 45 47 26 76 56 37".replaceAll(" ", ""),
  (node) => 3 * Number(node),
);
/** Per corner i and node j of a tet10: the offset of the node between them, which is i's own if they are one. */
const TET_MIDS = Uint8Array.from("0467 4158 6529 7893".replaceAll(" ", ""), (node) => 3 * Number(node));
const TET_EDGES = Uint8Array.from(ELEMENT.tet10.edges.flat(), (corner) => 9 * corner);

function loadHexTangents(x: Float64Array): void {
  for (let edge = 0; edge < 12; edge++) {
    const from = HEX_EDGES[2 * edge];
    const to = HEX_EDGES[2 * edge + 1];
    tangents[3 * edge] = x[to] - x[from];
    tangents[3 * edge + 1] = x[to + 1] - x[from + 1];
    tangents[3 * edge + 2] = x[to + 2] - x[from + 2];
  }
}

/** At corner i, the slope along barycentric coordinate j is 4 × the node between i and j, less node j. */
function loadTetTangents(x: Float64Array): void {
  for (let corner = 0, at = 0; corner < 4; corner++) {
    const first = TET_MIDS[4 * corner];
    for (let j = 1; j < 4; j++, at += 3) {
      const mid = TET_MIDS[4 * corner + j];
      tangents[at] = 4 * (x[mid] - x[first]) - (x[3 * j] - x[0]);
      tangents[at + 1] = 4 * (x[mid + 1] - x[first + 1]) - (x[3 * j + 1] - x[1]);
      tangents[at + 2] = 4 * (x[mid + 2] - x[first + 2]) - (x[3 * j + 2] - x[2]);
    }
  }
}

/** The determinant of the mean of the Jacobians that start at `a` and at `b`. */
function determinantBetween(a: number, b: number): number {
  const t = tangents;
  const vx = t[a + 3] + t[b + 3];
  const vy = t[a + 4] + t[b + 4];
  const vz = t[a + 5] + t[b + 5];
  const wx = t[a + 6] + t[b + 6];
  const wy = t[a + 7] + t[b + 7];
  const wz = t[a + 8] + t[b + 8];
  return (
    ((t[a] + t[b]) * (vy * wz - vz * wy) +
      (t[a + 1] + t[b + 1]) * (vz * wx - vx * wz) +
      (t[a + 2] + t[b + 2]) * (vx * wy - vy * wx)) /
    8
  );
}

/** det J at a tet10's ten nodes. */
export function tet10Determinants(x: Float64Array, out: Float64Array): void {
  loadTetTangents(x);
  for (let corner = 0; corner < 4; corner++) out[corner] = determinantBetween(9 * corner, 9 * corner);
  for (let edge = 0; edge < 6; edge++) out[4 + edge] = determinantBetween(TET_EDGES[2 * edge], TET_EDGES[2 * edge + 1]);
}

/**
 * True only if det J > 0 throughout; false says nothing. In the basis of the mean Jacobian, every vector must outweigh
 * along its own axis what it has along the other two. Then so does every mean of them, and J is diagonally dominant.
 */
export function isPlainlyValid(type: ElementType, x: Float64Array): boolean {
  if (type === ELEMENT.hex8) loadHexTangents(x);
  else if (type === ELEMENT.tet10) loadTetTangents(x);
  else return false;
  const t = tangents;
  const ux = t[0] + t[9] + t[18] + t[27];
  const uy = t[1] + t[10] + t[19] + t[28];
  const uz = t[2] + t[11] + t[20] + t[29];
  const vx = t[3] + t[12] + t[21] + t[30];
  const vy = t[4] + t[13] + t[22] + t[31];
  const vz = t[5] + t[14] + t[23] + t[32];
  const wx = t[6] + t[15] + t[24] + t[33];
  const wy = t[7] + t[16] + t[25] + t[34];
  const wz = t[8] + t[17] + t[26] + t[35];
  const ax = vy * wz - vz * wy;
  const ay = vz * wx - vx * wz;
  const az = vx * wy - vy * wx;
  const bx = wy * uz - wz * uy;
  const by = wz * ux - wx * uz;
  const bz = wx * uy - wy * ux;
  const cx = uy * vz - uz * vy;
  const cy = uz * vx - ux * vz;
  const cz = ux * vy - uy * vx;
  if (!(ux * ax + uy * ay + uz * az > 0)) return false;
  for (let at = 0; at < 36; at += 3) {
    const a = t[at] * ax + t[at + 1] * ay + t[at + 2] * az;
    const b = t[at] * bx + t[at + 1] * by + t[at + 2] * bz;
    const c = t[at] * cx + t[at + 1] * cy + t[at + 2] * cz;
    const own = at % 9 === 0 ? a : at % 9 === 3 ? b : c;
    if (!(1.99 * own > Math.abs(a) + Math.abs(b) + Math.abs(c))) return false;
  }
  return true;
}
