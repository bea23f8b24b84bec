// Formats that people may well bring, and that deserve a better answer than "unknown".
import { decodeText } from "./bytes/text.ts";
import type { NamedBytes } from "./contents.ts";

export interface ForeignFormat {
  /** With its article. */
  name: string;
  remedy: string;
}

const AS_SURFACE = "Export the surface as STL, PLY or OBJ.";
const AS_IMAGE = "Open it in 3D Slicer or the program that made it, and save it as NIfTI or NRRD.";
const AS_DECK = "Export the mesh as an .inp, .cdb, .bdf, .k, .feb or .vtu file.";
const AS_TABLE = "Save the points as a CSV of name,x,y,z.";
const UNPACK = "Unpack it, or pack it as a zip.";

/** Each is known by how it begins, or else by the end of its name. */
const FORMATS: [name: string, remedy: string, ending: RegExp, start?: RegExp][] = [
  ["a STEP model", AS_SURFACE, /\.ste?p$/, /^ISO-10303-21/],
  ["an IGES model", AS_SURFACE, /\.ige?s$/, /^.{72}S[ 0]{6}1\r?\n/],
  ["a Parasolid or ACIS model", AS_SURFACE, /\.(x_[tb]|sa[tb])$/],
  ["a CAD program's own file", AS_SURFACE, /\.(sldprt|sldasm|catpart|ipt|f3d|3dm|fcstd|brep|dwg|dxf|skp)$/],
  ["an FBX scene", AS_SURFACE, /\.fbx$/, /^(Kaydara FBX|; FBX)/],
  ["a COLLADA scene", AS_SURFACE, /\.dae$/, /<COLLADA\s/],
  ["an X3D scene", AS_SURFACE, /\.x3d[vbz]?$/, /<X3D[\s>]|^#X3D/],
  ["an Open Inventor scene", AS_SURFACE, /\.iv$/, /^#Inventor/],
  ["an AMF model", AS_SURFACE, /\.amf$/, /<amf[\s>]/],
  ["a USD scene", AS_SURFACE, /\.usd[acz]?$/, /^(#usda|PXR-USDC)/],
  ["a Blender file", AS_SURFACE, /\.blend$/, /^BLENDER[-_]/],
  ["a 3ds Max file", AS_SURFACE, /\.(3ds|max)$/],
  ["a Draco mesh", AS_SURFACE, /\.drc$/, /^DRACO/],
  ["a GIFTI surface", AS_SURFACE, /\.gii$/, /<GIFTI\s/],
  ["a Mimics or 3-matic project", `${AS_SURFACE} Export masks as NIfTI.`, /\.(mcs|mxp)$/],
  ["a 3D Slicer scene", "Save its segmentation as .seg.nrrd, and its scan as NRRD.", /\.(mrml|mrb)$/, /<MRML[\s>]/],
  ["an Amira or Avizo file", `${AS_IMAGE} ${AS_SURFACE}`, /\.(am|surf)$/, /^# (AmiraMesh|Avizo|HyperSurface)/],
  ["a Scanco image", AS_IMAGE, /\.(aim|isq)(;\d+)?$/, /^(CTDATA-HEADER|AIMDATA_V)/],
  ["an Analyze image, or half of a NIfTI pair", AS_IMAGE, /\.(hdr|img)$/],
  ["a FreeSurfer image", AS_IMAGE, /\.mg[hz]$/],
  ["a MINC image", AS_IMAGE, /\.mnc$/],
  ["a VTK image", AS_IMAGE, /\.vt[ir]$/],
  ["a TIFF image", AS_IMAGE, /\.tiff?$/, /^(II\*\0|MM\0\*)/],
  ["a picture", AS_IMAGE, /\.(png|jpe?g|bmp|gif)$/, /^.PNG\r\n/],
  ["a file of bare voxels", "Open the .mhd or .nhdr header that goes with it.", /\.z?raw$/],
  ["an Abaqus database", AS_DECK, /\.(odb|cae)$/],
  ["an ANSYS database", AS_DECK, /\.(db|rst|mechdb|wbpj|wbpz)$/],
  ["an FEBio Studio project or plot file", AS_DECK, /\.(fs[m2]|fsprj|prv|xplt)$/],
  ["an I-DEAS universal file", AS_DECK, /\.unv$/],
  ["a Salome MED file", AS_DECK, /\.r?med$/],
  ["an Exodus file", AS_DECK, /\.(exo|ex2?o|e)$/],
  ["an XDMF file", AS_DECK, /\.xd?mf$/, /<Xdmf[\s>]/],
  ["a COMSOL file", AS_DECK, /\.mph(txt|bin)?$/],
  ["a HyperMesh model", AS_DECK, /\.hm$/],
  ["a CalculiX result", AS_DECK, /\.frd$/],
  ["a MATLAB file", `${AS_SURFACE} ${AS_TABLE}`, /\.mat$/, /^MATLAB \d/],
  ["an HDF5 file", AS_DECK, /\.(h5|hdf5?)$/, /^.HDF\r\n/],
  ["a NumPy array", `${AS_TABLE} Save an image as NIfTI.`, /\.np[yz]$/, /^.NUMPY/],
  ["a spreadsheet", AS_TABLE, /\.(xlsx?|ods|numbers)$/],
  ["a laser scan", "Export the points as PLY.", /\.(la[sz]|e57)$/, /^(LASF|ASTM-E57)/],
  ["a PDF document", AS_SURFACE, /\.pdf$/, /^%PDF-/],
  ["a 7-Zip, RAR or tar archive", UNPACK, /\.(7z|rar|tar|tgz|bz2|xz|zst)$/, /^Rar!/],
];

export function foreignFormat({ name, bytes }: NamedBytes): ForeignFormat | undefined {
  const head = decodeText(bytes.subarray(0, 1024));
  const row =
    FORMATS.find(([, , , start]) => start?.test(head)) ??
    FORMATS.find(([, , ending]) => ending.test(name.toLowerCase()));
  return row && { name: row[0], remedy: row[1] };
}
