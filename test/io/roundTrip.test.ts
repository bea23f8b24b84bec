import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gatherPoints } from "../../src/geometry/points.ts";
import { Scanner } from "../../src/io/bytes/scanner.ts";
import {
  LANDMARK_FORMATS,
  MESH_FORMATS,
  SURFACE_FORMATS,
  writeLandmarks,
  writeMesh,
  writeSurface,
} from "../../src/io/write.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { elementsOf, expectClose, FORMATS, file, meshIn, mirrored, readOne, sampleMesh, setsOf } from "./support.ts";

const seeds = fc.integer({ min: 1, max: 1e6 });
const sizes = fc.constantFrom(1e-9, 1e-3, 1, 400, 1e7);
const RUNS = { seed: 5, numRuns: 3 };

test("every format that can be written is tried here", () => {
  expect(FORMATS.map(({ extension }) => extension).sort()).toEqual(
    MESH_FORMATS.map(({ extension }) => extension)
      .filter((extension) => extension !== ".nodes.k")
      .sort(),
  );
});

describe.each(FORMATS)("$extension", ({ extension, types, ids, sets }) => {
  const name = `mesh${extension}`;

  test.each(types)("%s comes back from a new file", (type) => {
    const property = fc.property(seeds, sizes, (seed, size) => {
      const mesh = sampleMesh(type, seed, size);
      const back = meshIn(...writeMesh(mesh, name).files);
      // Nastran's and LS-DYNA's fields of 16 characters are the narrowest.
      expectClose(back.positions, mesh.positions, size * ([".bdf", ".k"].includes(extension) ? 1e-9 : 1e-12));
      expect(elementsOf(back, ids)).toEqual(elementsOf(mesh, ids));
      if (ids) expect(back.nodeIds).toEqual(mesh.nodeIds);
      if (!sets) return;
      expect(setsOf(back.nodeSets, mesh.nodeIds)).toEqual(setsOf(mesh.nodeSets, mesh.nodeIds));
      expect(setsOf(back.elementSets, back.elementIds)).toMatchObject(setsOf(mesh.elementSets, mesh.elementIds));
    });
    fc.assert(property, RUNS);
  });

  test.each(types)("%s is written back: bit for bit, or mirrored with a new set", (type) => {
    const property = fc.property(seeds, (seed) => {
      const { files } = writeMesh(sampleMesh(type, seed), name);
      const read = structuredClone(meshIn(...files));
      expect(writeMesh(read, name).files.map(({ bytes }) => bytes.join())).toEqual(
        files.map(({ bytes }) => bytes.join()),
      );
      const changed = {
        ...mirrored(read),
        nodeSets: [...read.nodeSets, { name: "Added", members: Uint32Array.of(1, 4) }],
      };
      const written = writeMesh(changed, name);
      const back = meshIn(...written.files);
      expectClose(back.positions, changed.positions, 1e-9);
      expect(elementsOf(back)).toEqual(elementsOf(changed));
      if (sets) expect(setsOf(back.nodeSets, back.nodeIds)).toEqual(setsOf(changed.nodeSets, changed.nodeIds));
      else expect(written.notes.join()).toContain("Added");
    });
    fc.assert(property, { ...RUNS, numRuns: 2 });
  });

  test.runIf(sets)("a set's name cannot become syntax", () => {
    const mesh = sampleMesh(types[0]);
    const names = ['a"\n*NODE\n1,9,9,9', "</NodeSet><x/>&", "$EndNodes\nENDDATA,!", "Fémur 左"];
    const back = meshIn(
      ...writeMesh({ ...mesh, nodeSets: names.map((text) => ({ ...mesh.nodeSets[0], name: text })) }, name).files,
    );
    expect(back.nodeIds.length).toBe(mesh.nodeIds.length);
    expect(back.nodeSets.map(({ members }) => members)).toEqual(names.map(() => mesh.nodeSets[0].members));
  });
});

test("a format refuses the elements that it cannot hold", () => {
  expect(() => writeMesh(sampleMesh("hex8"), "a.ele")).toThrow(/hexahedra.*TetGen cannot hold/);
  expect(() => writeMesh(sampleMesh("hex20"), "a.mesh")).toThrow(/20 nodes.*Medit cannot hold/);
  expect(() => writeMesh(sampleMesh("hex8"), "a.stl")).toThrow(/\.inp, \.vtu/);
});

test.each(SURFACE_FORMATS)("a surface comes back from $name", ({ extension }) => {
  const property = fc.property(seeds, sizes, (seed, size) => {
    const surface = skinSurface(sampleMesh("hex8", seed, size));
    const back = readOne("surface", ...writeSurface(surface, `a${extension}`).files).surface;
    expect(back.positions.length).toBe(surface.positions.length);
    expectClose(
      gatherPoints(back.positions, back.triangles),
      gatherPoints(surface.positions, surface.triangles),
      extension === ".stl" ? 1e-7 * size : 0,
    );
  });
  fc.assert(property, RUNS);
});

test.each(LANDMARK_FORMATS)("landmarks come back from $name", ({ extension }) => {
  const point = fc.tuple(
    fc.string({ minLength: 1 }).filter((name) => name[0] !== "'"),
    fc.array(fc.double({ min: -1e6, max: 1e6, noNaN: true }), { minLength: 3, maxLength: 3 }),
  );
  const property = fc.property(fc.array(point, { minLength: 1 }), (points) => {
    const landmarks = {
      name: `a${extension}`,
      names: points.map(([name]) => name),
      positions: Float64Array.from(
        points.flatMap(([, at]) => at),
        (x) => x + 0,
      ),
    };
    expect(readOne("landmarks", ...writeLandmarks(landmarks, landmarks.name).files).landmarks).toEqual(landmarks);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test("the scanner reads every number exactly as the language does", () => {
  const property = fc.property(
    fc.double({ min: -1e30, max: 1e30, noNaN: true }),
    fc.float({ min: -1e4, max: 1e4, noNaN: true }),
    fc.integer({ min: 1, max: 20 }),
    (wide, usual, digits) => {
      for (const text of [`${wide}`, wide.toExponential(digits), usual.toFixed(digits), usual.toPrecision(digits)]) {
        expect(new Scanner(file("a", text.replace("e", "D"))).number()).toBe(Number(text));
      }
    },
  );
  fc.assert(property, { seed: 5, numRuns: 500 });
});
