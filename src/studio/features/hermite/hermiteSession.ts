import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { HermiteWork } from "../../../project/hermiteWork.ts";
import type { Project } from "../../../project/project.ts";
import { muscleSlices } from "../../../samples/muscleSlices.ts";
import { attempt, notify } from "../../kit/notices.ts";
import { navigate } from "../../kit/route.ts";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import type { Item } from "../../work/files/opened.ts";
import { currentProject, edit, useHistory } from "../../work/projectStore.ts";
import { Runner } from "../../work/runner.ts";
import { helper } from "../../work/taskWorker.ts";

export type HermiteStep = "Data" | "First mesh" | "Fit" | "Review" | "Export";

interface HermiteScreen {
  step: HermiteStep;
  showsData: boolean;
  showsErrors: boolean;
}

export const hermiteRig: CameraRig = new CameraRig();
export const hermiteRunner: Runner = new Runner();
export const useHermiteScreen: UseBoundStore<StoreApi<HermiteScreen>> = create<HermiteScreen>(() => ({
  step: "Data",
  showsData: true,
  showsErrors: true,
}));

const SAMPLE: HermiteWork = { data: muscleSlices(), start: { design: { name: "cylinder" } }, options: {} };

export const hermiteWorkOf = ({ hermite }: Project): HermiteWork => hermite ?? SAMPLE;

// A run belongs to its inputs, and the panel follows the result as it comes and goes.
useHistory.subscribe(({ project }, { project: earlier }) => {
  const [now, before] = [project?.hermite, earlier?.hermite];
  if (now === before) return;
  hermiteRunner.cancel();
  const { step } = useHermiteScreen.getState();
  if (now?.result) useHermiteScreen.setState({ step: "Review" });
  else if (step === "Review" || step === "Export") useHermiteScreen.setState({ step: "Fit" });
});

/** The result goes unless `change` brings one, since it was made from the old inputs. */
export function editHermite(label: string, change: Partial<HermiteWork>, merge: boolean = false): void {
  edit(
    label,
    (project) => ({ ...project, hermite: { ...hermiteWorkOf(project), result: undefined, ...change } }),
    merge,
  );
}

/** A Hermite mesh or blocks become the first mesh, and anything else the data. */
export async function openInHermite(items: Item[]): Promise<void> {
  const [given, blocks] = [items.find((item) => item.hermite)?.hermite, items.find((item) => item.mesh)?.mesh];
  const data = items.find((item) => !item.hermite && !item.mesh)?.surface;
  const start = given ? { hermite: given } : blocks && { blocks };
  const change = { ...(data && { data }), ...(start && { start, options: {} }) };
  const work = { ...hermiteWorkOf(currentProject()), ...change, result: undefined };
  // Files that cannot be fitted are refused here, and leave the work as it was.
  if (!(await attempt(() => helper.call((tasks) => tasks.hermiteStill(work))))) return;
  editHermite(`open ${items.map(({ name }) => name).join(", ")}`, change);
  useHermiteScreen.setState({ step: data ? "First mesh" : "Data" });
  navigate("hermite");
  const notes = items.flatMap((item) => item.notes);
  if (notes.length) notify("info", notes.join(" "));
}

export async function runFit(): Promise<void> {
  const work = { ...hermiteWorkOf(currentProject()), result: undefined };
  await hermiteRunner.run(
    (tasks, port) => tasks.fitHermite(work, port),
    (result) => editHermite("fit the mesh", { result }),
  );
}

/** The result, with its `count` worst elements halved, becomes the first mesh of another fit. */
export async function refineAndFit(count: number): Promise<void> {
  const work = hermiteWorkOf(currentProject());
  const { result, data, options } = work;
  const hermite =
    result && (await attempt(() => helper.call((tasks) => tasks.refineWorst(result.hermite, data, count))));
  if (!hermite || hermiteWorkOf(currentProject()) !== work) return;
  editHermite("refine the mesh", { start: { hermite }, options: { ...options, align: false } });
  await runFit();
}
