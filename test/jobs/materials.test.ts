import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { loadScan } from "../../src/cli/scanFlags.ts";
import { type Affine, chain, rotation, scaling, transformPoints, translation } from "../../src/geometry/affine.ts";
import { centroidOf, gatherPoints } from "../../src/geometry/points.ts";
import type { Vec3 } from "../../src/geometry/vec3.ts";
import { writeNrrd } from "../../src/io/images/writeNrrd.ts";
import { readMesh } from "../../src/io/read.ts";
import { writeMesh, writeSurface } from "../../src/io/write.ts";
import { calibrate, lineThrough, rodValue } from "../../src/jobs/materials/calibration.ts";
import { lawOf } from "../../src/jobs/materials/laws.ts";
import { materialsJob } from "../../src/jobs/materials/materials.ts";
import type { MaterialsOptions } from "../../src/jobs/materials/options.ts";
import { type Mesh, nodesOf } from "../../src/mesh/mesh.ts";
import type { Scan } from "../../src/mesh/scan.ts";
import { builtinAtlas } from "../../src/samples/builtins.ts";
import { SAMPLE_PATIENT, syntheticPatient } from "../../src/samples/syntheticPatient.ts";
import { ROD_DENSITIES, SYNTHETIC_SLOPE, syntheticScan } from "../../src/samples/syntheticScan.ts";
import { ANSYS_INPUT, ASSEMBLY, FEBIO_25, FLAT_DECK, KEYWORD_DECK, NASTRAN_DECK } from "../io/samples.ts";
import { ALL_TYPES, expectClose, file, meshIn, writtenText } from "../io/support.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { ctSlice, SECRETS } from "../support/dicom.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { hasCalculix } from "../support/peers.ts";
import { scanOf } from "../support/scans.ts";
import { scratchFolder } from "../support/scratch.ts";
import { dataPath, hasSharedData } from "../support/sharedData.ts";

const at = scratchFolder();
const KEEP = { surface: "keep" } as const;
const map = (mesh: Mesh, scan: Scan, options?: MaterialsOptions) => drain(materialsJob(mesh, scan, options));
const moved = (mesh: Mesh, matrix: Affine) => ({ ...mesh, positions: transformPoints(matrix, mesh.positions) });
const meshAt = (path: string) => readMesh({ name: path, bytes: readFileSync(path) }).mesh;
const mean = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b) / values.length;
const ramp = ([x, y, z]: Vec3) => 500 + 11 * x - 7 * y + 23 * z;
/** A cube from 0 to 10, and a scan of 1 mm voxels round it. */
const CUBE = moved(gridMesh("hex8", 2), scaling(5));
const around = (field: (point: Vec3) => number, depth = 16) =>
  scanOf([16, 16, depth], translation([-2.5, -2.5, -2.5]), field);
const moduliOf = ({ materials = [], elementIds }: Mesh) =>
  Object.fromEntries(
    materials.flatMap(({ youngsModulus, elements }) => Array.from(elements, (e) => [elementIds[e], youngsModulus])),
  );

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

describe("what must not pass in silence", () => {
  const owned = {
    ...CUBE,
    materials: [
      { name: "Bone", youngsModulus: 7000, poissonsRatio: 0.3, elements: Uint32Array.from(CUBE.types.keys()) },
    ],
  };

  it("leaves elements outside the scan their material, in a set", () => {
    const { mesh, report } = map(owned, around(ramp, 8));
    expect([report.ok, report.materials.outside, moduliOf(mesh)[8]]).toEqual([true, 4, 7000]);
    expect(mesh.elementSets).toEqual([{ name: "OUTSIDE_SCAN", members: Uint32Array.of(4, 5, 6, 7) }]);
    expect(Object.keys(moduliOf(map(CUBE, around(ramp, 8)).mesh))).toHaveLength(8);
  });

  it.each([
    ["off-scan", moved(owned, translation([500, 0, 0])), around(ramp), [505, 5, 5]],
    ["off-scan", owned, around(([x, y, z]) => (Math.min(x, y, z) > 4 ? -1000 : 900)), [7.5, 7.5, 7.5]],
    ["metal", owned, around(([x, y, z]) => (x > 7 && y < 3 && z < 3 ? 3071 : 400)), [7.5, 2.5, 2.5]],
    ["not-ct", owned, around(() => 75), [5, 5, 5]],
  ])("warns of %s, with the place", (kind, mesh, scan, place) => {
    const { ok, verdict, warnings } = map(mesh, scan).report;
    expect([ok, verdict.startsWith("Do not use"), warnings[0].kind]).toEqual([false, true, kind]);
    expectClose(warnings[0].place, place, 1e-9);
  });

  it("leaves a disc its materials, unless its set is named", () => {
    const { mesh } = builtinAtlas("spine-segment-coarse");
    const scan = scanOf([4, 4, 4], chain(translation([-1.5, -1.5, -1.5]), scaling(200)), () => 300);
    const named = (options?: MaterialsOptions) =>
      map(mesh, scan, options).mesh.materials?.map(({ youngsModulus }) => youngsModulus);
    expect(named()).toEqual([4.2, 1, expect.any(Number)]);
    expect(named({ sets: ["nucleus"] })).toEqual([100, 12000, 4.2, expect.any(Number)]);
  });
});

