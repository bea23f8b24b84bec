import { create, type StoreApi, type UseBoundStore } from "zustand";
import { Session } from "../../review/session.ts";
import { currentProject, useHistory } from "../../work/projectStore.ts";

export type RepairStep = "Mesh" | "Repair" | "Review" | "Export";

export const repairSession: Session = new Session();

export const useRepairScreen: UseBoundStore<StoreApi<{ step: RepairStep }>> = create(() => ({
  step: "Mesh" as RepairStep,
}));

// A run belongs to its inputs, and the panel follows the result as it comes and goes.
useHistory.subscribe(({ project }, { project: earlier }) => {
  const [now, before] = [project?.repair, earlier?.repair];
  if (now === before) return;
  repairSession.runner.cancel();
  if (now?.result?.unrepaired === before?.result?.unrepaired && now?.mesh === before?.mesh) return;
  useRepairScreen.setState({ step: now?.result ? "Review" : now?.mesh === before?.mesh ? "Repair" : "Mesh" });
});

export async function runRepair(): Promise<void> {
  const { mesh, options } = currentProject().repair;
  if (mesh) await repairSession.run("repair", (tasks, port) => tasks.repair(mesh, options, port));
}
