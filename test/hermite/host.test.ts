import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { transformPoints, translation } from "../../src/geometry/affine.ts";
import { gatherPoints } from "../../src/geometry/points.ts";
import { pointAt } from "../../src/geometry/vec3.ts";
import { axesIn, bitOf } from "../../src/hermite/basis.ts";
import { coefficientsOf, evaluate, nodePositions, transformHermite } from "../../src/hermite/hermiteMesh.ts";
import { manipulateHost, turnAbout } from "../../src/hermite/host/bendHost.ts";
import { hostAround, moveHermite, movePoints } from "../../src/hermite/host/host.ts";
import { refine } from "../../src/hermite/refine.ts";
import { hostFitJob } from "../../src/jobs/host/hostFit.ts";
import { pointsOf, type Shape } from "../../src/jobs/shapes/shape.ts";
import { maquet } from "../../src/samples/maquet.ts";
import { bend, expectReady, gapsBetween, hornMesh, largest, mapPoints, randomPose } from "../support/shapes.ts";
import { expectNear, muscle, shaken } from "./support.ts";

const slave = refine(shaken(muscle(), 0.01), [4]);
const points = pointsOf({ kind: "hermite", hermite: slave });
const rest = hostAround(points);

describe("a host", () => {
  it("changes nothing while it is unmoved", () => {
    expectNear(movePoints(rest, points), points);
    expectNear(moveHermite(rest, slave).values, slave.values);
  });

  it("moves the slave and its derivatives affinely if it is affine", () => {
    const affine = [1.2, 0.3, -0.1, 5, 0.2, 0.8, 0.4, -7, -0.3, 0.1, 1.1, 2];
    const host = { ...rest, mesh: transformHermite(rest.mesh, affine) };
    expectNear(movePoints(host, points), transformPoints(affine, points));
    expectNear(moveHermite(host, slave).values, transformHermite(slave, affine).values);
  });

  it("gives a Hermite slave the derivatives of the bent shape, up to the third", () => {
    const single = hostAround(points, [1, 1, 1]);
    const host = { ...single, mesh: shaken(single.mesh, 0.02) };
    const [before, after] = [slave, moveHermite(host, slave)].map((mesh) => coefficientsOf(mesh));
    const [element, corner, step] = [20, [0, 1, 1], 4e-3];
    for (let derivative = 1; derivative < 8; derivative++) {
      const difference = (xi: number[], [axis, ...more]: number[]): number[] => {
        if (axis === undefined) return [...movePoints(host, Float64Array.from(evaluate(before, element, xi)))];
        const [ahead, behind] = [step, -step].map((by) => difference(xi.with(axis, xi[axis] + by), more));
        return ahead.map((value, k) => (value - behind[k]) / (2 * step));
      };
      const expected = difference(corner, axesIn(derivative));
      expectNear(
        evaluate(
          after,
          element,
          corner,
          [0, 1, 2].map((axis) => bitOf(derivative, axis)),
        ),
        expected,
        1e-3 * Math.hypot(...expected),
      );
    }
  });

  it("lets free nodes follow dragged ones, and leaves fixed ones", () => {
    const [first, last] = [0, 3].map((i) => [0, 4, 8, 12].map((node) => node + i));
    const moved = gapsBetween(
      nodePositions(manipulateHost(rest, last, first, translation([0, 30, 0])).mesh),
      nodePositions(rest.mesh),
    );
    expectNear([moved[0], moved[3]], [0, 30]);
    expect(moved[1]).toBeGreaterThan(3);
    expect(moved[1] + moved[2]).toBeCloseTo(30, 5);
  });

  it("lifts the tuberosity in Maquet's procedure, and leaves the shaft", () => {
    const { tibia, host, selected, pivot, tuberosity } = maquet();
    const turned = manipulateHost(host, selected, [...host.mesh.nodeIds.keys()], turnAbout(pivot, [1, 0, 0], 35));
    const positions = movePoints(turned, tibia.positions);
    expect(tuberosity[1] - movePoints(turned, Float64Array.from(tuberosity))[1]).toBeGreaterThan(12);
    expect(
      largest(gapsBetween(positions, tibia.positions).filter((_, node) => tibia.positions[3 * node + 2] < 200)),
    ).toBeLessThan(1e-9);
    expectReady({ ...tibia, positions });
  });
});

describe("host-mesh fitting", () => {
  const mesh = hornMesh();
  const horn: Shape = { kind: "mesh", mesh };
  const named = (positions: Float64Array, name = "targets.csv") => ({
    name,
    positions,
    names: Array.from({ length: positions.length / 3 }, (_, i) => `L${i}`),
  });
  const from = named(
    gatherPoints(
      mesh.positions,
      Array.from({ length: 30 }, (_, i) => (i * 97) % 729),
    ),
    "own.csv",
  );

  it.each([false, true])("recovers a smooth bend in any pose (mirrored: %s)", (mirrored) => {
    const truth = (some: Float64Array) => transformPoints(randomPose(2, 1, mirrored), bend(some));
    const { slave: moved, report } = drain(hostFitJob(horn, from, named(truth(from.positions))));
    expect(report).toMatchObject({ ok: true, mirrored, landmarks: 30, hostElements: 3 });
    expect(report.rms).toBeLessThan(report.firstRms / 5);
    expect(largest(gapsBetween(pointsOf(moved), truth(mesh.positions)))).toBeLessThan(2);
  });

  it("does not crush the slave for swapped landmarks, and says so", () => {
    const swapped = from.positions.slice();
    swapped.set(pointAt(from.positions, 7));
    swapped.set(pointAt(from.positions, 0), 21);
    const { report } = drain(hostFitJob(horn, from, named(swapped)));
    expect(report).toMatchObject({ ok: false, ready: true });
    expect(report.notes.join()).toMatch(/misplaced or swapped/);
  });

  it("says what is wrong with landmarks", () => {
    const fitTo =
      (to: typeof from, own = from) =>
      () =>
        drain(hostFitJob(horn, own, to));
    expect(fitTo(named(from.positions.slice(0, 9)))).toThrow(/Too few landmarks: 3 names match/);
    expect(fitTo(named(mapPoints(from.positions, (x, y) => [x, y, x + y])))).toThrow(/targets.csv: .*coplanar/);
    expect(fitTo({ ...from, names: from.names.map((name) => `other ${name}`) })).toThrow(/None of its landmark names/);
    expect(
      fitTo(
        from,
        named(
          from.positions.map((x) => x + 900),
          "own.csv",
        ),
      ),
    ).toThrow(/own.csv: .*far from the mesh/);
  });
});
