// A close fit on the wrong anatomy must never be green. Each case stands for a kind of input.

import { readFileSync, writeFileSync } from "node:fs";
import { Ray, Vector3 } from "three";
import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { chain, invertAffine, rotation, scaling, transformPoints, translation } from "../../src/geometry/affine.ts";
import { gatherPoints } from "../../src/geometry/points.ts";
import { logarithm } from "../../src/geometry/portable.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { TriangleTree } from "../../src/geometry/triangleTree.ts";
import { pointAt, type Vec3 } from "../../src/geometry/vec3.ts";
import { labelSurface } from "../../src/io/labelMaps/labelSurface.ts";
import { writeLandmarks, writeMesh, writeSurface } from "../../src/io/write.ts";
import { blocksJob } from "../../src/jobs/blocks/blocks.ts";
import { checkMesh } from "../../src/jobs/check/check.ts";
import { withOutliersFlagged } from "../../src/jobs/cohort/outliers.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import type { MorphOptions } from "../../src/jobs/morph/options.ts";
import { causeFirst } from "../../src/jobs/verdict/anatomyWarnings.ts";
import { isosurface } from "../../src/mesh/isosurface.ts";
import { skinOf, skinSurface } from "../../src/mesh/skin.ts";
import type { Surface } from "../../src/mesh/surface.ts";
import { turnOf } from "../../src/register/align/scanAxes.ts";
import { measureStretch } from "../../src/register/measure/stretch.ts";
import { builtinAtlas } from "../../src/samples/builtins.ts";
import { femur } from "../../src/samples/femur.ts";
import { sampleShape } from "../../src/samples/implicit.ts";
import { SAMPLE_PATIENT } from "../../src/samples/syntheticPatient.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { capped, cutAt, sectionArea, together } from "../support/cuts.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { scratchFolder } from "../support/scratch.ts";
import { bend, gapsBetween, hornMesh, hornPatient, mapPoints, mean, posed, randomPose } from "../support/shapes.ts";
import { hasSharedData } from "../support/sharedData.ts";
import { TRAPS } from "../support/traps.ts";

const at = scratchFolder();
const horn = hornMesh();
const patient = hornPatient();
const truth = bend(horn.positions);
const morph = (surface: Surface, options?: MorphOptions, atlas = horn) => drain(morphJob(atlas, surface, options));
const kinds = ({ report }: ReturnType<typeof morph>) => report.warnings.map(({ kind }) => kind);

describe("a synthetic femur", () => {
  const bone = femur(SAMPLE_PATIENT);
  const surfaceOf = (change: (inside: number, x: number, y: number, z: number) => number) => {
    const field = (x: number, y: number, z: number) => -change(-bone.field(x, y, z), x, y, z);
    return isosurface("femur", sampleShape({ ...bone, field }, 3), 0);
  };
  const whole = surfaceOf((inside) => inside);
  const morphFemur = (surface: Surface) => morph(surface, {}, builtinAtlas("femur-coarse").mesh);
  /** The intersection of two solids, rounded off over `radius`. */
  const rounded = (a: number, b: number, radius: number) =>
    Math.min(a, b) - Math.max(radius - Math.abs(a - b), 0) ** 2 / (4 * radius);

  it("that is cut at both ends, with smoothed rims, is not pinched", () => {
    const { mesh, report } = morphFemur(
      surfaceOf((inside, _, __, z) => rounded(inside, Math.min(z - 170, 400 - z), 5)),
    );
    expect(report).toMatchObject({ ok: true, mirrored: false, explanation: { cuts: 2 } });
    expect(sectionArea(mesh, 2, 167) / sectionArea(whole, 2, 167)).toBeCloseTo(1, 0.6);
  });

  it("that ends raggedly is cut off all the same", () => {
    const ragged = (x: number, y: number) => 150 + 4 * Math.sin(x / 3) + 3 * Math.cos(y / 4) + 0.3 * x;
    const { mesh, report } = morphFemur(surfaceOf((inside, x, y, z) => rounded(inside, z - ragged(x, y), 8)));
    expect(report).toMatchObject({ ok: true, mirrored: false, explanation: { cuts: 1 } });
    expect(sectionArea(mesh, 2, 140) / sectionArea(whole, 2, 140)).toBeCloseTo(1, 0.6);
  });

  it("that is hollow and cut through its canal is fitted on the outside, and can be filled", () => {
    const tube = surfaceOf((inside, _, __, z) => Math.min(inside, z - 170, z < 330 ? 6 - inside : 9));
    const { mesh, report } = morphFemur(tube);
    expect(report).toMatchObject({ ok: true, explanation: { cuts: 1, outsideOnly: true } });
    expect(sectionArea(mesh, 2, 250) / sectionArea(whole, 2, 250)).toBeCloseTo(1, 0.8);
    const pierced = surfaceOf((inside, _, y, z) =>
      Math.min(inside, Math.abs(z - 220) < 80 ? Math.min(6 - inside, Math.hypot(y + 15, z - 220) - 3) : 9),
    );
    const filled = drain(blocksJob(pierced, { size: 8 }));
    expect(filled.report.ready).toBe(true);
    expect(sectionArea(filled.mesh, 2, 250) / sectionArea(whole, 2, 250)).toBeCloseTo(1, 0.5);
  });

  it("that has lost its head gets a warning there", () => {
    const [x, y, z] = pointAt(bone.landmarks.positions, bone.landmarks.names.indexOf("Top of head"));
    const result = morphFemur(
      surfaceOf((inside, ...at) => Math.min(inside, Math.hypot(at[0] - x - 4, at[1] - y, at[2] - z + 18) - 33)),
    );
    const [{ kind, place }] = result.report.warnings;
    expect(["local-strain", "missing-part"]).toContain(kind);
    expect(Math.hypot(place[0] - x, place[1] - y, place[2] - z)).toBeLessThan(65);
  });

  it("that is broken is said to be in pieces", () => {
    expect(
      kinds(morphFemur(surfaceOf((inside, x, _, z) => Math.min(inside, Math.abs(z - 200 - 0.5 * x) - 4))))[0],
    ).toBe("in-pieces");
  });
});

