import type { Colour } from "../base/ramps.ts";
import {
  type Affine,
  chain,
  principalFrame,
  scaleOf,
  scaling,
  transformPoint,
  transformPoints,
  translation,
} from "../geometry/affine.ts";
import { boundingBox } from "../geometry/points.ts";
import { add, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { type Mesh, meanEdgeLength } from "../mesh/mesh.ts";
import { boundaryFaces, elementOfFace, faceCorners, type Skin, skinOf, skinPositions } from "../mesh/skin.ts";
import { type Html, html } from "./html.ts";
import { pngUrl } from "./png.ts";
import { type Facet, Raster, SAMPLES } from "./raster.ts";

/** In pixels: about 190 to the inch across a printed page. */
const WIDTH = 1320;
const TALLEST = 560;
const MARGIN = 18;
/** A shape more slender than this has its two views one above the other. */
const SLENDER = 2.4;
/** Edges closer than this many pixels would only darken the picture. */
const LEAST_EDGE = 5;

export interface Layer {
  per: "element" | "node" | "face";
  colourOf: (index: number) => Colour;
  /** Per element, 1 to draw it. Such a layer shows through those before it, since it may lie deep inside. */
  only?: Uint8Array;
}

export interface Scene {
  /** Names the picture for screen readers. */
  label: string;
  layers: Layer[];
  /** 3 per node, if not the mesh's own. */
  positions?: Float64Array;
  /** Each is drawn in the view that is nearer to it or, so that two pictures agree, nearer to its `side`. */
  marks?: { at: Vec3; text: string; side?: Vec3 }[];
}

export type Painter = (scene: Scene) => Html;

export function facetsOf(
  mesh: Mesh,
  skin: Skin,
  { per, colourOf }: Layer,
  hasEdges: boolean,
): (triangle: number) => Facet {
  const colourAt = (vertex: number): Colour => {
    if (vertex < skin.nodes.length) return colourOf(skin.nodes[vertex]);
    const centre = vertex - skin.nodes.length;
    const round = [...skin.centreVertex.subarray(skin.centreStart[centre], skin.centreStart[centre + 1])];
    return scale(round.map(colourAt).reduce(add), 1 / round.length);
  };
  return (t) => {
    const vertices = [...skin.triangles.subarray(3 * t, 3 * t + 3)];
    const corners = hasEdges ? faceCorners(mesh, skin.faceOf[t]) : [];
    // An element's edge joins two nodes, of which one at least is a corner. Other sides only cut a face up.
    const isEdge = (a: number, b: number): boolean =>
      Math.max(a, b) < skin.nodes.length && (corners.includes(skin.nodes[a]) || corners.includes(skin.nodes[b]));
    const flat = per === "node" ? undefined : colourOf(per === "face" ? skin.faceOf[t] : elementOfFace(skin.faceOf[t]));
    return {
      colours: vertices.map((vertex) => flat ?? colourAt(vertex)),
      edges: [0, 1, 2].reduce((bits, k) => bits | (+isEdge(vertices[(k + 1) % 3], vertices[(k + 2) % 3]) << k), 0),
    };
  };
}

/** Maps into pixels for the shape's two broad sides, with its longest axis across the page. */
function layOut(points: Float64Array, others: Float64Array): { views: Affine[]; height: number } {
  const { toFrame } = principalFrame(points);
  const boxes = [points, others].map((some) => boundingBox(transformPoints(toFrame, some)));
  const { min, max } = boundingBox(boxes.flatMap((box) => [...box.min, ...box.max]));
  const [across, down] = subtract(max, min);
  const isStacked = across > SLENDER * down;
  const [cellWidth, mostHeight] = isStacked ? [WIDTH, TALLEST / 2] : [WIDTH / 2, TALLEST];
  const zoom = Math.min((cellWidth - 2 * MARGIN) / across, (mostHeight - 2 * MARGIN) / down);
  const cellHeight = Math.ceil(zoom * down + 2 * MARGIN);
  const views = [1, -1].map((side, i) =>
    chain(
      toFrame,
      translation(scale(add(min, max), -0.5)),
      scaling(zoom, side * zoom, side * zoom),
      translation([cellWidth * (isStacked ? 0.5 : i + 0.5), cellHeight * (isStacked ? i + 0.5 : 0.5), 0]),
    ),
  );
  return { views, height: isStacked ? 2 * cellHeight : cellHeight };
}

/** Draws pictures of one mesh, all from the same two opposite sides, with room for its nodes at `others` too. */
export function painterOf(mesh: Mesh, others: Float64Array = mesh.positions): Painter {
  const whole = skinOf(mesh);
  const { views, height } = layOut(skinPositions(whole, mesh.positions), others);
  const hasEdges = meanEdgeLength(mesh) * scaleOf(views[0]) > LEAST_EDGE;
  return ({ label, layers, positions = mesh.positions, marks = [] }) => {
    const raster = new Raster(WIDTH, height);
    for (const layer of layers) {
      if (layer.only && !layer.only.includes(1)) continue;
      const skin = layer.only ? skinOf(mesh, boundaryFaces(mesh, layer.only)) : whole;
      const points = skinPositions(skin, positions);
      const facetOf = facetsOf(mesh, skin, layer, hasEdges);
      for (const view of views)
        raster.draw(transformPoints(chain(view, scaling(SAMPLES)), points), skin.triangles, facetOf);
    }
    const pins = marks.toReversed().map(({ at, text, side = at }) => {
      const [nearer] = views.toSorted((a, b) => transformPoint(a, side)[2] - transformPoint(b, side)[2]);
      const [x, y] = transformPoint(nearer, at);
      return html`<g class="pin" transform="translate(${Math.round(x)} ${Math.round(y)})"><path d="M0 0L14-14"/><circle cx="24" cy="-24" r="15"/><text x="24" y="-18">${text}</text></g>`;
    });
    const image = html`<image width="${WIDTH}" height="${height}" href="${pngUrl(raster.pixels(), WIDTH, height)}"/>`;
    return html`<svg class="picture" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${label}">${image}${pins}</svg>`;
  };
}
