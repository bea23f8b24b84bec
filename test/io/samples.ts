// Small files, written for these tests, that use what our own writers never do.
import { gzipSync } from "fflate";
import type { NamedBytes } from "../../src/io/read.ts";
import { file } from "./support.ts";

const CUBE_NODES = "1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1";

/** A brick and a collapsed one under pressure, with a shell; CalculiX solves it. */
export const FLAT_DECK = `*Heading
** a comment, *NODE
*Node, nset=All
${CUBE_NODES}
** between nodes
20, 2.0D+00, 0.5
21, 2.00000, .5, 1.
99, 7, 7, 7
*Element, type=C3D8, elset=Solid
1, 1, 2, 3, 4,
   5, 6, 7, 8
5, 2, 20, 3, 3, 6, 21, 7, 7
*ELEMENT, TYPE=S4, ELSET=Skin
9, 5, 6, 7, 8
*Nset, nset=Base, generate
1, 4
*Nset, nset=Held
Base, 20,
*Surface, name=Side
Solid, S6
*Material, name=Bone
*Elastic
1000, 0.3
*Solid Section, elset=Solid, material=Bone
*Shell Section, elset=Skin, material=Bone
0.1
*Step
*Static
*Boundary
Held, 1, 3
*Dload
1, P6, 2.5
5, P4, 1.5
9, P, 0.5
*Node Print, nset=All
U
*End Step
`;

export const ASSEMBLY = `*Heading
*Part, name=Cube
*Node
${CUBE_NODES}
*Element, type=C3D8R, elset=Bone
1, 1, 2, 3, 4, 5, 6, 7, 8
*End Part
*Assembly, name=A
*Instance, name=Left, part=Cube
*End Instance
*Instance, name=Right, part=Cube
10., 0., 0.
10., 0., 0., 10., 0., 1., 90.
*End Instance
*Nset, nset=Tips, instance=Left
7
*Nset, nset=Tips, instance=Right
7
*Surface, type=ELEMENT, name=Contact
Right.Bone, S4
*End Assembly
`;

export const NASTRAN_DECK = `SOL 101
CEND
BEGIN BULK
CORD2C,7,,0.,0.,1.,0.,0.,2.
,1.,0.,1.
GRID    1               0.      0.      0.              123     $ held
GRID\t2\t\t10.-1\t0.\t0.
GRID*   3                               0.              .1+1            *A
*A      0.
grid,4,7,2.,90.,0.
CTETRA  1       3       1       2       3       4
CTRIA3  2       4       1       3       2
PLOAD4,1,1,1.,,,,1,4
ENDDATA
`;

export const ANSYS_ARCHIVE = `/PREP7
ET,1,SOLID185
ET,2,181
NBLOCK,6,SOLID
(3i8,6e16.9)
       1
       2       0       0 1.000000000E+00
       3       0       0 0.000000000E+00 1.000000000E+00
       4       0       0-1.000000000E-01-1.000000000E-01 1.000000000E+00
N,R5.3,LOC,-1,
EBLOCK,19,SOLID
(19i8)
       1       1       1       1       0       0       0       0       8       0       1       1       2       3       3       4       4       4       4
       1       2       1       1       0       0       0       0       4       0       2       1       3       2       2
      -1
CMBLOCK,BASE,NODE,       2
(8i10)
         1        -3
SFE,1,3,PRES,1,5.0
`;

/** One command to a node or element, in both of ANSYS's forms, with a surface element and a pilot as Workbench has them. */
export const ANSYS_INPUT = `/batch
/com, costs 5 $ N,1,9,9,9
/prep7
${CUBE_NODES.replace(/^/gm, "N,")}
N,R5.3,LOC, 9,0,0, 2.0, 0.5
N,R5.3,ANG, 9,0,0, 45.
n,10,2,.5,1D0,30 ! turned
et,1,185 $ mat,3 $ type,1
EN,4,1,2,3,4
EMORE,5,6,7,8
EN,R5.5,ATTR,8,2,1,1,1,0,6,0,0
EN,R5.5,NODE,2,9,3,3,6,10,7,7,
EN,R5.5,ATTR,-1
*set,tid,3
et,tid,154
eblock,10,,,1
(15i3)
  7  3  3  3  0  5  6  7  8  1  2  3  4
-1
cid=4
et,cid,170 $ type,cid
en,8,_npilot
sfe,4,3,pres,1,2.
`;

/** Every form of card, all four shapes, a shell with a solid's id, and sets of each kind. */
export const KEYWORD_DECK = `*KEYWORD
*PARAMETER
R young       1000.0
*NODE
$ id               x               y               z
       1
       2 2.000000000E+00
       3 2.000000000E+00           .2+1       0.0           7       0
4,0,2
*node +
                   5                  0.                  0.                  2.
*NODE %
         6 2.000000000E+00 0.000000000E+00 2.000000000E+00
*NODE
       7 2.000000000E+00 2.000000000E+00 2.000000000E+00
       8 0.000000000E+00 2.000000000E+00 2.000000000E+00
10000009-2.000000000E+00-0.000000000E+00 0.000000000E+00
10,-2,2,0
11,1,1,3.5
12,-1,-1,1
*ELEMENT_SOLID (ten nodes format)
       1       1
$ between the two lines
       1       2       3       4       5       6       7       8       0       0
       2       210000009       1       4      10       5       5       8       8
3,2,10000009,1,5,12,12,12,12,12
4,2,5,6,7,8,11,11,11,11
*ELEMENT_SHELL_THICKNESS_BETA
       1       3       2       3       7       6
             0.2             0.3             0.7             0.6             30.
*PART
bone
         1         1         1

         2         1         2
*MAT_ELASTIC_TITLE
cortex
         1    2.0E-9    &young       0.3
*SET_NODE_LIST_GENERATE_TITLE
base
         1
         1         4
*SET_SOLID_GENERAL
         1
PART               2
DELEM              3
*SET_SEGMENT
1
2,3,7,6
5,6,11,11
*END
`;

