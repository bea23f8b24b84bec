import { MOST_FACES } from "../../../mesh/elementTypes.ts";
import { type Mesh, typeOf } from "../../../mesh/mesh.ts";
import { boundaryFaces, elementOfFace, type Skin, skinOf, skinPositions, skinVertexCount } from "../../../mesh/skin.ts";
import type { Paint } from "./colours.ts";

/** Each of a quadratic triangle's four pieces has a bit for each vertex that faces one of the triangle's sides. */
const QUADRATIC_SIDES = [0b110, 0b101, 0b011, 0b000];

/** Every face of the shown elements that can be seen, or glimpsed through the gaps of a shrunken mesh. */
function facesNearBoundary(mesh: Mesh, shown: Uint8Array | undefined): Uint32Array {
  const left = shown?.slice() ?? new Uint8Array(mesh.types.length).fill(1);
  const slots: number[] = [];
  for (let layer = 0; layer < 2; layer++) {
    for (const element of new Set(boundaryFaces(mesh, left).map(elementOfFace))) {
      left[element] = 0;
      for (let face = 0; face < typeOf(mesh, element).faces.length; face++) slots.push(MOST_FACES * element + face);
    }
  }
  return Uint32Array.from(slots);
}

export const visibleSkin = (mesh: Mesh, shown?: Uint8Array, shrunken?: boolean): Skin =>
  skinOf(mesh, shrunken ? facesNearBoundary(mesh, shown) : boundaryFaces(mesh, shown));

/** The visible faces of a mesh as separate triangles: each array has 3 values for each of a triangle's 3 vertices. */
export class FaceBuffers {
  readonly skin: Skin;
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  readonly colours: Uint8Array;
  /** Barycentric coordinates, held at 1 across a side that is no element edge, so the shader draws true edges only. */
  readonly edges: Uint8Array;
  private readonly mesh: Mesh;
  private readonly vertices: Float64Array;

  constructor(mesh: Mesh, skin: Skin) {
    this.mesh = mesh;
    this.skin = skin;
    const { triangles, faceOf, nodes } = this.skin;
    this.vertices = new Float64Array(3 * skinVertexCount(this.skin));
    this.positions = new Float32Array(3 * triangles.length);
    this.normals = new Float32Array(3 * triangles.length);
    this.colours = new Uint8Array(3 * triangles.length);
    this.edges = new Uint8Array(3 * triangles.length);
    for (let t = 0, piece = 0; t < faceOf.length; t++) {
      piece = faceOf[t] === faceOf[t - 1] ? piece + 1 : 0;
      const isWhole = piece === 0 && faceOf[t + 1] !== faceOf[t];
      const sides = triangles[3 * t + 2] >= nodes.length ? 0b100 : isWhole ? 0b111 : QUADRATIC_SIDES[piece];
      for (let i = 0; i < 9; i++) this.edges[9 * t + i] = i % 4 === 0 || !((sides >> (i % 3)) & 1) ? 255 : 0;
    }
  }

  /** `shrink` pulls each element towards its centre, from 0 to 1. */
  move(nodePositions: Float64Array, shrink: number): void {
    const { skin, positions, vertices } = this;
    const { offsets, connectivity } = this.mesh;
    skinPositions(skin, nodePositions, vertices);
    for (let t = 0; t < skin.faceOf.length; t++) {
      const element = elementOfFace(skin.faceOf[t]);
      const first = offsets[element];
      const end = offsets[element + 1];
      for (let axis = 0; axis < 3; axis++) {
        let centre = 0;
        if (shrink)
          for (let i = first; i < end; i++) centre += nodePositions[3 * connectivity[i] + axis] / (end - first);
        for (let k = 0; k < 3; k++) {
          positions[9 * t + 3 * k + axis] =
            (1 - shrink) * vertices[3 * skin.triangles[3 * t + k] + axis] + shrink * centre;
        }
      }
    }
    this.updateNormals();
  }

  paint({ per, colourOf }: Paint): void {
    const { colours } = this;
    const { triangles, faceOf, nodes, centreStart, centreVertex, centreWeight } = this.skin;
    for (let i = 0; i < triangles.length; i++) {
      const slot = faceOf[Math.floor(i / 3)];
      const centre = triangles[i] - nodes.length;
      if (per === "node" && centre >= 0) {
        for (let channel = 0; channel < 3; channel++) {
          let sum = 0;
          for (let k = centreStart[centre]; k < centreStart[centre + 1]; k++) {
            sum += centreWeight[k] * colourOf(nodes[centreVertex[k]])[channel];
          }
          colours[3 * i + channel] = Math.max(0, Math.min(255, sum));
        }
        continue;
      }
      const colour = colourOf(per === "node" ? nodes[triangles[i]] : per === "face" ? slot : elementOfFace(slot));
      for (let channel = 0; channel < 3; channel++) colours[3 * i + channel] = colour[channel];
    }
  }

  /** One normal a face, so that the triangles it is drawn with do not show. */
  private updateNormals(): void {
    const { positions: p, normals } = this;
    const { faceOf } = this.skin;
    for (let first = 0, t = 0; first < faceOf.length; first = t) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (; faceOf[t] === faceOf[first]; t++) {
        const a = 9 * t;
        const ux = p[a + 3] - p[a];
        const uy = p[a + 4] - p[a + 1];
        const uz = p[a + 5] - p[a + 2];
        const vx = p[a + 6] - p[a];
        const vy = p[a + 7] - p[a + 1];
        const vz = p[a + 8] - p[a + 2];
        x += uy * vz - uz * vy;
        y += uz * vx - ux * vz;
        z += ux * vy - uy * vx;
      }
      const length = Math.sqrt(x * x + y * y + z * z) || 1;
      for (let i = 9 * first; i < 9 * t; i += 3) {
        normals[i] = x / length;
        normals[i + 1] = y / length;
        normals[i + 2] = z / length;
      }
    }
  }
}
