import type { Mesh } from "../../mesh/mesh.ts";
import { sameValues } from "../bytes/lists.ts";
import type { Fields } from "../contents.ts";
import type { MeshWriter } from "../meshWriters.ts";
import { Carrier } from "../space/carrier.ts";
import { findingsOf } from "../space/findings.ts";
import { Motion } from "../space/motion.ts";
import { ownGrid } from "../vtk/grid.ts";
import { type Assembled, withWedgesDecided } from "./assemble.ts";
import { Edits } from "./edits.ts";
import { withPositiveIds } from "./exporting.ts";
import type { Reread } from "./lastRead.ts";
import { addedElementSets, hasNewMaterials, materialChange } from "./newMaterials.ts";
import { otherCells } from "./readVolume.ts";
import { rereadSource, sourceFilesOf, sourceFormatOf } from "./reread.ts";
import { addedNodeSets, writeBack } from "./writeBack.ts";

function isUnchanged(mesh: Mesh, before: Assembled): boolean {
  return (
    !mesh.mirrored &&
    sameValues(mesh.positions, before.mesh.positions) &&
    sameValues(mesh.connectivity, withWedgesDecided(before).connectivity) &&
    addedNodeSets(mesh, before.mesh).length === 0
  );
}

/** Moves what the deck says about space. `notes` are told of what no longer holds. */
function carry(mesh: Mesh, { before, rewriter }: Reread, notes?: string[]): Carrier {
  const carrier = new Carrier(new Motion(before, mesh));
  rewriter?.carry?.(carrier);
  notes?.push(...findingsOf(carrier).untrue.map(({ message }) => message));
  return carrier;
}

/** What a new file lacks of the one that the mesh came from. */
function droppedFrom({ draft, mesh }: Assembled, holdsMaterials?: boolean): string[] {
  const carried = holdsMaterials && mesh.materials?.length;
  const extras = [...draft.extras].flatMap((extra) => {
    if (extra !== "materials" || !carried) return [extra];
    return draft.materialCount > carried ? ["materials other than the isotropic linear elastic ones of solids"] : [];
  });
  return [otherCells(draft), ...extras].filter(Boolean);
}

/** `files` are the mesh's own deck with all else written, so that these edits cannot run into those that move it. */
function withNewMaterials(mesh: Mesh, files: Uint8Array[], notes: string[]): Uint8Array[] {
  const deck = rereadSource(mesh, true, files);
  if (!deck?.rewriter?.replaceMaterials)
    throw new Error("The deck no longer reads as the mesh that it was written from.");
  return [new Edits().add(deck.rewriter.replaceMaterials(materialChange(mesh, deck.before, notes))).applyTo(files[0])];
}

/** In the format it came in, a mesh is written by editing its source; in any other, anew. */
export function writeVolume(
  mesh: Mesh,
  { format, extension, isSource }: MeshWriter,
  fields: Fields,
  notes: string[],
): Uint8Array[] {
  const isOwn = sourceFormatOf(mesh) === format;
  const files = sourceFilesOf(mesh);
  const source = rereadSource(mesh, isOwn);
  const before = source?.before;
  const keepsGrid = format.isVtk && !!ownGrid(before?.draft);
  const fits = source && isOwn && (isSource?.(files[0]) ?? true);
  const hasFields = [fields.node, fields.element].some((arrays) => Object.keys(arrays ?? {}).length > 0);
  const getsMaterials =
    fits &&
    source.rewriter?.replaceMaterials &&
    (hasNewMaterials(mesh) || addedElementSets(mesh, source.before.mesh).length > 0);
  const finished = (written: Uint8Array[]): Uint8Array[] =>
    getsMaterials ? withNewMaterials(mesh, written, notes) : written;
  if (fits && !hasFields && !getsMaterials && isUnchanged(mesh, source.before))
    return files.map((bytes) => bytes.slice());
  const carrier = source && (fits || keepsGrid) ? carry(mesh, source, notes) : undefined;
  if (fits && carrier) {
    const unshared = format.unshare?.({ name: mesh.name, bytes: files[0] }) ?? files[0];
    const separate = unshared === files[0] ? undefined : rereadSource(mesh, true, [unshared]);
    if (separate?.rewriter) {
      notes.push("A part that had several instances is written once for each, since they no longer have one shape.");
      return finished(writeBack(carry(mesh, separate), separate.rewriter, [unshared], notes));
    }
    if (source.rewriter?.point && !(keepsGrid && addedNodeSets(mesh, source.before.mesh).length))
      return finished(writeBack(carrier, source.rewriter, files, notes));
  }
  const dropped = before && !keepsGrid ? droppedFrom(before, format.holdsMaterials) : [];
  if (dropped.length) notes.push(`Dropped, since only the original format keeps them: ${dropped.join("; ")}.`);
  const materials = mesh.materials ?? before?.mesh.materials;
  return format.write(withPositiveIds({ ...mesh, materials }, notes), { extension, fields, notes, before });
}
