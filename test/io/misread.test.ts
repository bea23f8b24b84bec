// Files that are easily read as something else than they mean.
import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { boundingBox } from "../../src/geometry/points.ts";
import { readFile, surfaceOf } from "../../src/io/read.ts";
import { dataPath, hasSharedData } from "../support/sharedData.ts";
import { errorFor, expectClose, file, readOne } from "./support.ts";

const pointsIn = (text: string) => [...surfaceOf(readFile(file("points.csv", text))).surface.positions];
const boxOf = (positions: Float64Array) => Object.values(boundingBox(positions)).flat();

it.each([
  "7;Head;1,5;2,5;3,5\n9;Neck;4;5;6",
  "P 1 1.5 2.5 3.5\nP 2 4 5 6",
  "0,1.5,2.5,3.5,0,0,0,1\n1,4,5,6,0,0,0,1",
  ",0,1,2\n0,1.5,2.5,3.5\n1,4,5,6",
  "X\t1.5\t4\nY\t2.5\t5\nZ\t3.5\t6",
  "id,x1,y1,z1,x2,y2,z2\ns,1.5,2.5,3.5,4,5,6",
  "name,x_ras,y_ras,z_ras\nA,-1.5,-2.5,3.5\nB,NA,NA,NA\nC,-4,-5,6",
  "Landmarks\nA,B,axis\nmm,mm,\n1.5,4,x\n2.5,5,y\n3.5,6,z\n7.5,15,Total",
  "1.0,A,1.5,2.5,3.5\n2.0,B,4,5,6",
  "1.5 2.5 3.5 0 0 1\n4 5 6 0 1 0",
])("finds the two points in %j", (text) => {
  expect(pointsIn(text)).toEqual([1.5, 2.5, 3.5, 4, 5, 6]);
});

it.each(["1,A,n/a,2.5,3.5\n2,B,4,5,6", "1,A,1.5,2.5,\n2,B,4,5,"])(
  "takes no row number for a missing coordinate in %j",
  (text) => {
    expect(errorFor(file("points.csv", text))).toMatch(/Line 1/);
  },
);

describe("a triangle that a scene doubles, turns a quarter about z and moves by 10 along x", () => {
  const expectPlaced = (...files: ReturnType<typeof file>[]) =>
    expectClose(readOne("surface", ...files).surface.positions, [10, 0, 0, 10, 2, 0, 8, 0, 0], 1e-6);

  it("is in its place in VRML 97 and 1.0", () => {
    const points = "point [0 0 0, 1 0 0, 0 1 0]";
    const turn = "rotation 0 0 1 1.57079633";
    const shape = `Shape { geometry DEF F IndexedFaceSet { coordIndex [0 1 2] coord Coordinate { ${points} } } }`;
    expectPlaced(
      file(
        "a.wrl",
        `#VRML V2.0 utf8\nWorldInfo { title "a } #" }\nTransform { children [${shape}] ${turn} scale 2 2 2 translation 10 0 0 }`,
      ),
    );
    expectPlaced(
      file(
        "a.wrl",
        `#VRML V1.0 ascii\nSeparator { Translation { translation 10 0 0 } Transform { ${turn} scaleFactor 2 2 2 } Coordinate3 { ${points} } IndexedFaceSet { coordIndex [0,1,2,-1] } }`,
      ),
    );
  });

  it("is in its place in glTF", () => {
    const document = {
      asset: { version: "2.0" },
      nodes: [
        { translation: [10, 0, 0], children: [1] },
        { mesh: 0, scale: [2, 2, 2], rotation: [0, 0, Math.SQRT1_2, Math.SQRT1_2] },
      ],
      meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
      accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3" }],
      bufferViews: [{ buffer: 0, byteLength: 44, byteStride: 16 }],
      buffers: [{ uri: "a%20b.bin" }],
    };
    const bytes = new Uint8Array(Float32Array.of(0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0).buffer);
    expectPlaced(file("a.gltf", JSON.stringify(document)), { name: "a b.bin", bytes });
  });

  it("is in its place in 3MF", () => {
    const model = `<model unit="centimeter"><resources><object id="1"><mesh><vertices>
      <vertex x="0" y="0" z="0"/><vertex x="0.1" y="0" z="0"/><vertex x="0" y="0.1" z="0"/></vertices>
      <triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>
      <object id="2"><components><component objectid="1" transform="0 2 0 -2 0 0 0 0 2 0 0 0"/></components></object>
      </resources><build><item objectid="2" transform="1 0 0 0 1 0 0 0 1 1 0 0"/></build></model>`;
    const bytes = zipSync({
      "[Content_Types].xml": file("", "<Types/>").bytes,
      "3D/3dmodel.model": file("", model).bytes,
    });
    expectPlaced({ name: "a.3mf", bytes });
  });
});

