import { expect, it } from "vitest";
import { seededRandom } from "../../src/geometry/random.ts";
import { ELEMENT, type ElementType } from "../../src/mesh/elementTypes.ts";
import { jacobianTableOf } from "../../src/quality/jacobians.ts";
import { isPlainlyValid, tet10Determinants } from "../../src/quality/oneElement.ts";

const random = seededRandom(1);
const shaken = (type: ElementType, reach: number) =>
  Float64Array.from(
    type.reference.flatMap(([x, y, z]) => [x + 2 * y, y, 0.2 * z]),
    (x, at) => x + (at % 3 === 2 ? 0.2 : 1) * reach * (random() - 0.5),
  );

it("gives a tet10's nodal determinants as the general rule does", () => {
  const [quick, general] = [new Float64Array(10), new Float64Array(10)];
  for (let i = 0; i < 50; i++) {
    const x = shaken(ELEMENT.tet10, 0.5);
    tet10Determinants(x, quick);
    jacobianTableOf(ELEMENT.tet10).nodal.evaluate(x, general);
    for (let node = 0; node < 10; node++) expect(quick[node]).toBeCloseTo(general[node], 12);
  }
});

it.each([ELEMENT.hex8, ELEMENT.tet10])("never calls an invalid $name plainly valid", (type) => {
  const { samples, domain } = jacobianTableOf(type);
  const [values, control] = [new Float64Array(domain.size), new Float64Array(domain.size)];
  const counts = { plain: 0, invalid: 0, both: 0 };
  for (let i = 0; i < 4000; i++) {
    const x = shaken(type, random() ** 2);
    samples.evaluate(x, values);
    domain.toControlValues(values, control);
    const [plain, invalid] = [isPlainlyValid(type, x), !domain.isPositive(control)];
    counts.plain += Number(plain);
    counts.invalid += Number(invalid);
    counts.both += Number(plain && invalid);
  }
  expect(Math.min(counts.plain, counts.invalid)).toBeGreaterThan(300);
  expect(counts.both).toBe(0);
});