describe("a capped cut", () => {
  const part = capped(cutAt(patient, 0, -10, 1));

  it("is found in any pose, and `check` agrees with the morph", () => {
    const pose = randomPose(3, 1, true);
    const { mesh, report } = morph(posed(part, pose));
    expect(report).toMatchObject({ ok: true, partial: true, mirrored: true, explanation: { cuts: 1 } });
    expect(mean(gapsBetween(transformPoints(invertAffine(pose), mesh.positions), truth))).toBeLessThan(4);
    const checked = checkMesh(mesh, { patient: posed(part, pose), partial: true }).report;
    expect(checked.patientToMesh?.mean).toBeCloseTo(report.patientToMesh.mean, 2);
  });

  it("is not seen in a flat face that the atlas has too", () => {
    const { mesh } = builtinAtlas("disc-coarse");
    const { report } = morph(posed(skinSurface(mesh), scaling(1.1, 0.95, 0.7)), {}, mesh);
    expect(report).toMatchObject({ ok: true, partial: false, explanation: { cuts: 0 } });
  });
});

describe("a label map", () => {
  const ball = (size: Vec3, centre: Vec3, stray?: Vec3) => {
    const places: Vec3[] = [];
    const layer = new Uint8Array(size[0] * size[1] * size[2]).map((_, i) => {
      const place: Vec3 = [i % size[0], Math.floor(i / size[0]) % size[1], Math.floor(i / size[0] / size[1])];
      const isIn = Math.hypot(...place.map((x, k) => x - centre[k])) < 10.4 || String(place) === String(stray);
      return isIn ? Math.sign(places.push(place)) : 0;
    });
    const [low, high] = [Math.min, Math.max].map(
      (pick) => [0, 1, 2].map((k) => pick(...places.map((place) => place[k]))) as Vec3,
    );
    const cutOff = size.some((count, k) => low[k] === 0 || high[k] === count - 1);
    const label = { name: "", value: 1, layer: 0, voxelCount: places.length, low, high, cutOff };
    return labelSurface({ name: "map", size, toWorld: scaling(1), layers: [layer], labels: [label] }, [], false, []);
  };

  it("is whole if it was cropped to its label or has a stray voxel on its border, and partial if the scan cuts it", () => {
    expect(ball([21, 21, 21], [10, 10, 10]).partial).toBeUndefined();
    expect(ball([30, 30, 30], [15, 15, 15], [0, 3, 3]).partial).toBeUndefined();
    expect(ball([30, 30, 30], [15, 15, 3]).partial).toBe(true);
  });
});

describe("several bodies", () => {
  const brick = posed(skinSurface(gridMesh("hex8", 4)), chain(scaling(14, 13, 12), translation([0, 80, 0])));
  const twin = posed(patient, chain(scaling(-0.95, 0.95, 0.95), translation([0, 0, 90])));

  it("give the one that is the atlas's organ, though it is the smaller", () => {
    const { mesh, report } = morph(together(brick, patient));
    expect(report).toMatchObject({
      ok: true,
      verdict: expect.stringContaining("body 2 of 2, with the other left out"),
    });
    expect(mean(gapsBetween(mesh.positions, truth))).toBeLessThan(1.2);
  });

  it("ask where two are, and take the answer", () => {
    const both = together(patient, twin);
    expect(morph(both).report.warnings).toMatchObject([{ kind: "several-bodies", remedy: { kind: "choose-body" } }]);
    expect(morph(both, { body: 2 }).report).toMatchObject({ ok: true, mirrored: true });
    expect(() => morph(both, { body: 3 })).toThrow(/no body 3: it holds 2 bodies/);
  });
});

