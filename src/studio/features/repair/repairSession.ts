import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { RepairWork } from "../../../project/project.ts";
import { Session } from "../../review/session.ts";
import { repairSlot } from "../../work/sharedSlots.ts";

export type RepairStep = "Mesh" | "Repair" | "Review" | "Export";

export const repairSession: Session<RepairWork> = new Session(repairSlot);

export const useRepairScreen: UseBoundStore<StoreApi<{ step: RepairStep }>> = create(() => ({
  step: "Mesh" as RepairStep,
}));

// The panel follows the result as it comes and goes.
repairSlot.watch((now, before) => {
  if (now.result?.unrepaired === before?.result?.unrepaired && now.mesh === before?.mesh) return;
  useRepairScreen.setState({ step: now.result ? "Review" : now.mesh === before?.mesh ? "Repair" : "Mesh" });
});

export async function runRepair(): Promise<void> {
  if (!repairSlot.read().mesh) return;
  await repairSession.run(
    "repair",
    ({ mesh, options }) =>
      (tasks, port) =>
        tasks.repair(mesh as Mesh, options, port),
  );
}