describe("a deck in its own format", () => {
  const halves = [0, 4].map((first) => Uint32Array.of(first, first + 1, first + 2, first + 3));
  const twoParts: Mesh = {
    ...CUBE,
    elementSets: [{ name: "LEFT", members: Uint32Array.of(0, 2, 4, 6) }],
    materials: halves.map((elements, i) => ({
      name: `Old${i}`,
      youngsModulus: 7000 + i,
      poissonsRatio: 0.25,
      elements,
    })),
  };

  describe.each(["inp", "cdb", "feb", "bdf", "k"])(".%s", (extension) => {
    it.each([
      ["with materials", twoParts],
      ["without", CUBE],
    ])("%s takes the new ones, and again", (_, given) => {
      let deck = meshIn(file(`a.${extension}`, writtenText(given, `a.${extension}`)));
      for (const sets of [given.elementSets.map(({ name }) => name), undefined]) {
        const { mesh } = map(deck, around(ramp, 8), { gap: 0, sets });
        deck = meshIn(file(`b.${extension}`, writtenText(mesh, `b.${extension}`)));
        expect(moduliOf(deck)).toEqual(moduliOf(mesh));
        expect(deck.materials?.flatMap(({ elements }) => [...elements])).toHaveLength(8);
        for (const { name, members } of mesh.elementSets.filter(
          (set) => !set.name.startsWith("REGION") && set.name !== "Part 1",
        ))
          expect(deck.elementSets.find((set) => set.name === name)?.members.length, name).toBe(members.length);
      }
    });
  });

  it.each([
    ["a.inp", FLAT_DECK],
    ["b.inp", ASSEMBLY],
    ["a.bdf", NASTRAN_DECK],
    ["a.cdb", ANSYS_INPUT],
    ["a.k", KEYWORD_DECK],
    ["a.feb", FEBIO_25],
  ])("%s, as people write it, keeps its nodes and loads", (name, text) => {
    const given = meshIn(file(name, text));
    const materials = Array.from(given.types, (_, e) => ({
      name: `New${e}`,
      youngsModulus: 100 + e,
      poissonsRatio: 0.3,
      elements: Uint32Array.of(e),
      replaces: true,
    }));
    const written = meshIn(file(name, writtenText({ ...given, materials }, name)));
    expect(moduliOf(written)).toEqual(moduliOf({ ...given, materials }));
    expect([written.positions, written.nodeSets, written.source?.hasLoads]).toEqual([
      given.positions,
      given.nodeSets,
      given.source?.hasLoads,
    ]);
  });

  it("keeps an LS-DYNA part in its sets and contacts", () => {
    const more = "*SET_PART_LIST_TITLE\nBones\n7\n1\n*CONTACT_AUTOMATIC_SINGLE_SURFACE\n1,0,3,0\n*END";
    const deck = meshIn(file("a.k", writtenText(CUBE, "a.k").replace("*END", more)));
    const text = writtenText(map(deck, around(ramp)).mesh, "a.k");
    expect(text).toContain("SURFACE\n8,0,2,0");
    const sizes = meshIn(file("a.k", text)).elementSets.map(({ name, members }) => [name, members.length]);
    expect(sizes).toEqual(
      expect.arrayContaining([
        ["Bones", 8],
        ["Part 1 and its copies", 8],
      ]),
    );
  });
});

