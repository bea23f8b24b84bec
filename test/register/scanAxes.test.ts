import { expect, it } from "vitest";
import { scaling } from "../../src/geometry/affine.ts";
import { isosurface } from "../../src/mesh/isosurface.ts";
import { taubinSmooth } from "../../src/mesh/taubin.ts";
import { showsPixels } from "../../src/register/align/pixelGrid.ts";
import { prepareTarget } from "../../src/register/scene/target.ts";
import { posed, randomPose } from "../support/shapes.ts";

/** An oblique egg, contoured from a mask of 0.9 × 0.9 × 2 mm voxels, and smoothed. */
function contouredEgg() {
  const values = new Float32Array(64 * 64 * 30).map((_, at) => {
    const [x, y, z] = [
      0.9 * ((at % 64) - 32),
      0.9 * ((Math.floor(at / 64) % 64) - 32),
      2 * (Math.floor(at / 4096) - 15),
    ];
    return Math.hypot(x + 0.3 * y, 1.3 * (y - 0.2 * z), 1.1 * z + 0.01 * x * x) < 22 ? 1 : -1;
  });
  const surface = isosurface("egg", { values, size: [64, 64, 30], toWorld: scaling(0.9, 0.9, 2) }, 0);
  return { ...surface, positions: taubinSmooth(surface.positions, surface.triangles, 0.5) };
}

it("sees a scan's pixels in a smoothed surface, in any unit, and seldom once it is turned", () => {
  const egg = contouredEgg();
  const shows = (surface) => showsPixels(prepareTarget(surface));
  expect(shows(egg)).toBe(true);
  expect(shows(posed(egg, scaling(-0.001, 0.001, 0.001)))).toBe(true);
  const turned = Array.from({ length: 20 }, (_, seed) => shows(posed(egg, randomPose(seed + 1))));
  expect(turned.filter(Boolean).length).toBeLessThan(4);
});
