import { mortonCodes, sortedOrder } from "./morton.ts";
import { rayMeets } from "./triangles.ts";
import type { Vec3 } from "./vec3.ts";

const LEAF_SIZE = 4;
/** 30 Morton bits, then halving of equal codes: no path is longer. */
const DEEPEST = 64;

/** Each point as a triangle of no size, so that a tree can hold a cloud. */
export function pointTriangles(count: number): Uint32Array {
  return new Uint32Array(3 * count).map((_, i) => i / 3);
}

/**
 * A flat box tree over triangles, for closest points. It keeps `positions` by reference: move them and `refit`.
 * A search that starts from the last answer climbs from that leaf, and so tests about half the boxes.
 */
export class TriangleTree {
  readonly positions: Float64Array;
  readonly triangles: Uint32Array;
  /** The last answer: the point's x, y and z, its weights on the second and third vertex, its squared distance. */
  readonly found: Float64Array = new Float64Array(6);
  private foundTriangle: number = 0;
  /** Triangles, leaf by leaf: neighbours in space mostly follow each other. */
  readonly order: Int32Array;
  private readonly leafOf: Int32Array;
  /** Per node: a leaf's first place in `order`, or a branch's first child. Node 1 is the root; siblings are n and n ^ 1. */
  private readonly first: Int32Array;
  /** Per node: how many triangles a leaf has, 0 for a branch. */
  private readonly count: Int32Array;
  private readonly parent: Int32Array;
  /** 6 per node: the low corner, then the high. */
  private readonly boxes: Float64Array;
  private readonly stack: Int32Array = new Int32Array(2 * DEEPEST);

  /** Needs at least one triangle. */
  constructor(positions: Float64Array, triangles: Uint32Array) {
    this.positions = positions;
    this.triangles = triangles;
    const codes = mortonCodes(positions, triangles);
    this.order = sortedOrder(codes);
    this.leafOf = new Int32Array(codes.length);
    this.first = new Int32Array(2 * codes.length + 2);
    this.count = new Int32Array(this.first.length);
    this.parent = new Int32Array(this.first.length);
    this.boxes = new Float64Array(6 * this.split(codes));
    this.refit();
  }

  /** Cuts each run of sorted codes where its highest differing bit turns. Returns the number of nodes. */
  private split(codes: Int32Array): number {
    const { order, first, count, parent, leafOf, stack } = this;
    let nodes = 2;
    let top = 0;
    count[1] = codes.length;
    stack[top++] = 1;
    while (top > 0) {
      const node = stack[--top];
      const begin = first[node];
      const end = begin + count[node];
      if (end - begin <= LEAF_SIZE) {
        for (let i = begin; i < end; i++) leafOf[order[i]] = node;
        continue;
      }
      const differing = codes[order[begin]] ^ codes[order[end - 1]];
      let cut = (begin + end) >> 1;
      if (differing) {
        const bit = 1 << (31 - Math.clz32(differing));
        cut = end - 1;
        for (let low = begin; low + 1 < cut; ) {
          const middle = (low + cut) >> 1;
          if (codes[order[middle]] & bit) cut = middle;
          else low = middle;
        }
      }
      first[nodes] = begin;
      count[nodes] = cut - begin;
      first[nodes + 1] = cut;
      count[nodes + 1] = end - cut;
      parent[nodes] = parent[nodes + 1] = node;
      first[node] = nodes;
      count[node] = 0;
      stack[top++] = nodes + 1;
      stack[top++] = nodes;
      nodes += 2;
    }
    return nodes;
  }

  refit(): void {
    const { boxes, first, count } = this;
    for (let node = boxes.length / 6 - 1; node > 0; node--) {
      if (count[node]) {
        this.fitLeaf(node);
        continue;
      }
      for (let at = 6 * node, child = 6 * first[node], k = 0; k < 3; k++, at++, child++) {
        boxes[at] = Math.min(boxes[child], boxes[child + 6]);
        boxes[at + 3] = Math.max(boxes[child + 3], boxes[child + 9]);
      }
    }
  }