describe("the command line", () => {
  const save = (name: string, bytes: Uint8Array) => {
    mkdirSync(at(name, ".."), { recursive: true });
    writeFileSync(at(name), bytes);
    return at(name);
  };

  it("maps from a DICOM folder, and tells nobody whose it is", async () => {
    for (let z = -2; z < 13; z++) {
      const { name, bytes } = ctSlice([-2, -2, z], 15, (x, y) => ramp([x - 2, y - 2, z]));
      save(`${SECRETS[2]}/${name}`, bytes);
    }
    const mesh = save("cube.inp", writeMesh(CUBE, "cube.inp").files[0].bytes);
    const flags = [
      "--calibration",
      "-0.1,0.001",
      "--law",
      "0,1000,1",
      "--gap",
      "0",
      "--surface",
      "keep",
      "--quadratic",
      "--json",
    ];
    const { code, stdout } = await atlasmorph(
      "materials",
      mesh,
      "--scan",
      at(SECRETS[2]),
      "-o",
      at("out.inp"),
      "--report",
      at("out.html"),
      ...flags,
    );
    expect([code, moduliOf(meshAt(at("out.inp")))[1]]).toEqual([0, ramp([2.5, 2.5, 2.5]) - 100]);
    const all = stdout + readFileSync(at("out.inp"), "utf8") + readFileSync(at("out.html"), "utf8");
    expect(all).toContain("Axial slice");
    expect(SECRETS.filter((secret) => all.includes(secret))).toEqual([]);
    expect((await atlasmorph("morph", mesh, mesh, "-o", at("x.inp"), "--law", "keller")).stderr).toContain("--scan");
  });

  it("samples a morph before it moves to the atlas's frame, and pairs a cohort with its scans", async () => {
    const { surface } = syntheticPatient(SAMPLE_PATIENT, 5);
    const placed = {
      ...surface,
      positions: transformPoints(chain(rotation([1, 0, 0], 0.2), translation([300, 0, 0])), surface.positions),
    };
    const patient = save("patients/a_seg.stl", writeSurface(placed, "a.stl").files[0].bytes);
    save("patients/b.stl", readFileSync(patient));
    const scan = save("scans/a_ct.nrrd", writeNrrd(syntheticScan(placed, 4e5).scan));
    expect(
      (
        await atlasmorph(
          "morph",
          "builtin:femur-coarse",
          patient,
          "--scan",
          scan,
          "--frame",
          "atlas",
          "-o",
          at("moved.k"),
        )
      ).code,
    ).toBe(0);
    const cohort = () =>
      atlasmorph(
        "cohort",
        "builtin:femur-coarse",
        "--patients",
        at("patients"),
        "--scan",
        at("scans"),
        "-o",
        at("meshes"),
        "--jobs",
        "1",
        "--json",
      );
    expect(JSON.parse((await cohort()).stdout).patients.map(({ status }: { status: string }) => status)).toEqual([
      "ready",
      "failed",
    ]);
    expect(JSON.parse((await cohort()).stdout).kept).toBe(1);
    const moduli = [at("moved.k"), at("meshes", "a_seg.inp")].map((path) =>
      Object.values<number>(moduliOf(meshAt(path))),
    );
    expectClose(moduli[0], moduli[1], 50);
    expect(Math.max(...moduli[0])).toBeGreaterThan(10_000);
  });
});

describe.skipIf(!hasSharedData)("real scans", () => {
  const mapped = async (folder: string, scan: string, options: MaterialsOptions) =>
    map(meshAt(dataPath(`ct/${folder}/mesh.inp`)), await loadScan(dataPath(`ct/${folder}/${scan}`)), options);

  it("gives the exact means of Bonemat's own test, and nearly Bonemat's", async () => {
    const { made_here: exact, bonemat } = JSON.parse(readFileSync(dataPath("ct/bonemat/expected.json"), "utf8"));
    const { fields } = await mapped("bonemat", "ct.nrrd", {
      ...KEEP,
      calibration: [-0.0029775, 0.0007835],
      law: [0, 14664, 1.49],
    });
    const worst = (truth: number[]) =>
      Math.max(...truth.map((modulus, e) => Math.abs(fields.modulus[e] / modulus - 1)));
    expect(worst(exact.mean_e_law_per_sample)).toBeLessThan(0.01);
    expect(worst(bonemat.e_integration.per_element)).toBeLessThan(0.11);
  });

  it.each([
    ["l3", "ct.nii.gz", "hu"],
    ["femur-qct", "density.nii.gz", "density"],
  ])("gives the means of %s", async (folder, scan, kind) => {
    const rows = readFileSync(dataPath(`ct/${folder}/mesh-mean-${kind}.csv`), "utf8")
      .trim()
      .split("\n")
      .slice(1);
    const truth = rows.map((row) => Number(row.split(",")[1]));
    const { fields, report } = await mapped(folder, scan, KEEP);
    expect(mean(truth.map((value, e) => Math.abs(fields.hu[e] - value))) / mean(truth)).toBeLessThan(0.01);
    expect(report.warnings).toEqual([]);
  });

  it.skipIf(!hasCalculix)("goes from labels and a scan to a deck that CalculiX solves", async () => {
    const [labels, scan] = ["labels", "density"].map((name) => dataPath(`ct/femur-qct/${name}.nii.gz`));
    const { code } = await atlasmorph(
      "morph",
      "builtin:femur-coarse",
      labels,
      "--segment",
      "2",
      "--scan",
      scan,
      "-o",
      at("hip.inp"),
    );
    expect(code).toBe(0);
    if (!/\*STEP/i.test(readFileSync(at("hip.inp"), "utf8")))
      appendFileSync(at("hip.inp"), "*STEP\n*STATIC\n*BOUNDARY\nCONDYLES,1,3\n*CLOAD\nHEAD,3,-10\n*END STEP\n");
    expect(execFileSync("ccx", ["hip"], { cwd: at(), encoding: "utf8" })).toMatch(/Job finished/);
  });
});
