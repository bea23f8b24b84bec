import { gzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readDropped, readFile, readLandmarks, readMesh, readSurface } from "../../src/io/read.ts";
import { writeMesh, writeSurface } from "../../src/io/write.ts";
import { skinSurface } from "../../src/mesh/skin.ts";
import { turnElements } from "../../src/mesh/winding.ts";
import { signedVolume } from "../support/closedSurface.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { FLAT_DECK, nrrd, TEXT_SAMPLES } from "./samples.ts";
import { errorFor, file, readOne, sampleMesh, textOf } from "./support.ts";

const sample = (name: string) => TEXT_SAMPLES.filter((each) => each.name === name)[0];

describe("tables", () => {
  test.each([
    "name,x,y,z\nhead,1.5,-2,300\n",
    "Study 1, 2, 3\n\nNAME;X (mm);Y (mm);Z (mm)\n;;;\nhead;1,5;-2;3,0D+02\n",
    'z\tLabel\ty\tx\r\n300\t"head"\t−2\t1.5\r\n',
    '"name","x","y","z"\n"head","1,5","-2","300"\n',
    "head 1,5 -2,0 300\n",
    "name,x,y,z\n,mm,mm,mm\nhead,1.5,-2,300\nTotal,1.5,-2,300\n",
    "head, 1.5, -2, 300,\n",
    "label,r,a,s\nhead,-1.5,2,300\n",
    "# Markups fiducial file version = 4.11\n# CoordinateSystem = LPS\n# columns = id,x,y,z,label\nn0,1.5,-2,300,head,,2,0\n",
    '{"markups":[{"coordinateSystem":"RAS","controlPoints":[{"label":"head","position":[-1.5,2,300]},{"positionStatus":"undefined"}]}]}',
  ])("reads %j", (text) => {
    const { names, positions } = readLandmarks(file("a.txt", text)).landmarks;
    expect([names, [...positions]]).toEqual([["head"], [1.5, -2, 300]]);
  });

  test.each([
    ["name,x,y,z\nhead,1,5,2,5,3,5\n", /Line 2: .*more cells than the header/],
    ["1,5,2,5,3,5\n", /separate columns or decimals/],
    ["1 2 3 4\n", /which three/],
    ["name,x,y,z\na,1,2,3\nb,1,NaN,3\n", /Line 3: y is "NaN"/],
    ["1 nan 3\n1 2 3\n", /Line 1: y is "nan"/],
    ["name,x,y,z\na,1,2\n", /z is missing/],
    [" \n", /empty/],
    ["Dear reader,\n", /no format that can be read/],
  ])("refuses %j", (text, message) => {
    expect(errorFor(file("a.csv", text))).toMatch(message);
  });

  test("MeshLab's skipped points are left out, with a note", () => {
    expect(readLandmarks(sample("a.pp"))).toMatchObject({
      landmarks: { names: ["tip"] },
      notes: [expect.stringContaining("skipped")],
    });
  });
});

describe.each(TEXT_SAMPLES)("$name", (clean) => {
  const text = textOf(clean);
  const positionsIn = (bytes: Uint8Array, name = clean.name) => {
    const contents = readFile({ name, bytes });
    return Reflect.get(contents, contents.kind).positions;
  };

  test("reads the same however it was saved, packed or named", () => {
    const wide = Buffer.from(`\ufeff${text}`, "utf16le");
    const saved = [`\ufeff${text}`, text.replaceAll("\n", "\r\n"), text.replaceAll("\n", "\r")].map((each) =>
      Buffer.from(each),
    );
    for (const bytes of [
      ...saved,
      wide,
      Buffer.from(wide).swap16(),
      gzipSync(clean.bytes),
      zipSync({ [`in/${clean.name}`]: clean.bytes }),
    ]) {
      expect(positionsIn(bytes)).toEqual(positionsIn(clean.bytes));
    }
    expect(positionsIn(clean.bytes, "unnamed")).toEqual(positionsIn(clean.bytes));
  });
});

test("a surface that declares RAS is brought to LPS", () => {
  const { surface, notes } = readSurface(file("a.stl", textOf(sample("a.stl")).replace("solid a", "solid SPACE=RAS")));
  expect([surface.positions[3], notes.length]).toEqual([-1.5, 1]);
});

