import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { gatherPoints } from "../../src/geometry/points.ts";
import { checkMesh } from "../../src/jobs/check/check.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import type { MorphOptions } from "../../src/jobs/morph/options.ts";
import { repairJob } from "../../src/jobs/repair/repair.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Surface } from "../../src/mesh/surface.ts";
import { applyWarp } from "../../src/register/warp/warp.ts";
import {
  BADLY_BROKEN,
  cutByHeight,
  HIPS,
  LIGHTLY_BROKEN,
  landmarkGap,
  realLandmarks,
  realMesh,
  realSurface,
  snappedOnto,
} from "../support/realCases.ts";
import { mean, posed, randomPose } from "../support/shapes.ts";
import { FEMURS, hasSharedData } from "../support/sharedData.ts";

// The benchmark runs every case, and measures with code that is not ours. These keep its figures from slipping.

const morph = (atlas: Mesh, patient?: Surface, options?: MorphOptions) => drain(morphJob(atlas, patient, options));
const femur = (name: string) => realSurface(`femur/patients/${name}.ply`);

describe.skipIf(!hasSharedData)("real anatomy", () => {
  it("morphs eight femurs, turned at random, and repairs two when they are snapped on instead", () => {
    const [atlas, marks] = [realMesh("femur/atlas-hex.inp"), realLandmarks("femur/atlas-landmarks.csv")];
    const rows = FEMURS.map((name, seed) => {
      const patient = posed(femur(name), randomPose(seed));
      const result = morph(atlas, patient);
      const { nodesToPatient, patientToMesh } = result.report;
      expect(result.report, name).toMatchObject({ ok: true, mirrored: name.endsWith("L") });
      if (seed % 4 === 0) {
        const { ready, repair } = drain(repairJob(snappedOnto(atlas, patient, result))).report;
        expect(ready, name).toBe(true);
        expect(repair.maxDrift / repair.meanEdge, name).toBeLessThan(0.5);
      }
      const carried = { ...marks, positions: applyWarp(result.warp, marks.positions) };
      return [
        nodesToPatient.mean,
        patientToMesh.mean,
        patientToMesh.max,
        landmarkGap(carried, posed(realLandmarks(`femur/landmarks/${name}.csv`), randomPose(seed))),
      ];
    });
    for (const [k, limit] of [0.1, 0.13, 1.5, 2.7].entries())
      expect(mean(rows.map((row) => row[k]))).toBeLessThan(limit);
  });

  it.each(["z036_L"])("gives a ready tet10 mesh, and fits the upper third, of %s", (name) => {
    expect(morph(realMesh("femur/atlas-tet10.inp"), femur(name)).report.ok).toBe(true);
    const third = posed(
      cutByHeight(femur(name), (height) => height > 2 / 3),
      randomPose(1),
    );
    const { report } = morph(realMesh("femur/atlas-hex.inp"), third, { partial: true });
    expect(report).toMatchObject({ ok: true, mirrored: name.endsWith("L") });
    expect(report.patientToMesh.mean).toBeLessThan(0.2);
  });

  it("fits an atlas of one end to a patient that reaches beyond it", () => {
    const whole = realMesh("femur/atlas-hex.inp");
    const upper = [...whole.types.keys()].filter((e) => whole.positions[3 * whole.connectivity[8 * e] + 2] > -740);
    const atlas = {
      ...whole,
      types: whole.types.slice(0, upper.length),
      offsets: whole.offsets.slice(0, upper.length + 1),
      connectivity: Uint32Array.from(upper.flatMap((e) => [...whole.connectivity.subarray(8 * e, 8 * e + 8)])),
      elementSets: [],
    };
    const { report, mesh } = morph(atlas, posed(femur("z023_L"), randomPose(3)), { partial: true });
    expect(report).toMatchObject({ ok: true, mirrored: true });
    expect(report.nodesToPatient.median).toBeLessThan(0.15);
    expect(gatherPoints(mesh.positions, mesh.connectivity).every(Number.isFinite)).toBe(true);
  });

  it.each(["tongue/patient.obj", "disc/patients/NC0003-disc.stl", "hip/z001-whole.ply"])(
    "warns of the femur atlas on %s",
    (path) => {
      const { warnings } = morph(realMesh("femur/atlas-hex.inp"), realSurface(path), { repair: false }).report;
      expect(warnings.map(({ kind }) => kind)).toContain("distorted");
    },
  );

  it("finds the unseen part of hips from scattered points", () => {
    const unseen = HIPS.map((name) => {
      const { mesh, report } = morph(realMesh("hip/atlas.inp"), realSurface(`hip/${name}-points.xyz`), {
        partial: true,
        atlasLandmarks: realLandmarks("hip/atlas-landmarks.csv"),
        patientLandmarks: realLandmarks(`hip/${name}-landmarks.csv`),
      });
      expect(report.ok).toBe(true);
      expect(report.patientToMesh.median).toBeLessThan(0.25);
      return checkMesh(mesh, { patient: realSurface(`hip/${name}-whole.ply`) }).report.patientToMesh?.mean ?? Infinity;
    });
    expect(mean(unseen)).toBeLessThan(1.6);
  });

  it.each([
    ["disc/atlas.inp", { DISC: "disc/patients/NC0063-disc.stl", NUCLEUS: "disc/patients/NC0063-nucleus.stl" }],
    ["face/atlas.inp", { SKIN: "face/made-skin.ply", BONE: "face/made-bone.ply" }],
  ])("meets both labels of %s", (atlas, paths) => {
    const labels = Object.entries(paths).map(([set, path]) => ({ set, surface: realSurface(path) }));
    const { report } = morph(realMesh(atlas), undefined, { labels });
    expect(report).toMatchObject({ ok: true, mirrored: false });
    for (const label of report.labels) expect(label.patientToMesh.mean).toBeLessThan(0.15);
  });

  it("morphs a tongue from an atlas that is not ready", () => {
    const { report } = morph(realMesh("tongue/atlas.node"), realSurface("tongue/patient.obj"));
    expect(report).toMatchObject({ ok: true, atlasQuality: { lowRatio: 14 } });
    expect(report.patientToMesh.mean).toBeLessThan(0.7);
  });

  it.each([...LIGHTLY_BROKEN, ...BADLY_BROKEN])("repairs %s, barely moving it", (name) => {
    const [share, move, drift] = LIGHTLY_BROKEN.includes(name) ? [0.06, 0.3, 0.1] : [0.3, 1.3, 0.2];
    const { ok, nodes, repair } = drain(repairJob(realMesh(`broken/${name}`))).report;
    expect(ok).toBe(true);
    expect(repair.movedNodes / nodes).toBeLessThan(share);
    expect(repair.maxMove / repair.meanEdge).toBeLessThan(move);
    expect(repair.maxDrift / repair.meanEdge).toBeLessThan(drift);
  });

  it("finds the palate's hexahedra inside out, and ready once turned", () => {
    const mesh = realMesh("palate/atlas.node");
    const { report } = checkMesh(mesh);
    expect(report).toMatchObject({ ready: false, insideOut: report.elements.hex8, quality: { ready: true } });
    expect(drain(repairJob(mesh)).report).toMatchObject({ ok: true, repair: { movedNodes: 0 } });
  });
});
