import { Floats, Written } from "../arrays";
import { triangleNormal } from "../triangles";
import { Tree } from "./tree";

const normal: Floats = [0, 0, 0];

export function areaOf(tree: Tree): f64 {
  const count = tree.order.length;
  let area: f64 = 0;
  for (let place = 0; !tree.isMeasured && place < count; place++) {
    area += triangleNormal(tree.positions, tree.triangles, tree.order[place], normal, 0);
    tree.covered[place] = area;
  }
  tree.isMeasured = true;
  return tree.covered[count - 1];
}

function fractionOf(value: f64): f64 {
  return value - floor(value);
}

/** Of `count` points spread evenly by area, those from number `first` on, with their normals: 3 per point. */
export function sampleByArea(
  tree: Tree,
  count: i32,
  first: i32,
  points: Written<Floats>,
  normals: Written<Floats>,
): void {
  const positions = tree.positions;
  const area = areaOf(tree);
  const last = tree.order.length - 1;
  for (let at = 0, i = first, place = 0; at < points.length; at += 3, i++) {
    const due = ((f64(i) + 0.5) * area) / f64(count);
    while (place + 64 < last && tree.covered[place + 64] < due) place += 64;
    while (place < last && tree.covered[place] < due) place++;
    const triangle = tree.order[place];
    // Steps of the plastic number's inverse powers fill the square evenly; its far half is folded back.
    const s = fractionOf(0.5 + f64(i) * 0.7548776662466927);
    const r = fractionOf(0.5 + f64(i) * 0.5698402909980532);
    const u = s + r > 1 ? 1 - s : s;
    const v = s + r > 1 ? 1 - r : r;
    const a = 3 * tree.triangles[3 * triangle];
    const b = 3 * tree.triangles[3 * triangle + 1];
    const c = 3 * tree.triangles[3 * triangle + 2];
    for (let k = 0; k < 3; k++)
      points[at + k] = (1 - u - v) * positions[a + k] + u * positions[b + k] + v * positions[c + k];
    triangleNormal(positions, tree.triangles, triangle, normals, at);
  }
}
