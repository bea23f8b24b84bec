import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { HermiteWork } from "../../../project/hermiteWork.ts";
import type { Project } from "../../../project/project.ts";
import { muscleSlices } from "../../../samples/muscleSlices.ts";
import { attempt, notify } from "../../kit/notices.ts";
import { navigate } from "../../kit/route.ts";
import { CameraRig } from "../../view/viewport/cameraRig.ts";
import type { Item } from "../../work/files/opened.ts";
import { Runner, type StudioJob } from "../../work/runner.ts";
import { projectSlot, type Slot } from "../../work/slot.ts";
import { helper } from "../../work/taskWorker.ts";

export type HermiteStep = "Data" | "First mesh" | "Fit" | "Review" | "Export";

interface HermiteScreen {
  step: HermiteStep;
  showsData: boolean;
  showsErrors: boolean;
}

export const hermiteRig: CameraRig = new CameraRig();
export const useHermiteScreen: UseBoundStore<StoreApi<HermiteScreen>> = create<HermiteScreen>(() => ({
  step: "Data",
  showsData: true,
  showsErrors: true,
}));

const SAMPLE: HermiteWork = { data: muscleSlices(), start: { design: { name: "cylinder" } }, options: {} };

export const hermiteWorkOf = ({ hermite }: Project): HermiteWork => hermite ?? SAMPLE;

export const hermiteSlot: Slot<HermiteWork> = projectSlot("hermite", hermiteWorkOf, { results: { result: undefined } });
export const hermiteRunner: Runner<HermiteWork> = new Runner(hermiteSlot);

// The panel follows the result as it comes and goes.
hermiteSlot.watch((now, before) => {
  if (now.result === before?.result) return;
  const { step } = useHermiteScreen.getState();
  if (now.result) useHermiteScreen.setState({ step: "Review" });
  else if (step === "Review" || step === "Export") useHermiteScreen.setState({ step: "Fit" });
});

/** A Hermite mesh or blocks become the first mesh, and anything else the data. */
export async function openInHermite(items: Item[]): Promise<void> {
  const given = items.find((item) => item.hermite)?.hermite;
  const blocks = items.find((item) => item.mesh)?.mesh;
  const data = items.find((item) => !item.hermite && !item.mesh)?.surface;
  const start = given ? { hermite: given } : blocks && { blocks };
  const change = { ...(data && { data }), ...(start && { start, options: {} }) };
  const work = { ...hermiteSlot.read(), ...change, result: undefined };
  // Files that cannot be fitted are refused here, and leave the work as it was.
  if (!(await attempt(() => helper.call((tasks) => tasks.hermiteStill(work))))) return;
  hermiteSlot.edit(`open ${items.map(({ name }) => name).join(", ")}`, change);
  useHermiteScreen.setState({ step: data ? "First mesh" : "Data" });
  navigate("hermite");
  const notes = items.flatMap((item) => item.notes);
  if (notes.length) notify("info", notes.join(" "));
}

export async function runFit(): Promise<void> {
  await hermiteRunner.run("fit the mesh", async (work, run) => ({
    result: await run.stream((tasks, port) => tasks.fitHermite(hermiteSlot.withoutResults(work), port)),
  }));
}

/** The result, with its `count` worst elements halved, becomes the first mesh of another fit. */
export async function refineAndFit(count: number): Promise<void> {
  const refine: StudioJob<HermiteWork> = async ({ result, data, options }, run) => {
    if (!result) return undefined;
    const hermite = await run.call((tasks) => tasks.refineWorst(result.hermite, data, count));
    return { start: { hermite }, options: { ...options, align: false } };
  };
  if (await hermiteRunner.run("refine the mesh", refine, { buildsOn: ["result"] })) await runFit();
}
