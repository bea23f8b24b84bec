// The kernels' short cuts, against the plainest way to get the same.
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/geometry/random.ts";
import { edgesAt, oppositeFaces } from "../../src/mesh/adjacency.ts";
import { ELEMENT_TYPES, MOST_FACES } from "../../src/mesh/elementTypes.ts";
import { nodeCountOf, nodesOf } from "../../src/mesh/mesh.ts";
import { faceCorners } from "../../src/mesh/skin.ts";
import { JR_LIMIT, jacobianRatios, measureQuality, updateQuality } from "../../src/quality/meshQuality.ts";
import { gridMesh } from "../support/gridMesh.ts";

describe.each(ELEMENT_TYPES)("a grid of $name with its nodes renumbered and shaken", (type) => {
  const random = seededRandom(type.code);
  const grid = gridMesh(type.name, 3);
  const order = [...grid.nodeIds.keys()].map((node) => [random(), node]).sort((a, b) => a[0] - b[0]);
  const placeOf = new Map(order.map(([, node], place) => [node, place]));
  const far = grid.nodeIds.findIndex((_, node) =>
    grid.positions.subarray(3 * node, 3 * node + 3).every((x) => x === 1),
  );
  const mesh = {
    ...grid,
    connectivity: grid.connectivity.map((node) => placeOf.get(node)),
    positions: grid.positions.map((_, at) => {
      const x = grid.positions[3 * order[Math.floor(at / 3)][1] + (at % 3)];
      // One corner goes far, so that some elements fail.
      return x + (Math.floor(at / 3) === placeOf.get(far) ? 5 : 0.05 * random());
    }),
  };
  const elements = [...mesh.types.keys()];

  it("pairs the faces that have the same corners", () => {
    const slots = elements.flatMap((e) => type.faces.map((_, face) => MOST_FACES * e + face));
    const keys = slots.map((slot) => faceCorners(mesh, slot).sort().join());
    const expected = keys.map((key, i) => slots[keys.findIndex((other, j) => j !== i && other === key)] ?? -1);
    expect(slots.map((slot) => oppositeFaces(mesh)[slot])).toEqual(expected);
  });

  it("lists each edge at a flagged node once", () => {
    const flags = new Uint8Array(nodeCountOf(mesh)).map(() => Number(random() < 0.3));
    const all = elements.flatMap((e) => type.edges.map((ends) => ends.map((k) => nodesOf(mesh, e)[k])));
    const expected = new Set(all.filter(([a, b]) => flags[a] || flags[b]).map((ends) => ends.sort().join()));
    const found = edgesAt(mesh, flags);
    const listed = Array.from({ length: found.length / 2 }, (_, i) => [found[2 * i], found[2 * i + 1]].sort().join());
    expect(listed.sort()).toEqual([...expected].sort());
  });

  it("is judged as a whole as it is element by element", () => {
    const whole = measureQuality(mesh);
    const each = structuredClone(whole);
    updateQuality(mesh, each, JR_LIMIT, elements);
    expect(whole).toEqual(each);
    expect(new Set(whole.defect).size).toBeGreaterThan(1);
    for (const [e, ratio] of jacobianRatios(mesh).entries()) expect(ratio).toBeCloseTo(whole.jr[e], 12);
  });
});
