import { Floats } from "../arrays";
import { CHILD, HIGH_X, isLeaf, LOW_X, leafEnd, leafStart, STACK, Tree } from "./tree";

/** The origin and the direction. */
const ray: Floats = [0, 0, 0, 0, 0, 0];
let top: usize = STACK;
/** What is left of the leaf in hand. */
let place = 0;
let end = 0;

/** Whether the ray passes through a triangle, from either side (Möller and Trumbore 1997). */
function meets(tree: Tree, triangle: i32): bool {
  const positions = tree.positions;
  const a = 3 * tree.triangles[3 * triangle];
  const b = 3 * tree.triangles[3 * triangle + 1];
  const c = 3 * tree.triangles[3 * triangle + 2];
  const ux = positions[b] - positions[a];
  const uy = positions[b + 1] - positions[a + 1];
  const uz = positions[b + 2] - positions[a + 2];
  const vx = positions[c] - positions[a];
  const vy = positions[c + 1] - positions[a + 1];
  const vz = positions[c + 2] - positions[a + 2];
  const px = ray[4] * vz - ray[5] * vy;
  const py = ray[5] * vx - ray[3] * vz;
  const pz = ray[3] * vy - ray[4] * vx;
  const over = 1 / (ux * px + uy * py + uz * pz);
  const tx = ray[0] - positions[a];
  const ty = ray[1] - positions[a + 1];
  const tz = ray[2] - positions[a + 2];
  const s = (tx * px + ty * py + tz * pz) * over;
  if (!(s >= 0 && s <= 1)) return false;
  const qx = ty * uz - tz * uy;
  const qy = tz * ux - tx * uz;
  const qz = tx * uy - ty * ux;
  const t = (ray[3] * qx + ray[4] * qy + ray[5] * qz) * over;
  return t >= 0 && s + t <= 1 && (vx * qx + vy * qy + vz * qz) * over > 0;
}

function entersBox(tree: Tree, slot: usize): bool {
  let enter: f64 = 0;
  let leave: f64 = Infinity;
  for (let k = 0; k < 3; k++) {
    const origin = (ray[k] - (k === 0 ? tree.originX : k === 1 ? tree.originY : tree.originZ)) * tree.scale;
    const low = (f64(load<f32>(slot + LOW_X + 16 * k)) - origin) / ray[3 + k];
    const high = (f64(load<f32>(slot + HIGH_X + 16 * k)) - origin) / ray[3 + k];
    // A ray that runs in a box's face gives 0 / 0, which then changes nothing.
    if (min(low, high) > enter) enter = min(low, high);
    if (max(low, high) < leave) leave = max(low, high);
  }
  return enter <= leave;
}

/** Starts a walk for `nextHit`, which no other walk of the same heap may interrupt. */
export function castRay(tree: Tree, x: f64, y: f64, z: f64, alongX: f64, alongY: f64, alongZ: f64): void {
  ray[0] = x;
  ray[1] = y;
  ray[2] = z;
  ray[3] = alongX;
  ray[4] = alongY;
  ray[5] = alongZ;
  store<u32>(STACK, u32(tree.root));
  top = STACK + 4;
  place = end;
}

/** The next triangle that the ray meets, in no particular order; −1 when there are no more. */
export function nextHit(tree: Tree): i32 {
  while (place < end || top > STACK) {
    if (place < end) {
      const triangle = tree.order[place++];
      if (meets(tree, triangle)) return triangle;
      continue;
    }
    top -= 4;
    const child = load<u32>(top);
    if (isLeaf(child)) {
      place = leafStart(child);
      end = leafEnd(child);
      continue;
    }
    for (let slot = usize(child); slot < child + 16; slot += 4) {
      if (!load<u32>(slot + CHILD) || !entersBox(tree, slot)) continue;
      store<u32>(top, load<u32>(slot + CHILD));
      top += 4;
    }
  }
  return -1;
}
