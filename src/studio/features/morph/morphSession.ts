import { create, type StoreApi, type UseBoundStore } from "zustand";
import { surfacesOf } from "../../../project/morphInputs.ts";
import type { MorphWork } from "../../../project/project.ts";
import { notify } from "../../kit/notices.ts";
import { Session } from "../../review/session.ts";
import { currentProject, useHistory } from "../../work/projectStore.ts";
import { withoutResult } from "./morphEdits.ts";
import { parkAtlas } from "./parking.ts";

export type MorphStep = "Atlas" | "Patient" | "Morph" | "Review" | "Export";

/** Screens that take the workspace over for one purpose. */
export type SideScreen = "landmarks" | "align" | "ignore" | "paintSet" | "compare";

interface MorphScreen {
  step: MorphStep;
  screen?: SideScreen;
}

export const morphSession: Session = new Session();

export const useMorphScreen: UseBoundStore<StoreApi<MorphScreen>> = create<MorphScreen>(() => ({ step: "Patient" }));

export const showScreen = (screen: SideScreen | undefined): void => useMorphScreen.setState({ screen });

// A run belongs to its inputs, and the panel follows the result as it comes and goes.
useHistory.subscribe(({ project }, { project: earlier }) => {
  const [now, before]: (MorphWork | undefined)[] = [project?.morph, earlier?.morph];
  if (now !== before) morphSession.runner.cancel();
  const { step } = useMorphScreen.getState();
  if (now?.result && now.result.unrepaired !== before?.result?.unrepaired) useMorphScreen.setState({ step: "Review" });
  if (!now?.result && (step === "Review" || step === "Export")) useMorphScreen.setState({ step: "Morph" });
});

export async function runMorph(): Promise<void> {
  const work = withoutResult(currentProject().morph);
  const unassigned = work.options.labels?.find(({ set }) => !set);
  if (unassigned) {
    useMorphScreen.setState({ step: "Patient", screen: undefined });
    return notify("warn", `${unassigned.surface.name}: Choose the set of the atlas that is to meet it, or paint one.`);
  }
  const start = parkAtlas(work.atlas, surfacesOf(work));
  showScreen(undefined);
  await morphSession.run("morph", async (tasks, port) => {
    // The file's text may be as large as the mesh, and a morph never reads it: it stays here, once.
    const { source } = work.atlas;
    const result = await tasks.morph(
      { ...work, atlas: { ...work.atlas, source: source && { ...source, content: undefined } } },
      start,
      port,
    );
    return { ...result, mesh: { ...result.mesh, source } };
  });
}