  private fitLeaf(node: number): void {
    const { boxes, order, positions, triangles } = this;
    let lx = Infinity;
    let ly = Infinity;
    let lz = Infinity;
    let hx = -Infinity;
    let hy = -Infinity;
    let hz = -Infinity;
    for (let i = this.first[node], end = i + this.count[node]; i < end; i++) {
      for (let k = 3 * order[i], last = k + 3; k < last; k++) {
        const at = 3 * triangles[k];
        const x = positions[at];
        const y = positions[at + 1];
        const z = positions[at + 2];
        if (x < lx) lx = x;
        if (x > hx) hx = x;
        if (y < ly) ly = y;
        if (y > hy) hy = y;
        if (z < lz) lz = z;
        if (z > hz) hz = z;
      }
    }
    boxes[6 * node] = lx;
    boxes[6 * node + 1] = ly;
    boxes[6 * node + 2] = lz;
    boxes[6 * node + 3] = hx;
    boxes[6 * node + 4] = hy;
    boxes[6 * node + 5] = hz;
  }

  /** The triangle closest to point `index` of `points`; the rest is in `found`. Any `hint` gives the same distance. */
  closest(points: Float64Array, index: number, hint: number = this.foundTriangle): number {
    const { boxes, first, count, parent, stack, found } = this;
    const x = points[3 * index];
    const y = points[3 * index + 1];
    const z = points[3 * index + 2];
    found[5] = Infinity;
    this.searchLeaf(this.leafOf[hint], points, 3 * index);
    for (let climbed = this.leafOf[hint]; climbed > 1; climbed = parent[climbed]) {
      let top = 0;
      stack[top++] = climbed ^ 1;
      while (top > 0) {
        const node = stack[--top];
        const at = 6 * node;
        // a + |a| is twice a's positive part, without a branch to mispredict.
        const lx = boxes[at] - x;
        const ly = boxes[at + 1] - y;
        const lz = boxes[at + 2] - z;
        const hx = x - boxes[at + 3];
        const hy = y - boxes[at + 4];
        const hz = z - boxes[at + 5];
        const dx = lx + Math.abs(lx) + (hx + Math.abs(hx));
        const dy = ly + Math.abs(ly) + (hy + Math.abs(hy));
        const dz = lz + Math.abs(lz) + (hz + Math.abs(hz));
        if (dx * dx + dy * dy + dz * dz >= 4 * found[5]) continue;
        if (count[node]) {
          this.searchLeaf(node, points, 3 * index);
          continue;
        }
        // The child on the point's side of the cut goes first, as it tends to rule the other out.
        const a = 6 * first[node];
        const towardsSecond =
          (boxes[a + 6] + boxes[a + 9] - boxes[a] - boxes[a + 3]) * (hx - lx) +
          (boxes[a + 7] + boxes[a + 10] - boxes[a + 1] - boxes[a + 4]) * (hy - ly) +
          (boxes[a + 8] + boxes[a + 11] - boxes[a + 2] - boxes[a + 5]) * (hz - lz);
        const near = first[node] + Number(towardsSecond > 0);
        stack[top++] = near ^ 1;
        stack[top++] = near;
      }
    }
    return this.foundTriangle;
  }

  /** Closest point on each triangle by its Voronoi regions; `u` and `v` weigh the edges from the first vertex. */
  private searchLeaf(node: number, points: Float64Array, at: number): void {
    const { positions, triangles, order, found } = this;
    for (let i = this.first[node], end = i + this.count[node]; i < end; i++) {
      const a = 3 * triangles[3 * order[i]];
      const b = 3 * triangles[3 * order[i] + 1];
      const c = 3 * triangles[3 * order[i] + 2];
      const ux = positions[b] - positions[a];
      const uy = positions[b + 1] - positions[a + 1];
      const uz = positions[b + 2] - positions[a + 2];
      const vx = positions[c] - positions[a];
      const vy = positions[c + 1] - positions[a + 1];
      const vz = positions[c + 2] - positions[a + 2];
      const px = points[at] - positions[a];
      const py = points[at + 1] - positions[a + 1];
      const pz = points[at + 2] - positions[a + 2];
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
        const s = up <= 0 ? 0 : up >= uu ? 1 : up / uu;
        const t = vp <= 0 ? 0 : vp >= vv ? 1 : vp / vv;
        const r = wp <= 0 ? 0 : wp >= ww ? 1 : wp / ww;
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
      found[0] = points[at] + dx;
      found[1] = points[at + 1] + dy;
      found[2] = points[at + 2] + dz;
      found[3] = u;
      found[4] = v;
      found[5] = squared;
      this.foundTriangle = order[i];
    }
  }

