import { type BufferAttribute, type BufferGeometry, type Ray, Vector3 } from "three";
import { TriangleTree } from "../../../geometry/triangleTree.ts";

const trees = new WeakMap<BufferGeometry, { tree: TriangleTree; version: number }>();

/** A geometry's tree is built when it is first pointed at, and refitted when it is pointed at after its vertices moved. */
function treeOf(geometry: BufferGeometry): TriangleTree | undefined {
  const { array, count, version } = geometry.attributes.position as BufferAttribute;
  const known = trees.get(geometry);
  if (known && known.version !== version) {
    known.tree.positions.set(array);
    known.tree.refit();
    known.version = version;
  }
  if (known || count === 0) return known?.tree;
  const triangles = geometry.index ? (geometry.index.array as Uint32Array) : new Uint32Array(count).map((_, i) => i);
  const tree = new TriangleTree(new Float64Array(array), triangles);
  trees.set(geometry, { tree, version });
  return tree;
}

export interface RayHit {
  point: Vector3;
  distance: number;
  faceIndex: number;
}

/** The nearest triangle that `ray` meets, from either side. */
export function firstHit(geometry: BufferGeometry, ray: Ray): RayHit | undefined {
  const tree = treeOf(geometry);
  let nearest: RayHit | undefined;
  tree?.isHitBy(ray.origin.toArray(), ray.direction.toArray(), (faceIndex) => {
    const [a, b, c] = [0, 1, 2].map((k) =>
      new Vector3().fromArray(tree.positions, 3 * tree.triangles[3 * faceIndex + k]),
    );
    const point = ray.intersectTriangle(a, b, c, false, new Vector3());
    const distance = point?.distanceTo(ray.origin) ?? Infinity;
    if (point && distance < (nearest?.distance ?? Infinity)) nearest = { point, distance, faceIndex };
    return false;
  });
  return nearest;
}
