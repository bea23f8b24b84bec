// One region close up, before and after, from a side that shows its largest move.
import { FAILED, hex, POOR_TO_GOOD, rampColour } from "../base/ramps.ts";
import {
  type Affine,
  chain,
  principalFrame,
  rotation,
  scaling,
  transformPoint,
  transformPoints,
  translation,
} from "../geometry/affine.ts";
import { boundingBox, distanceBetween, gatherPoints } from "../geometry/points.ts";
import { add, pointAt, scale, subtract, type Vec3 } from "../geometry/vec3.ts";
import { withNeighbours } from "../mesh/adjacency.ts";
import { type Mesh, nodesOf } from "../mesh/mesh.ts";
import { subMesh } from "../mesh/pieces.ts";
import { boundaryFaces, skinOf, skinPositions } from "../mesh/skin.ts";
import { measureQuality } from "../quality/meshQuality.ts";
import type { RepairRegion } from "../repair/repairTypes.ts";
import { type Html, html } from "./html.ts";
import { facetsOf, type Layer } from "./picture.ts";
import { pngUrl } from "./png.ts";
import { Raster, SAMPLES } from "./raster.ts";

/** Of one half, in pixels. */
const WIDTH = 300;
const HEIGHT = 260;
/** The share of the picture that the region's own elements fill. */
const FILL = 0.72;
const MOST_MOVES = 40;
const NEIGHBOURS: Layer = { per: "element", colourOf: () => hex(0xffffff) };
/** How much of the neighbours' shading is kept, so that they stay in the background. */
const FAINT = 0.45;

/** Of some oblique views of the points' broad side, the one in which `move` is longest. */
function bearingFor(points: Float64Array, move: Vec3): Affine {
  const { toFrame } = principalFrame(points);
  const views = [-0.5, 0.5].flatMap((turn) =>
    [-0.4, 0.4].map((tilt) => chain(toFrame, rotation([0, 1, 0], turn), rotation([1, 0, 0], tilt))),
  );
  const endOn = (view: Affine): number => Math.abs(transformPoint(view, move)[2] - view[11]);
  return views.reduce((best, view) => (endOn(view) < endOn(best) ? view : best));
}

/** Each moved node has a line from where it was, at its true length. */
export function regionPicture(whole: Mesh, unrepaired: Float64Array, region: RepairRegion): Html {
  const elements = withNeighbours(whole, region.elements).toSorted();
  const { mesh, nodes } = subMesh(whole, elements, "");
  const own = new Set(region.elements);
  const isCore = Uint8Array.from(elements, (e) => Number(own.has(e)));
  const coreNodes = [...new Set(region.elements.flatMap((e) => [...nodesOf(whole, e)]))];
  const moveOf = (node: number): number => distanceBetween(whole.positions, node, unrepaired, node);
  const moved = coreNodes.filter((node) => moveOf(node) > 0).sort((a, b) => moveOf(b) - moveOf(a));
  const [furthest = coreNodes[0]] = moved;

  const both = Float64Array.from([unrepaired, whole.positions].flatMap((at) => [...gatherPoints(at, coreNodes)]));
  const bearing = bearingFor(both, subtract(pointAt(whole.positions, furthest), pointAt(unrepaired, furthest)));
  const { min, max } = boundingBox(transformPoints(bearing, both));
  const zoom = FILL / Math.max((max[0] - min[0]) / WIDTH, (max[1] - min[1]) / HEIGHT);
  const view = chain(
    bearing,
    translation(scale(add(min, max), -0.5)),
    scaling(zoom),
    translation([WIDTH / 2, HEIGHT / 2, 0]),
  );
  const around = skinOf(mesh);
  const core = skinOf(mesh, boundaryFaces(mesh, isCore));

  const half = (name: string, all: Float64Array): Html => {
    const positions = gatherPoints(all, nodes);
    const { jr, defect } = measureQuality({ ...mesh, positions });
    const byJr: Layer = { per: "element", colourOf: (e) => (defect[e] ? FAILED : rampColour(POOR_TO_GOOD, jr[e])) };
    const raster = new Raster(WIDTH, HEIGHT);
    const inSamples = transformPoints(chain(view, scaling(SAMPLES)), positions);
    raster.draw(skinPositions(around, inSamples), around.triangles, facetsOf(mesh, around, NEIGHBOURS, true));
    raster.fade(FAINT);
    raster.draw(skinPositions(core, inSamples), core.triangles, facetsOf(mesh, core, byJr, true));
    const pixelOf = (at: Float64Array, node: number): string[] =>
      transformPoint(view, pointAt(at, node)).map((x) => x.toFixed(1));
    const moves = moved.slice(0, MOST_MOVES).map((node) => {
      const [x1, y1] = pixelOf(unrepaired, node);
      const [x2, y2] = pixelOf(whole.positions, node);
      const [x, y] = pixelOf(all, node);
      return html`<path d="M${x1} ${y1}L${x2} ${y2}"/><circle cx="${x}" cy="${y}" r="3.5"/>`;
    });
    const image = html`<image width="${WIDTH}" height="${HEIGHT}" href="${pngUrl(raster.pixels(), WIDTH, HEIGHT)}"/>`;
    return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="Region ${region.number}, ${name.toLowerCase()}">${image}<g class="moves">${moves}</g><text x="10" y="24">${name}</text></svg>`;
  };
  return html`<div class="close-up">${half("Before", unrepaired)}${half("After", whole.positions)}</div>`;
}