  /** Distance from each of `points`. Fastest when neighbours follow each other, or with a triangle to start from for each. */
  distances(points: Float64Array, hints?: Int32Array): Float64Array {
    const result = new Float64Array(points.length / 3);
    for (let i = 0; i < result.length; i++) {
      this.closest(points, i, hints ? hints[i] : this.foundTriangle);
      result[i] = Math.sqrt(this.found[5]);
    }
    return result;
  }

  /** Whether the ray from `origin` along `direction` meets a triangle. With `counts`, only one for which that is true. */
  isHitBy(origin: Vec3, direction: Vec3, counts?: (triangle: number) => boolean): boolean {
    const { boxes, first, count, order, stack } = this;
    let top = 0;
    stack[top++] = 1;
    while (top > 0) {
      const node = stack[--top];
      let enter = 0;
      let leave = Infinity;
      for (let k = 0; k < 3; k++) {
        const low = (boxes[6 * node + k] - origin[k]) / direction[k];
        const high = (boxes[6 * node + 3 + k] - origin[k]) / direction[k];
        // A ray that runs in a box's face gives 0 / 0, which then changes nothing.
        const near = Math.min(low, high);
        const far = Math.max(low, high);
        if (near > enter) enter = near;
        if (far < leave) leave = far;
      }
      if (enter > leave) continue;
      for (let i = first[node]; i < first[node] + count[node]; i++)
        if (rayMeets(this.positions, this.triangles, order[i], origin, direction) && (counts?.(order[i]) ?? true))
          return true;
      if (count[node]) continue;
      stack[top++] = first[node];
      stack[top++] = first[node] + 1;
    }
    return false;
  }

  /** Calls `visit` once with each two triangles whose leaves' boxes overlap, unless their `masks` have a bit in common. */
  forEachNearPair(masks: Int32Array, visit: (a: number, b: number) => void): void {
    const { boxes, first, count, order } = this;
    const common = this.commonBits(masks);
    const descend = (a: number, b: number): void => {
      if (common[a] & common[b]) return;
      for (let k = 0; k < 3; k++)
        if (boxes[6 * a + k] > boxes[6 * b + 3 + k] || boxes[6 * b + k] > boxes[6 * a + 3 + k]) return;
      if (count[a] && count[b]) {
        for (let i = first[a]; i < first[a] + count[a]; i++) {
          for (let j = a === b ? i + 1 : first[b]; j < first[b] + count[b]; j++) {
            if (!(masks[order[i]] & masks[order[j]])) visit(order[i], order[j]);
          }
        }
      } else if (a === b) {
        descend(first[a], first[a]);
        descend(first[a] + 1, first[a] + 1);
        descend(first[a], first[a] + 1);
      } else {
        // Taking turns, so that the two boxes shrink together.
        descend(count[a] ? a : b, first[count[a] ? b : a]);
        descend(count[a] ? a : b, first[count[a] ? b : a] + 1);
      }
    };
    descend(1, 1);
  }

  /** Per node, the bits that all its triangles' masks have. */
  private commonBits(masks: Int32Array): Int32Array {
    const { first, count, order } = this;
    const common = new Int32Array(this.boxes.length / 6).fill(-1);
    for (let node = common.length - 1; node > 0; node--) {
      if (!count[node]) common[node] = common[first[node]] & common[first[node] + 1];
      for (let i = first[node]; i < first[node] + count[node]; i++) common[node] &= masks[order[i]];
    }
    return common;
  }
}