describe.skipIf(!hasSharedData)("the shared traps", () => {
  const trap = (name: string) => ({ name, bytes: new Uint8Array(readFileSync(dataPath(`traps/${name}`))) });
  const read = (name: string, labels?: string[]) => surfaceOf(readFile(trap(name)), labels, { capped: true });

  it.each([
    ["numbered.csv", 2, [1.5, 2.5, 3.5]],
    ["no-header.fcsv", 2, [1.5, 2.5, 3.5]],
    ["point-n.txt", 2, [1.5, 2.5, 3.5]],
    ["pandas.csv", 2, [1.5, 2.5, 3.5]],
    ["transposed.csv", 5, [1.5, 2.5, 3.5]],
    ["ras-columns.csv", 1, [-1.5, -2.5, 3.5]],
    ["blank-row.csv", 1, [1.5, 2.5, 3.5]],
    ["centimetres.mrk.json", 1, [15000, 25000, 35000]],
  ])("reads the points of %s", (name, count, first) => {
    const { positions } = read(name).surface;
    expect([positions.length / 3, ...positions.subarray(0, 3)]).toEqual([count, ...first]);
  });

  it.each(["micrometres.nrrd", "key-value.nrrd", "negative-pixdim.nii", "mask.mha"])("places %s", (name) => {
    const { surface, notes } = read(name);
    const box = boxOf(surface.positions);
    expectClose(
      [0, 1, 2].map((k) => (box[k] + box[k + 3]) / 2),
      [12.5, 22.5, 32.5],
      0.05,
    );
    expect(notes.join()).toContain("16 mm³");
  });

  it.each([
    ["list-last.nrrd", undefined, /16 voxels/],
    ["no-spacing.nrrd", undefined, /no voxel size/],
    ["right-handed.nrrd", undefined, /no anatomical frame/],
    ["qform-sform.nii", undefined, /disagree/],
    ["scaled-labels.nii", ["2"], /16 voxels/],
    ["same-name.seg.nrrd", ["femur"], /1 \(femur\) and 2 \(femur\)/],
    ["count-low.stl", undefined, /left over/],
    ["count-low.ply", undefined, /left over/],
  ])("says what it noticed of %s", (name, labels, note) => {
    expect(read(name, labels).notes.join()).toMatch(note);
  });

  it.each(["comma.ply", "bone.3mf", "bone.gltf", "bone.glb", "bone.wrl"])("reads the tetrahedron of %s", (name) => {
    const { positions, triangles } = read(name).surface;
    const box = boxOf(positions);
    expect([triangles.length / 3, box[3] - box[0]]).toEqual([4, 10]);
  });

  it.each([
    ["wide.csv", /row for each subject/],
    ["unsigned-scan.nii.gz", /scan or a probability map/],
    ["probability-8bit.nii.gz", /scan or a probability map/],
    ["seg.dcm", /DICOM segmentation that is cut off/],
  ])("refuses %s", (name, cause) => {
    expect(errorFor(trap(name))).toMatch(cause);
  });
});
