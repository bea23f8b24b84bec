import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { Structure } from "../../../blocks/structure.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { BlocksWork } from "../../../project/blocksWork.ts";
import { surfacesOf } from "../../../project/morphInputs.ts";
import type { Project } from "../../../project/project.ts";
import { attempt, reportFailure } from "../../kit/notices.ts";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import type { Item } from "../../work/files/opened.ts";
import { currentProject, edit, useHistory } from "../../work/projectStore.ts";
import { Runner } from "../../work/runner.ts";
import { helper } from "../../work/taskWorker.ts";
import type { PartKind } from "./parts.ts";

export type BlocksStep = "Surface" | "Blocks" | "Mesh" | "Model" | "Export";

interface BlocksScreen {
  step: BlocksStep;
  /** What a click picks, and the keys of those that are picked. */
  kind: PartKind;
  picked: string[];
  /** While a mesh is being made: its elements. */
  seeded?: Mesh;
}

export const blocksRig: CameraRig = new CameraRig();
export const blocksRunner: Runner = new Runner();
export const useBlocksScreen: UseBoundStore<StoreApi<BlocksScreen>> = create<BlocksScreen>(() => ({
  step: "Blocks",
  kind: "face",
  picked: [],
}));

/** Until something is done here, the workspace is about the morph's patient. */
export const blocksWorkOf = ({ blocks, morph }: Project): BlocksWork => blocks ?? { surface: surfacesOf(morph)[0] };

useHistory.subscribe(({ project }, { project: earlier }) => {
  const [now, before] = [project?.blocks, earlier?.blocks];
  if (now === before) return;
  blocksRunner.cancel();
  const { step } = useBlocksScreen.getState();
  if (!now?.result && (step === "Model" || (step === "Export" && !now?.structure)))
    useBlocksScreen.setState({ step: "Mesh" });
  if (now?.structure?.connectivity !== before?.structure?.connectivity) useBlocksScreen.setState({ picked: [] });
});

export function editBlocks(label: string, change: Partial<BlocksWork>): void {
  edit(label, (project) => ({ ...project, blocks: { ...blocksWorkOf(project), ...change } }));
}

/** The mesh goes, and its model with it, since they were made from the old inputs; undo brings them back. */
export const editInputs = (label: string, change: Partial<BlocksWork>): void =>
  editBlocks(label, { ...change, result: undefined, model: undefined });

/** An edit that is refused is shown, and changes nothing. Counts go if the vertices are numbered anew. */
export function editStructure(label: string, change: (structure: Structure) => Structure): void {
  const { structure: before, counts } = blocksWorkOf(currentProject());
  if (!before) return;
  try {
    const structure = change(before);
    editInputs(label, { structure, counts: structure.connectivity === before.connectivity ? counts : undefined });
  } catch (error) {
    reportFailure(error);
  }
}

export async function replaceStructure(
  label: string,
  make: Parameters<typeof helper.call<Structure>>[0],
): Promise<void> {
  const structure = await attempt(() => helper.call(make));
  if (structure) editInputs(label, { structure, counts: undefined });
}

/** A volume mesh is a block structure here, and anything else the surface. */
export async function openInBlocks(items: Item[]): Promise<void> {
  const [surface, mesh] = [items.find((item) => !item.mesh)?.surface, items.find((item) => item.mesh)?.mesh];
  const structure = mesh && (await attempt(() => helper.call((tasks) => tasks.asStructure(mesh))));
  const change = { ...(surface && { surface, size: undefined }), structure, counts: undefined };
  editInputs(`open ${items.map(({ name }) => name).join(", ")}`, change);
  useBlocksScreen.setState({ step: "Blocks" });
}

export async function runBlocks(): Promise<void> {
  const project = currentProject();
  const work = { ...blocksWorkOf(project), result: undefined };
  const seeded = await attempt(() => helper.call((tasks) => tasks.seededMesh(work)));
  if (!seeded || currentProject().blocks !== project.blocks) return;
  useBlocksScreen.setState({ seeded, step: "Mesh" });
  await blocksRunner.run(
    (tasks, port) => tasks.meshBlocks(work, seeded, port),
    (result) => editBlocks("make the mesh", { result }),
  );
}