test("a mesh gives its boundary, outwards even if it is listed inside out", () => {
  expect(signedVolume(readSurface(writeMesh(turnElements(gridMesh("hex8", 2)), "a.inp").files[0]).surface)).toBeCloseTo(
    8,
  );
});

test("the wrong kind of file is named as what it is", () => {
  expect(() => readMesh(sample("a.stl"))).toThrow("a.stl: It holds a surface (STL), not a volume mesh.");
  expect(() => readLandmarks(sample("flat.inp"))).toThrow(/a volume mesh .* not landmarks/);
});

test("dropped files are grouped, and each entry can be read again from its own files", () => {
  const pair = Object.fromEntries(
    writeMesh(sampleMesh("tet4"), "dir/a.ele").files.map(({ name, bytes }) => [name, bytes]),
  );
  const archive = {
    name: "a.zip",
    bytes: zipSync({ ...pair, "__MACOSX/._a": Uint8Array.of(1), "b.xyz": sample("a.xyz").bytes }),
  };
  const entries = readDropped([archive, file("empty.stl", "")]);
  expect(entries.map(({ files, contents, error }) => [files.length, contents?.kind ?? error])).toEqual([
    [2, "mesh"],
    [1, "surface"],
    [1, expect.stringContaining("empty")],
  ]);
  expect(readOne("mesh", ...entries[0].files)).toEqual(entries[0].contents);
  expect(() => readFile(archive)).toThrow(/several things/);
});

test("a file that is cut at the end of a number is still known to be cut off", () => {
  const mesh = gridMesh("hex8", 4);
  for (const { files } of [writeMesh(mesh, "a.inp"), writeSurface(skinSurface(mesh), "a.obj")]) {
    const text = textOf(files[0]);
    expect(errorFor(file(files[0].name, text.slice(0, text.indexOf("\n", 0.7 * text.length))))).toMatch(
      /seems to be cut off/,
    );
    expect(errorFor(file(files[0].name, text.trimEnd()))).toBeUndefined();
  }
});

describe("limits", () => {
  const patched = (bytes: Uint8Array, at: number, value: number) => {
    const copy = Buffer.from(bytes);
    copy.writeUInt32LE(value, at < 0 ? copy.length + at : at);
    return copy;
  };
  const stl = writeSurface(readSurface(sample("a.stl")).surface, "a.stl").files[0].bytes;
  const zip = Buffer.from(zipSync({ "a.stl": new Uint8Array(2e6) }, { level: 0 }));

  test.each([
    ["a.stl", patched(stl, 80, 4e9), /announces 4000000000 triangles/],
    ["a.ply", Buffer.from(textOf(sample("a.ply")).replace("vertex 3", "vertex 2000000000")), /announces 2000000000/],
    ["a.vtk", Buffer.from(textOf(sample("a.vtk")).replace("POINTS 4", "POINTS 700000000")), /announces/],
    [
      "a.nrrd",
      Buffer.from(
        nrrd(2, () => 1, "", "raw")
          .bytes.toString()
          .replace("2 2 2", "9000 9000 9000"),
      ),
      /2 GB/,
    ],
    ["a.zip", patched(zip, zip.indexOf("PK\x01\x02") + 24, 2e9), /1 GB/],
    ["a.gz", patched(gzipSync(new Uint8Array(2e6), { level: 0 }), -4, 2e9), /1 GB/],
    ["a.gz", gzipSync(Buffer.from(FLAT_DECK)).subarray(0, 200), /cut off/],
  ])("%s claims more than it may or does hold, case %#", (name, bytes, message) => {
    expect(errorFor({ name, bytes })).toMatch(message);
  });

  test("five million elements are the most", () => {
    const bytes = Buffer.concat([Buffer.from("MeshVersionFormatted 2\nTetrahedra 5000001\n"), Buffer.alloc(41e6, " ")]);
    expect(errorFor({ name: "a.mesh", bytes })).toMatch(/limit of 5,000,000 elements/);
  });

  test("a vast range in a set costs nothing", () => {
    const { mesh } = readOne("mesh", file("a.inp", FLAT_DECK.replace("generate\n1, 4", "generate\n1, 2000000000")));
    expect(mesh.nodeSets[1].members.length).toBe(11);
  });
});