describe("a smooth organ", () => {
  const egg = (x: number, y: number, z: number) => {
    const [u, v, w] = [x, y, z].map((along) => along / 3 - 1);
    const round = (a: number, b: number, c: number) => a * Math.sqrt(1 - (b * b + c * c) / 2.2 + (b * b * c * c) / 4);
    return [15 * round(u, v, w), 24 * round(v, w, u), 40 * round(w, u, v)];
  };
  const atlas = { ...horn, ...gridMesh("hex8", 6), positions: mapPoints(gridMesh("hex8", 6).positions, egg) };
  const tilt = rotation([1, 0.3, 0], 0.35);
  const turn = rotation([1, 0, 0], Math.PI / 2);

  it("is taken to lie as scanned, unless the axes are said to mean nothing", () => {
    const { alignment, report } = morph(posed(skinSurface(atlas), tilt), {}, atlas);
    expect(report).toMatchObject({ ok: true, mirrored: false, verdict: expect.stringContaining("lying as the atlas") });
    expect(turnOf(alignment)).toBeCloseTo(20, -1);
    expect(kinds(morph(posed(skinSurface(atlas), tilt), { axes: "any" }, atlas))).toEqual(["doubtful-pose"]);
  });

  it("that was turned gets a warning and its rivals, one of which can be chosen", () => {
    const turned = posed(skinSurface(atlas), turn);
    const doubtful = morph(turned, {}, atlas);
    expect(kinds(doubtful)).toEqual(["doubtful-pose"]);
    const chosen = morph(turned, { pose: 2 }, atlas);
    expect(chosen.report.ok).toBe(true);
    expect(chosen.alignment).toEqual(doubtful.report.rivals?.[0].alignment);
    expect(() => morph(turned, { pose: 99 }, atlas)).toThrow(/no pose 99/);
  });
});

