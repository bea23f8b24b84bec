// A depth-buffered rasteriser, so that a report needs no browser and its size does not depend on the mesh's.
import type { Colour } from "../base/ramps.ts";
import { triangleNormal } from "../geometry/triangles.ts";
import { normalize, type Vec3 } from "../geometry/vec3.ts";

/** Samples per pixel along each axis. */
export const SAMPLES = 2;
/** From the upper left. y runs down the picture, and z away from the eye. */
const TO_LIGHT: Vec3 = normalize([-0.3, -0.5, -1]);
const AMBIENT = 0.58;
/** Half the width of an element's edge, in samples, and how much darker it is. */
const EDGE_WIDTH = 0.9;
const EDGE_SHADE = 0.68;

export interface Facet {
  /** At its three corners. */
  colours: Colour[];
  /** Bit k is set if the side opposite corner k is to be drawn as a line. */
  edges: number;
}

export class Raster {
  private readonly width: number;
  private readonly height: number;
  private readonly colour: Uint8Array;
  private readonly depth: Float32Array;

  /** In pixels. It starts white. */
  constructor(width: number, height: number) {
    this.width = SAMPLES * width;
    this.height = SAMPLES * height;
    this.colour = new Uint8Array(3 * this.width * this.height).fill(255);
    this.depth = new Float32Array(this.width * this.height);
  }

  /** Draws a closed surface over whatever is there. `points` has 3 per vertex, in samples. */
  draw(points: Float64Array, triangles: Uint32Array, facetOf: (triangle: number) => Facet): void {
    const normal = new Float64Array(3);
    this.depth.fill(Infinity);
    for (let t = 0; 3 * t < triangles.length; t++) {
      triangleNormal(points, triangles, t, normal, 0);
      const lit = Math.abs(normal[0] * TO_LIGHT[0] + normal[1] * TO_LIGHT[1] + normal[2] * TO_LIGHT[2]);
      const [a, b, c] = [3 * triangles[3 * t], 3 * triangles[3 * t + 1], 3 * triangles[3 * t + 2]];
      this.fill(points, a, b, c, AMBIENT + (1 - AMBIENT) * lit, facetOf(t));
    }
  }

  /** Pales what has been drawn, to `strength` of its contrast with white. */
  fade(strength: number): void {
    for (let at = 0; at < this.colour.length; at++) this.colour[at] = 255 - strength * (255 - this.colour[at]);
  }

  private fill(p: Float64Array, a: number, b: number, c: number, light: number, { colours, edges }: Facet): void {
    const [ax, ay, bx, by, cx, cy] = [p[a], p[a + 1], p[b], p[b + 1], p[c], p[c + 1]];
    const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    if (area === 0) return;
    // A barycentric weight under its margin is within a line's width of the opposite side.
    const margin = (bit: number, x: number, y: number): number =>
      edges & bit ? (EDGE_WIDTH * Math.sqrt(x * x + y * y)) / Math.abs(area) : 0;
    const edgeA = margin(1, cx - bx, cy - by);
    const edgeB = margin(2, ax - cx, ay - cy);
    const edgeC = margin(4, bx - ax, by - ay);
    const left = Math.max(0, Math.ceil(Math.min(ax, bx, cx)));
    const right = Math.min(this.width - 1, Math.max(ax, bx, cx));
    const bottom = Math.min(this.height - 1, Math.max(ay, by, cy));
    for (let y = Math.max(0, Math.ceil(Math.min(ay, by, cy))); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const u = ((bx - x) * (cy - y) - (by - y) * (cx - x)) / area;
        const v = ((cx - x) * (ay - y) - (cy - y) * (ax - x)) / area;
        const w = ((ax - x) * (by - y) - (ay - y) * (bx - x)) / area;
        const at = y * this.width + x;
        const z = u * p[a + 2] + v * p[b + 2] + w * p[c + 2];
        if (u < 0 || v < 0 || w < 0 || z >= this.depth[at]) continue;
        this.depth[at] = z;
        const shade = u < edgeA || v < edgeB || w < edgeC ? EDGE_SHADE * light : light;
        for (let k = 0; k < 3; k++)
          this.colour[3 * at + k] = shade * (u * colours[0][k] + v * colours[1][k] + w * colours[2][k]);
      }
    }
  }

  /** 3 bytes per pixel: the mean of its samples, to 6 bits, which looks the same and packs far smaller. */
  pixels(): Uint8Array {
    const pixels = new Uint8Array(this.colour.length / SAMPLES ** 2);
    const stride = 3 * this.width;
    for (let y = 0, to = 0; y < this.height; y += SAMPLES) {
      for (let from = y * stride; from < (y + 1) * stride; from += 3 * SAMPLES) {
        for (let k = 0; k < 3; k++) {
          let sum = 0;
          for (let i = 0; i < SAMPLES; i++)
            for (let j = 0; j < SAMPLES; j++) sum += this.colour[from + i * stride + 3 * j + k];
          pixels[to++] = (sum / SAMPLES ** 2) | 3;
        }
      }
    }
    return pixels;
  }
}