export const FEBIO_25 = `<?xml version="1.0"?>
<febio_spec version="2.5">
<!-- <Geometry> in a comment -->
<Geometry>
<Nodes><node id="1">0,0,0</node><node id="2">1, 0, 0</node><node id="3">0,1,0</node><node id="4">0,0,1</node></Nodes>
<Elements type="tet4" mat="1" name="Bone"><elem id="1">1,2,3,4</elem></Elements>
<NodeSet name="A &amp; B"><node id="2"/></NodeSet>
<Surface name="Base"><tri3 id="1">1,3,2</tri3></Surface>
</Geometry>
<Loads><surface_load type="pressure" surface="Base"/></Loads>
</febio_spec>`;

/** Its tet is in two physical groups, and so is listed twice. */
export const GMSH_22 = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n3 1 "bone"\n2 3 "base"\n$EndPhysicalNames
$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes
$Elements\n3\n1 2 2 3 1 1 3 2\n2 4 2 1 1 1 2 3 4\n3 4 2 2 1 1 2 3 4\n$EndElements\n`;

export const TEXT_SAMPLES: NamedBytes[] = [
  file("flat.inp", FLAT_DECK),
  file("assembly.inp", ASSEMBLY),
  file("a.bdf", NASTRAN_DECK),
  file("a.cdb", ANSYS_ARCHIVE),
  file("a.dat", ANSYS_INPUT),
  file("a.k", KEYWORD_DECK),
  file("a.feb", FEBIO_25),
  file("a.msh", GMSH_22),
  file(
    "a.stl",
    "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid a\n",
  ),
  file("a.off", "OFF\n4 1 0\n0 0 0\n1 0 0\n1 1 0 # corner\n0 1 0\n4 0 1 2 3 255 0 0\n"),
  file(
    "a.ply",
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_index\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n",
  ),
  file(
    "a.vtk",
    "# vtk DataFile Version 3.0\nstrip\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 1 1 0\nTRIANGLE_STRIPS 1 5\n4 0 1 2 3\nPOINT_DATA 4\nSCALARS s float\nLOOKUP_TABLE default\n1 nan 3 4\n",
  ),
  file("a.xyz", "1.5 2 3\n4 5 6e-1\n"),
  file(
    "a.fcsv",
    '# Markups fiducial file version = 4.4\n# CoordinateSystem = 0\n# columns = id,x,y,z,label\nn0,1,2,3,"head, top"\n',
  ),
  file(
    "a.pp",
    '<!DOCTYPE PickedPoints>\n<PickedPoints>\n<DocumentData><User name="a"/></DocumentData>\n<point x="1" y="2" z="3" active="1" name="tip"/>\n<point x="0" y="0" z="0" active="0" name="skipped"/>\n</PickedPoints>\n',
  ),
];

export type Voxel = (x: number, y: number, z: number) => number;

const voxelsOf = (n: number, voxel: Voxel) =>
  Uint8Array.from({ length: n ** 3 }, (_, i) => voxel(i % n, Math.floor(i / n) % n, Math.floor(i / n / n)));

/** n³ voxels. `fields` are floats by their offset in a NIfTI-1 header. */
export function nifti(
  n: number,
  voxel: Voxel,
  codes: [qform: number, sform: number],
  fields: Record<number, number[]>,
  little = true,
): NamedBytes {
  const header = new DataView(new ArrayBuffer(352));
  header.setInt32(0, 348, little);
  for (const [at, value] of [
    [40, 3],
    [42, n],
    [44, n],
    [46, n],
    [70, 2],
    [252, codes[0]],
    [254, codes[1]],
  ])
    header.setInt16(at, value, little);
  for (const [at, values] of Object.entries({ 108: [352], ...fields })) {
    for (const [k, value] of values.entries()) header.setFloat32(Number(at) + 4 * k, value, little);
  }
  header.setUint32(344, 0x6e2b3100);
  return { name: "a.nii", bytes: Buffer.concat([new Uint8Array(header.buffer), voxelsOf(n, voxel)]) };
}

export function nrrd(n: number, voxel: Voxel, fields: string, encoding: "raw" | "gzip" = "gzip"): NamedBytes {
  const header = `NRRD0004\ntype: unsigned char\ndimension: 3\nsizes: ${n} ${n} ${n}\nencoding: ${encoding}\n${fields}\n\n`;
  const voxels = voxelsOf(n, voxel);
  return {
    name: "a.seg.nrrd",
    bytes: Buffer.concat([Buffer.from(header), encoding === "raw" ? voxels : gzipSync(voxels, { mtime: 0 })]),
  };
}
