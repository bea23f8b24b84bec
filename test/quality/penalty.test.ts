import { expect, it } from "vitest";
import { seededRandom } from "../../src/geometry/random.ts";
import { ELEMENT_TYPES } from "../../src/mesh/elementTypes.ts";
import { uniformMesh } from "../../src/mesh/mesh.ts";
import { loadElement } from "../../src/mesh/winding.ts";
import { type Aims, qualityPenalty } from "../../src/quality/qualityPenalty.ts";
import { gridMesh } from "../support/gridMesh.ts";

it.each(ELEMENT_TYPES)("has the gradient that finite differences give, on a $name", (type) => {
  const random = seededRandom(type.code);
  const regular = new Float64Array(3 * type.nodeCount);
  loadElement(gridMesh(type.name, 1), 0, regular);
  const slots = new Int32Array(type.nodeCount).map((_, node) => node);
  const mesh = uniformMesh("one", type, regular, new Uint32Array(slots));
  const energy = (x: Float64Array, aims: Aims, gradient = new Float64Array(x.length)) =>
    qualityPenalty(mesh, [{ element: 0, aims }], slots)(x, gradient);
  expect(energy(regular, { usual: 0.5, ratio: 0.5, scaled: 0.1, floor: 0.5, innerFloor: 0.5, weight: 1 })).toBe(0);

  const aims = { usual: 2, ratio: 0.6, scaled: 0.9, floor: 0.6, innerFloor: 0.6, weight: 3 };
  for (let trial = 0; trial < 5; trial++) {
    const x = regular.map((value) => value + 0.6 * (random() - 0.5));
    const gradient = new Float64Array(x.length);
    expect(energy(x, aims, gradient)).toBeGreaterThan(0);
    const twoFixed = qualityPenalty(
      { ...mesh, positions: x },
      [{ element: 0, aims }],
      slots.map((slot) => Math.max(slot - 2, -1)),
    );
    const ofFree = new Float64Array(x.length - 6);
    expect(twoFixed(x.subarray(6), ofFree)).toBe(energy(x, aims));
    expect(ofFree).toEqual(gradient.subarray(6));
    for (let i = 0; i < x.length; i++) {
      const slope = (energy(x.with(i, x[i] + 1e-6), aims) - energy(x.with(i, x[i] - 1e-6), aims)) / 2e-6;
      expect(Math.abs(gradient[i] - slope)).toBeLessThan(1e-5 * (1 + Math.abs(slope)));
    }
  }
});
