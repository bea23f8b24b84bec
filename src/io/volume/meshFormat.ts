import type { Vec3 } from "../../geometry/vec3.ts";
import type { Mesh, NamedSet } from "../../mesh/mesh.ts";
import type { SourceText } from "../bytes/scanner.ts";
import type { Companions, Fields, NamedBytes } from "../contents.ts";
import type { Carrier } from "../space/carrier.ts";
import type { Assembled } from "./assemble.ts";
import type { MeshDraft } from "./draft.ts";
import type { Edit } from "./edits.ts";
import type { MaterialChange } from "./newMaterials.ts";

/** What a reader knows about changing the file it has just read. */
export interface Rewriter {
  /** Node ids stand in fixed columns, which they must fill. */
  hasColumns?: boolean;
  /** A node's id as a cell lists it, where that is not its id in the mesh. */
  listedId?(id: number, cell: number): number;
  /** What replaces the span of a node that has moved. Absent if the file cannot be edited in place. */
  point?(position: Vec3, node: number): string | Uint8Array;
  addNodeSets?(sets: NamedSet[], mesh: Mesh, notes: string[]): Edit[];
  /** Puts new materials and element sets into the deck. */
  replaceMaterials?(change: MaterialChange): Edit[];
  /** Goes through all else that the file says about space. Absent if it says nothing. */
  carry?(carrier: Carrier): void;
  /** Using it changes nothing that it holds, so one reading of an atlas serves every patient. */
  isReusable?: boolean;
}

export interface WriteRequest {
  /** The writer's own, which tells versions of a format apart. */
  extension: string;
  fields: Fields;
  notes: string[];
  /** The file that the mesh came from, read again, if the mesh still has its nodes and elements. */
  before?: Assembled;
}

export interface MeshFormat {
  /** Stored in users' projects as `MeshSource.format`: never change one. */
  id: string;
  name: string;
  /** One of VTK's two: they hold the same, so either is made from the other without loss, and may hold bare points. */
  isVtk?: boolean;
  /** A new file defines the mesh's `materials`. */
  holdsMaterials?: boolean;
  /** Completes a dropped file: splices in what it includes, or finds its other half. Nodes come first, elements last. */
  gather?(file: NamedBytes, companions: Companions): SourceText[];
  read(files: SourceText[], draft: MeshDraft): Rewriter | undefined;
  /** Makes a file fit to be written back, where two nodes could otherwise share one line of it. */
  unshare?(file: NamedBytes): Uint8Array;
  /** Parts what was gathered into one text into the files that are to be saved. `original` is that text as it was read. */
  scatter?(written: NamedBytes, original: Uint8Array | undefined, notes: string[]): NamedBytes[];
  /** From nothing but the mesh. */
  write(mesh: Mesh, request: WriteRequest): Uint8Array[];
}
