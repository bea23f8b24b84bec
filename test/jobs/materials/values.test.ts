import { describe, expect, it } from "vitest";
import { chain, rotation, scaling, translation } from "../../../src/geometry/affine.ts";
import { centroidOf, gatherPoints } from "../../../src/geometry/points.ts";
import { calibrate, lineThrough, rodValue } from "../../../src/jobs/materials/calibration.ts";
import { lawOf } from "../../../src/jobs/materials/laws.ts";
import type { MaterialsOptions } from "../../../src/jobs/materials/options.ts";
import { nodesOf } from "../../../src/mesh/mesh.ts";
import type { Scan } from "../../../src/mesh/scan.ts";
import { SAMPLE_PATIENT, syntheticPatient } from "../../../src/samples/syntheticPatient.ts";
import { ROD_DENSITIES, SYNTHETIC_SLOPE, syntheticScan } from "../../../src/samples/syntheticScan.ts";
import { ALL_TYPES, expectClose } from "../../io/support.ts";
import { gridMesh } from "../../support/gridMesh.ts";
import { scanOf } from "../../support/scans.ts";

import { around, CUBE, KEEP, map, moduliOf, moved, ramp } from "./support.ts";

describe("the mean over an element", () => {
  const oblique = chain(
    translation([-15, -15, -10]),
    scaling(0.9, -1.1, 1.7),
    rotation([1, 2, 3], 0.7),
    translation([4, 4, 4]),
  );
  const scan = scanOf([31, 31, 21], oblique, ramp);

  it.each(ALL_TYPES)("of a linear field in an oblique, left-handed scan is the value at a %s's centroid", (type) => {
    const mesh = moved(gridMesh(type, 2), scaling(4));
    const centroid = (e: number) => {
      const nodes = [...nodesOf(mesh, e)];
      // A pyramid's is a quarter of the way from its base to its apex.
      const corners = type.startsWith("pyramid")
        ? [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4].map((k) => nodes[k])
        : nodes;
      return centroidOf(gatherPoints(mesh.positions, corners));
    };
    expectClose(
      map(mesh, scan, KEEP).fields.hu,
      Array.from(mesh.types, (_, e) => ramp(centroid(e))),
      1e-3,
    );
  });

  it("is of the law, not the law of the mean, and is the same in metres", () => {
    const options = { ...KEEP, calibration: [0, 1], law: [0, 1, 2] } as const;
    const field = around(([x]) => x);
    expect(map(CUBE, field, options).fields.modulus[0]).toBeCloseTo(25 / 3, 4);
    const inMetres = map(moved(CUBE, scaling(0.001)), field, options);
    expect(moduliOf(inMetres.mesh)[1] / 1e6).toBeCloseTo(moduliOf(map(CUBE, field, options).mesh)[1], 3);
  });

  it("is not softened by what lies outside the surface", () => {
    const block = around((point) => (point.every((x) => x > 0 && x < 10) ? 1000 : 0));
    expect(map(CUBE, block, KEEP).fields.hu[0]).toBeLessThan(950);
    expect(map(CUBE, block).fields.hu[0]).toBeCloseTo(1000, 6);
    expect(map(CUBE, around(ramp)).fields.hu).toEqual(map(CUBE, around(ramp), KEEP).fields.hu);
  });
});

describe("calibration and laws", () => {
  it("finds the synthetic scanner's line from the rods, and from air, fat and muscle", () => {
    const { scan, rods } = syntheticScan(syntheticPatient(SAMPLE_PATIENT, 5).surface, 5e5);
    const byRods = lineThrough(rods.map((rod, k) => ({ value: rodValue(scan, rod), density: ROD_DENSITIES[k] })));
    expect(byRods[1] / SYNTHETIC_SLOPE).toBeCloseTo(1, 0);
    for (const gain of [1, 1.1]) {
      const { intercept, slope } = calibrate({ ...scan, slope: gain, intercept: 20 }, "auto");
      expect(intercept + slope * (1000 * gain + 20)).toBeCloseTo(1000 * SYNTHETIC_SLOPE, 1);
    }
    expect(() => calibrate(around(ramp), "auto")).toThrow(/no peak of air/);
  });

  it("says that moduli are nominal only without a calibration", () => {
    const verdictOf = (scan: Scan, options?: MaterialsOptions) => map(CUBE, scan, options).report.verdict;
    expect(verdictOf(around(ramp))).toMatch(/^Ready.*nominal/);
    expect(verdictOf(around(ramp), { calibration: [0, 0.001] })).not.toMatch(/nominal/);
    expect(verdictOf({ ...around(ramp), densityUnit: "mg/cm³" })).not.toMatch(/nominal/);
  });

  it("gives each law's value at an ash density of 0.5", () => {
    const moduli = (["morgan-femur", "morgan-vertebra", "keller", "keyak", "kopperdahl"] as const).map((law) =>
      lawOf(law).modulus(0.48),
    );
    expectClose(
      moduli,
      [6850 * (5 / 6) ** 1.49, 4730 * (5 / 6) ** 1.56, 10500 * 0.5 ** 2.29, 3122.5, 2980 * 0.48 ** 1.05],
      1e-6,
    );
  });
});
