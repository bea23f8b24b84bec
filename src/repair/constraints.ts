import { measureTriangles, triangleNormal } from "../geometry/triangles.ts";
import { TriangleTree } from "../geometry/triangleTree.ts";
import { add, dot, length, normalize, pointAt, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { oppositeFaces } from "../mesh/adjacency.ts";
import { flagsAt, type Mesh, nodeCountOf } from "../mesh/mesh.ts";
import { boundaryFaces, elementOfFace, skinOf, skinPositions } from "../mesh/skin.ts";
import { nextHalfEdge, twinHalfEdges } from "../mesh/surfaceTopology.ts";
import { Defect, type MeshQuality } from "../quality/meshQuality.ts";

/** Faces, or stretches of a sharp edge, that meet at more than 40° make an edge or a corner. */
const SHARP_COSINE = Math.cos((40 * Math.PI) / 180);

/** Nodes that are to keep to some other surface than the mesh's own: a patient's. */
export interface Guide {
  nodes: Uint32Array;
  tree: TriangleTree;
}

/** Keeps a node near a plane, a line or a point: its distance is |P (x − anchor)|. */
export interface Constraint {
  anchor: Vec3;
  /** P = `across` × I + `along` × direction directionᵀ: (0, 1) for a plane, (1, −1) for a line, (1, 0) for a point. */
  direction: Vec3;
  across: number;
  along: number;
  /** The mesh's outer shape, which gives way last. */
  outer: boolean;
}

/** Faces as they were before the repair. */
interface Sheet extends Guide {
  /** For each node on a sharp edge, the unit directions in which that edge leaves it. */
  creases: Map<number, Vec3[]>;
}

/** Face slots between elements that are not in the same sets, each once. */
function interfaceFaces(mesh: Mesh): Uint32Array {
  const kind = new Int32Array(mesh.types.length);
  let kinds = 1;
  for (const { members } of mesh.elementSets) {
    const split = new Map<number, number>();
    const known = kinds;
    for (const e of members) {
      if (kind[e] >= known) continue;
      if (!split.has(kind[e])) split.set(kind[e], kinds++);
      kind[e] = split.get(kind[e]) as number;
    }
  }
  const opposite = oppositeFaces(mesh);
  const faces: number[] = [];
  for (let slot = 0; slot < opposite.length; slot++) {
    if (opposite[slot] >= 0 && kind[elementOfFace(slot)] < kind[elementOfFace(opposite[slot])]) faces.push(slot);
  }
  return Uint32Array.from(faces);
}

function sheetOf(mesh: Mesh, faces: Uint32Array, { defect }: MeshQuality, outer: boolean): Sheet {
  const skin = skinOf(mesh, faces);
  const { triangles, faceOf, nodes } = skin;
  const points = skinPositions(skin, mesh.positions);
  const { normals, areas } = measureTriangles(points, triangles);
  const twins = twinHalfEdges(triangles, points.length / 3);
  const creases = new Map<number, Vec3[]>();
  for (let half = 0; half < twins.length; half++) {
    if (twins[half] < 0 || twins[half] > half) continue;
    const a = (half / 3) | 0;
    const b = (twins[half] / 3) | 0;
    const cosine =
      normals[3 * a] * normals[3 * b] +
      normals[3 * a + 1] * normals[3 * b + 1] +
      normals[3 * a + 2] * normals[3 * b + 2];
    if (cosine > SHARP_COSINE || faceOf[a] === faceOf[b] || !areas[a] || !areas[b]) continue;
    // Faces that lie back to back are a knife's edge if their elements are sound, and otherwise a fold in a smooth surface.
    if (-cosine > SHARP_COSINE && !(outer && [a, b].every((t) => defect[elementOfFace(faceOf[t])] < Defect.flat)))
      continue;
    const ends = [triangles[half], triangles[nextHalfEdge(half)]];
    ends.forEach((end, k) => {
      const leaving = normalize(subtract(pointAt(points, ends[1 - k]), pointAt(points, end)));
      creases.set(nodes[end], [...(creases.get(nodes[end]) ?? []), leaving]);
    });
  }
  return { nodes, tree: new TriangleTree(points, triangles), creases };
}

function creaseConstraint(anchor: Vec3, leaving: Vec3[], outer: boolean): Constraint {
  const [first, second = first] = leaving;
  const cosine = dot(first, second);
  if (leaving.length > 2 || Math.abs(cosine) < SHARP_COSINE)
    return { anchor, direction: first, across: 1, along: 0, outer };
  return { anchor, direction: normalize(add(first, scale(second, Math.sign(cosine)))), across: 1, along: -1, outer };
}

/** What each node slides along during a repair: the surface, the boundaries between element sets, and their sharp edges. */
export class Constraints {
  private readonly original: Mesh;
  private readonly outer: Sheet;
  private readonly inner: Sheet | undefined;
  private readonly onOuter: Uint8Array;
  private readonly onInner: Uint8Array;
  private readonly guides: Guide[];
  /** Per node, its place in `guides`, or −1. */
  private readonly guideOf: Int16Array;

  constructor(original: Mesh, quality: MeshQuality, guides: Guide[]) {
    const between = interfaceFaces(original);
    const count = nodeCountOf(original);
    this.original = original;
    this.outer = sheetOf(original, boundaryFaces(original), quality, true);
    this.inner = between.length ? sheetOf(original, between, quality, false) : undefined;
    this.onOuter = flagsAt(this.outer.nodes, count);
    this.onInner = flagsAt(this.inner?.nodes ?? [], count);
    this.guides = guides;
    this.guideOf = new Int16Array(count).fill(-1);
    guides.forEach(({ nodes }, i) => {
      for (const node of nodes) this.guideOf[node] = i;
    });
  }

  private surfaceOf(node: number): TriangleTree | undefined {
    if (this.guideOf[node] >= 0) return this.guides[this.guideOf[node]].tree;
    return this.onOuter[node] ? this.outer.tree : undefined;
  }

  /** For a node that is now at `positions`: surfaces are stood in for by their nearest tangent planes. */
  at(node: number, positions: Float64Array): Constraint[] {
    const constraints: Constraint[] = [];
    const surface = this.surfaceOf(node);
    if (surface) constraints.push(planeConstraint(surface, positions, node, true));
    const guidedInside = this.guideOf[node] >= 0 && !this.onOuter[node];
    if (this.inner && this.onInner[node] && !guidedInside)
      constraints.push(planeConstraint(this.inner.tree, positions, node, false));
    // A patient's surface has its own ridges, wherever the mesh's were.
    for (const sheet of this.guideOf[node] < 0 ? [this.outer, this.inner] : []) {
      const leaving = sheet?.creases.get(node);
      if (leaving) constraints.push(creaseConstraint(pointAt(this.original.positions, node), leaving, false));
    }
    return constraints;
  }

  /** How much further a node is from its surface than it was; 0 for inner nodes. */
  drift(node: number, positions: Float64Array): number {
    const surface = this.surfaceOf(node);
    if (!surface) return 0;
    const [now, then] = [positions, this.original.positions].map(
      (at) => surface.distances(at.subarray(3 * node, 3 * node + 3))[0],
    );
    return Math.max(now - then, 0);
  }
}

function planeConstraint(tree: TriangleTree, positions: Float64Array, node: number, outer: boolean): Constraint {
  const triangle = tree.closest(positions, node);
  const anchor = pointAt(tree.found, 0);
  const normal = new Float64Array(3);
  const area = triangleNormal(tree.positions, tree.triangles, triangle, normal, 0);
  // Off an edge of the surface, the way back is straight to it.
  const away = subtract(pointAt(positions, node), anchor);
  const direction = length(away) > 1e-3 * Math.sqrt(area) ? normalize(away) : pointAt(normal, 0);
  return { anchor, direction, across: 0, along: 1, outer };
}