describe("landmarks", () => {
  const nodes = skinOf(horn).nodes.filter((_, i) => i % 55 === 7);
  const names = Array.from(nodes, (_, i) => "ABCDEFGH"[i]);
  const away = translation([60, 45, 0]);
  const moved = posed(patient, away);
  const good = transformPoints(away, gatherPoints(truth, nodes));
  const marks = (positions: Float64Array) => ({ name: "marks.csv", names, positions });
  const atlasLandmarks = marks(gatherPoints(horn.positions, nodes));
  const run = (positions: Float64Array, more = {}) =>
    morph(moved, { atlasLandmarks, patientLandmarks: marks(positions), ...more });
  const swapped = gatherPoints(good, [0, 4, 2, 3, 1, 5, 6]);

  it.each([
    ["in the other frame", transformPoints(scaling(-1, -1, 1), good), /x and y negated/],
    ["swapped", swapped, /right\. "B" and "E" are swapped\.$/],
    ["mistyped", good.map((x, i) => (i === 8 ? x + 100 : x)), /right\. "C" is \d+ mm from[^"]*$/],
  ])("that are %s are named, and not obeyed", (_, positions, words) => {
    const { mesh, report } = run(positions);
    expect(report.warnings).toMatchObject([{ kind: "landmarks", message: expect.stringMatching(words) }]);
    expect(mean(gapsBetween(mesh.positions, transformPoints(away, truth)))).toBeLessThan(1.2);
  });

  it("that are good pass, and bad ones are obeyed on request", () => {
    expect(run(good).report.ok).toBe(true);
    expect(kinds(run(swapped, { trustLandmarks: true }))).not.toContain("landmarks");
  });

  it("are saved mended by the command line", async () => {
    const files = [
      writeMesh(horn, "a.inp"),
      writeSurface(moved, "p.ply"),
      writeLandmarks(atlasLandmarks, "a.csv"),
      writeLandmarks(marks(swapped), "p.csv"),
      writeLandmarks(marks(good), "good.csv"),
    ];
    for (const { name, bytes } of files.flatMap((written) => written.files)) writeFileSync(at(name), bytes);
    const flags = [
      "--atlas-landmarks",
      at("a.csv"),
      "--patient-landmarks",
      at("p.csv"),
      "--save-landmarks",
      at("mended.csv"),
    ];
    expect(await atlasmorph("morph", at("a.inp"), at("p.ply"), "-o", at("out.inp"), ...flags)).toMatchObject({
      code: 1,
    });
    expect(readFileSync(at("mended.csv"), "utf8")).toBe(readFileSync(at("good.csv"), "utf8"));
  });
});

it("warns of a size out of reason, but not of another unit, nor once told", () => {
  const small = posed(patient, scaling(0.3));
  expect(morph(small).report.warnings).toMatchObject([
    { kind: "size", message: expect.stringMatching(/is 3\d(\.\d)? mm long/) },
  ]);
  expect(morph(small, { anySize: true }).report.ok).toBe(true);
});

it("gives the cause first, and marks what follows from it", () => {
  const given = ["uncovered", "landmarks", "poor-fit", "distorted"].map((kind) => ({
    kind,
    message: "",
    advice: "",
    place: [0, 0, 0],
  }));
  expect(causeFirst(given as never).map(({ kind, consequence }) => [kind, consequence])).toEqual([
    ["landmarks", undefined],
    ["distorted", undefined],
    ["poor-fit", true],
    ["uncovered", true],
  ]);
});

it("flags the one patient of a cohort that is far from the others, by shape or by size", () => {
  const random = seededRandom(4);
  const usual = () =>
    mapPoints(
      horn.positions,
      ((a, b) => (x, y, z) => [a * x, y + b * Math.sin(x / 30), z])(0.95 + 0.1 * random(), 3 * random()),
    );
  const shapes = [
    usual(),
    usual(),
    mapPoints(horn.positions, (x, y, z) => [x, y + (x * x) / 90, z]),
    usual(),
    usual(),
    usual(),
    usual().map((x) => 0.6 * x),
    usual(),
  ];
  const rows = shapes.map((_, i) => ({
    file: `${i}`,
    name: `${i}`,
    status: "ready",
    message: "",
    notes: [],
    figures: { atlas: 0, distortion: 0.1 },
  }));
  const load = ({ name }) => new Uint8Array(Float32Array.from(shapes[name]).buffer);
  const flagged = withOutliersFlagged({ atlases: [horn] }, rows as never, load).filter(
    ({ status }) => status === "doubtful",
  );
  expect(flagged.map(({ name, message }) => [name, /shape|size/.exec(message)?.[0]])).toEqual([
    ["2", "shape"],
    ["6", "size"],
  ]);
});

describe("the measures behind all this", () => {
  const random = seededRandom(5);

  it("give a logarithm and an angle as the engine does", () => {
    for (let i = 0; i < 200; i++) {
      const x = Math.exp(60 * (random() - 0.5));
      expect(logarithm(x)).toBeCloseTo(Math.log(x), 11);
      const degrees = 180 * random();
      expect(
        turnOf(chain(scaling(i % 2 ? -x : x, x, x), rotation([random(), random(), 1], (degrees * Math.PI) / 180))),
      ).toBeCloseTo(degrees, 1);
    }
  });

  it("find no stretch in a similarity, and the known one in a shear of a plane", () => {
    expect(
      measureStretch(patient.positions, posed(patient, randomPose(1, 7)).positions, patient.triangles).rms,
    ).toBeLessThan(1e-6);
    const square = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
    expect(
      measureStretch(square, transformPoints(scaling(4, 1, 1), square), Uint32Array.of(0, 1, 2, 0, 2, 3)).rms,
    ).toBeCloseTo(Math.LN2, 9);
  });

  it("cast rays through a tree as through every triangle", () => {
    const { positions, triangles } = skinSurface(horn);
    const tree = new TriangleTree(positions, triangles);
    const hits = Array.from({ length: 300 }, (_, i) => {
      const origin = [0, 0, 0].map(() => 100 * (random() - 0.5)) as Vec3;
      const ray = [0, 1, 2].map((k) => (i % 3 === k ? 0 : random() - 0.5)) as Vec3;
      const isHit = tree.isHitBy(origin, ray);
      const theirs = new Ray(new Vector3(...origin), new Vector3(...ray).normalize());
      const corner = (at: number) => new Vector3().fromArray(positions, 3 * triangles[at]);
      const meets = (t: number) =>
        theirs.intersectTriangle(corner(3 * t), corner(3 * t + 1), corner(3 * t + 2), false, new Vector3());
      expect(isHit).toBe(tree.order.some(meets));
      return isHit;
    });
    expect(new Set(hits).size).toBe(2);
  });
});

describe.skipIf(!hasSharedData)("the traps", () => {
  const quick = Object.entries(TRAPS).filter(([name]) =>
    /no head|fracture|pinhole|two femurs|real cuts|voxel size/.test(name),
  );
  it.each(quick)("%s", (_, isRight) => expect(isRight()).toBe(true));
});
