// Short cuts for the two commonest curved types. In a hex8 and in a tet10, each column of the Jacobian is everywhere a
// weighted mean of four vectors: the parallel edges of the one, and the values at the corners of the other.

import { Bytes, Floats, Written } from "../arrays";
import { CellType } from "./cells";

/** Column c's k-th vector starts at 9k + 3c. */
const TANGENTS: usize = memory.data(36 * 8, 16);

/** The two ends of each vector. */
const HEX_EDGES: Bytes = [0, 1, 0, 3, 0, 4, 3, 2, 1, 2, 1, 5, 4, 5, 4, 7, 2, 6, 7, 6, 5, 6, 3, 7];
/** Per corner i and corner j of a tet10: the node between them, which is i itself if they are one. */
const TET_MIDS: Bytes = [0, 4, 6, 7, 4, 1, 5, 8, 6, 5, 2, 9, 7, 8, 9, 3];
/** Per node of a tet10: the corners that it lies between. */
const TET_ENDS: Bytes = [0, 0, 1, 1, 2, 2, 3, 3, 0, 1, 1, 2, 2, 0, 0, 3, 1, 3, 2, 3];

export function isTet10(type: CellType): bool {
  return type.nodeCount === 10;
}

function loadHexTangents(x: Floats): void {
  const t = changetype<Floats>(TANGENTS);
  for (let edge = 0; edge < 12; edge++) {
    const from = 3 * i32(HEX_EDGES[2 * edge]);
    const to = 3 * i32(HEX_EDGES[2 * edge + 1]);
    t[3 * edge] = x[to] - x[from];
    t[3 * edge + 1] = x[to + 1] - x[from + 1];
    t[3 * edge + 2] = x[to + 2] - x[from + 2];
  }
}

/** At corner i, the slope along barycentric coordinate j is 4 × the node between i and j, less node j. */
function loadTetTangents(x: Floats): void {
  const t = changetype<Floats>(TANGENTS);
  for (let corner = 0, at = 0; corner < 4; corner++) {
    const first = 3 * i32(TET_MIDS[4 * corner]);
    for (let j = 1; j < 4; j++, at += 3) {
      const mid = 3 * i32(TET_MIDS[4 * corner + j]);
      t[at] = 4 * (x[mid] - x[first]) - (x[3 * j] - x[0]);
      t[at + 1] = 4 * (x[mid + 1] - x[first + 1]) - (x[3 * j + 1] - x[1]);
      t[at + 2] = 4 * (x[mid + 2] - x[first + 2]) - (x[3 * j + 2] - x[2]);
    }
  }
}

/** det J at a tet10's ten nodes. At a mid-side node, J is the mean of those at the edge's ends. */
export function tet10Determinants(x: Floats, out: Written<Floats>): void {
  const t = changetype<Floats>(TANGENTS);
  loadTetTangents(x);
  for (let node = 0; node < 10; node++) {
    const a = 9 * i32(TET_ENDS[2 * node]);
    const b = 9 * i32(TET_ENDS[2 * node + 1]);
    const vx = t[a + 3] + t[b + 3];
    const vy = t[a + 4] + t[b + 4];
    const vz = t[a + 5] + t[b + 5];
    const wx = t[a + 6] + t[b + 6];
    const wy = t[a + 7] + t[b + 7];
    const wz = t[a + 8] + t[b + 8];
    out[node] =
      ((t[a] + t[b]) * (vy * wz - vz * wy) +
        (t[a + 1] + t[b + 1]) * (vz * wx - vx * wz) +
        (t[a + 2] + t[b + 2]) * (vx * wy - vy * wx)) /
      8;
  }
}

/**
 * True only if det J > 0 throughout; false says nothing. In the basis of the mean Jacobian, every vector must outweigh
 * along its own axis what it has along the other two. Then so does every mean of them, and J is diagonally dominant.
 */
export function isPlainlyValid(type: CellType, x: Floats): bool {
  if (type.nodeCount === 8) loadHexTangents(x);
  else if (isTet10(type)) loadTetTangents(x);
  else return false;
  const t = changetype<Floats>(TANGENTS);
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
  for (let at = 0, column = 0; at < 36; at += 3, column = column === 2 ? 0 : column + 1) {
    const a = t[at] * ax + t[at + 1] * ay + t[at + 2] * az;
    const b = t[at] * bx + t[at + 1] * by + t[at + 2] * bz;
    const c = t[at] * cx + t[at + 1] * cy + t[at + 2] * cz;
    const own = column === 0 ? a : column === 1 ? b : c;
    if (!(1.99 * own > abs(a) + abs(b) + abs(c))) return false;
  }
  return true;
}
