import { create, type StoreApi, type UseBoundStore } from "zustand";
import { surfacesOf } from "../../../project/morphInputs.ts";
import type { MorphWork } from "../../../project/project.ts";
import { notify } from "../../kit/notices.ts";
import { Session } from "../../review/session.ts";
import { morphSlot } from "../../work/sharedSlots.ts";
import { parkAtlas } from "./parking.ts";

export type MorphStep = "Atlas" | "Patient" | "Morph" | "Review" | "Export";

/** Screens that take the workspace over for one purpose. */
export type SideScreen = "landmarks" | "align" | "ignore" | "paintSet" | "compare";

interface MorphScreen {
  step: MorphStep;
  screen?: SideScreen;
}

export const morphSession: Session<MorphWork> = new Session(morphSlot);

export const useMorphScreen: UseBoundStore<StoreApi<MorphScreen>> = create<MorphScreen>(() => ({ step: "Patient" }));

export const showScreen = (screen: SideScreen | undefined): void => useMorphScreen.setState({ screen });

// The panel follows the result as it comes and goes.
morphSlot.watch((now, before) => {
  const { step } = useMorphScreen.getState();
  if (now.result && now.result.unrepaired !== before?.result?.unrepaired) useMorphScreen.setState({ step: "Review" });
  if (!now.result && (step === "Review" || step === "Export")) useMorphScreen.setState({ step: "Morph" });
});

export async function runMorph(): Promise<void> {
  const unassigned = morphSlot.read().options.labels?.find(({ set }) => !set);
  if (unassigned) {
    useMorphScreen.setState({ step: "Patient", screen: undefined });
    return notify("warn", `${unassigned.surface.name}: Choose the set of the atlas that is to meet it, or paint one.`);
  }
  showScreen(undefined);
  await morphSession.run("morph", (work) => async (tasks, port) => {
    // The file's text may be as large as the mesh, so it stays here unless it says more about space than its nodes.
    const { source } = work.atlas;
    const atlas = { ...work.atlas, source: source?.isBare ? { ...source, content: undefined } : source };
    const result = await tasks.morph({ ...work, atlas }, parkAtlas(atlas, surfacesOf(work)), port);
    return { ...result, mesh: { ...result.mesh, source } };
  });
}

export async function receiveInputs(starts: boolean): Promise<void> {
  useMorphScreen.setState({ step: "Patient", screen: undefined });
  if (starts) await runMorph();
}
