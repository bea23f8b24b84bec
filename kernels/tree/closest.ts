import { Floats, Ints, Written } from "../arrays";
import {
  CHILD,
  HIGH_X,
  HIGH_Y,
  HIGH_Z,
  isLeaf,
  LOW_X,
  LOW_Y,
  LOW_Z,
  leafEnd,
  leafStart,
  nodeOf,
  PARENT,
  STACK,
  Tree,
} from "./tree";

/** Covers the rounding of a squared distance to a box. */
const SLACK: f64 = 1.00001;

/** Closest point on each triangle by its Voronoi regions; `u` and `v` weigh the edges from the first vertex. */
function searchLeaf(tree: Tree, leaf: u32, x: f64, y: f64, z: f64): void {
  const positions = tree.positions;
  const triangles = tree.triangles;
  const found = tree.found;
  for (let i = leafStart(leaf), end = leafEnd(leaf); i < end; i++) {
    const triangle = tree.order[i];
    const a = 3 * triangles[3 * triangle];
    const b = 3 * triangles[3 * triangle + 1];
    const c = 3 * triangles[3 * triangle + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const px = x - positions[a];
    const py = y - positions[a + 1];
    const pz = z - positions[a + 2];
    const uu = ux * ux + uy * uy + uz * uz;
    const uv = ux * vx + uy * vy + uz * vz;
    const vv = vx * vx + vy * vy + vz * vz;
    const up = ux * px + uy * py + uz * pz;
    const vp = vx * px + vy * py + vz * pz;
    const area = uu * vv - uv * uv;
    let u = vv * up - uv * vp;
    let v = uu * vp - uv * up;
    if (u >= 0 && v >= 0 && u + v <= area && area > 1e-12 * uu * vv) {
      u /= area;
      v /= area;
    } else {
      // The nearest of the three edges, each scored by its squared distance less |p|².
      const ww = uu - 2 * uv + vv;
      const wp = vp - up + uu - uv;
      const alongUV = clamped(f64x2.div(f64x2(up, vp), f64x2(uu, vv)));
      const s = f64x2.extract_lane(alongUV, 0);
      const t = f64x2.extract_lane(alongUV, 1);
      const r = f64x2.extract_lane(clamped(f64x2.splat(wp / ww)), 0);
      const onU = s * (s * uu - 2 * up);
      const onV = t * (t * vv - 2 * vp);
      const onW = r * (r * ww - 2 * wp) + uu - 2 * up;
      const far = onW < onU && onW < onV;
      u = far ? 1 - r : onU <= onV ? s : 0;
      v = far ? r : onU <= onV ? 0 : t;
    }
    const dx = u * ux + v * vx - px;
    const dy = u * uy + v * vy - py;
    const dz = u * uz + v * vz - pz;
    const squared = dx * dx + dy * dy + dz * dz;
    if (!(squared < found[5])) continue;
    found[0] = x + dx;
    found[1] = y + dy;
    found[2] = z + dz;
    found[3] = u;
    found[4] = v;
    found[5] = squared;
    tree.foundTriangle = triangle;
  }
}

/** To between 0 and 1, without a branch to mispredict. An edge of no length gives 0 / 0, which becomes 0. */
function clamped(shares: v128): v128 {
  return f64x2.pmin(f64x2.splat(1), f64x2.pmax(f64x2.splat(0), shares));
}

/** The squared distances along one axis from `at` to four boxes. */
function squaredGaps(low: usize, high: usize, at: v128): v128 {
  const gaps = f32x4.pmax(f32x4.splat(0), f32x4.pmax(f32x4.sub(v128.load(low), at), f32x4.sub(at, v128.load(high))));
  return f32x4.mul(gaps, gaps);
}

const LANE_GAPS: usize = memory.data(16, 16);

/**
 * The triangle closest to a point; the rest is in `found`. The search climbs from the leaf of `hint`, or of the last
 * answer if that is −1, so it begins with a tight bound. Any hint gives the same distance.
 */
export function closest(tree: Tree, x: f64, y: f64, z: f64, hint: i32): i32 {
  const atX = f32x4.splat(f32((x - tree.originX) * tree.scale));
  const atY = f32x4.splat(f32((y - tree.originY) * tree.scale));
  const atZ = f32x4.splat(f32((z - tree.originZ) * tree.scale));
  const toBound = SLACK * tree.scale * tree.scale;
  let climbed = usize(tree.slotOf[hint < 0 ? tree.foundTriangle : hint]);
  tree.found[5] = Infinity;
  searchLeaf(tree, load<u32>(climbed + CHILD), x, y, z);
  let bound = f32(tree.found[5] * toBound);
  // The stack holds a child and its squared distance, the nearest of a node's on top.
  let top = STACK;
  while (top > STACK || climbed) {
    let node: usize;
    let lanes = 15;
    if (top > STACK) {
      top -= 8;
      if (!(load<f32>(top + 4) < bound)) continue;
      node = load<u32>(top);
      if (isLeaf(u32(node))) {
        searchLeaf(tree, u32(node), x, y, z);
        bound = f32(tree.found[5] * toBound);
        continue;
      }
    } else {
      node = nodeOf(climbed);
      lanes ^= 1 << (i32(climbed - node) >> 2);
      climbed = load<u32>(node + PARENT);
    }
    const gaps = f32x4.add(
      f32x4.add(squaredGaps(node + LOW_X, node + HIGH_X, atX), squaredGaps(node + LOW_Y, node + HIGH_Y, atY)),
      squaredGaps(node + LOW_Z, node + HIGH_Z, atZ),
    );
    v128.store(LANE_GAPS, gaps);
    const first = top;
    for (lanes &= i32x4.bitmask(f32x4.lt(gaps, f32x4.splat(bound))); lanes; lanes &= lanes - 1) {
      const lane = usize(ctz(lanes)) << 2;
      const gap = load<f32>(LANE_GAPS + lane);
      let at = top;
      for (; at > first && load<f32>(at - 4) < gap; at -= 8) store<u64>(at, load<u64>(at - 8));
      store<u32>(at, load<u32>(node + CHILD + lane));
      store<f32>(at + 4, gap);
      top += 8;
    }
  }
  return tree.foundTriangle;
}

/** `hints` has one for each point, or is empty. */
export function distancesTo(tree: Tree, points: Floats, hints: Ints, distances: Written<Floats>): void {
  for (let i = 0; i < distances.length; i++) {
    closest(tree, points[3 * i], points[3 * i + 1], points[3 * i + 2], hints.length ? hints[i] : -1);
    distances[i] = sqrt(tree.found[5]);
  }
}
