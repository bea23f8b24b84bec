import { useEffect, useLayoutEffect } from "react";
import { attempt } from "../kit/notices.ts";
import { helper } from "../work/taskWorker.ts";
import { useIsRunning } from "./progress/RunProgress.tsx";
import { NOTHING_SELECTED, type Session, type Subject } from "./session.ts";

/**
 * Keeps the timeline and the selection with the mesh on the stage. Only the latest run has all its frames:
 * a result that comes back from a file or by undo gets those that it holds itself.
 */
export function useRecording(session: Session, { result, mesh }: Subject): void {
  const identity = result?.unrepaired ?? mesh.positions;
  // biome-ignore lint/correctness/useExhaustiveDependencies: it is the change of mesh that clears the selection
  useLayoutEffect(() => () => session.view.setState({ ...NOTHING_SELECTED, filter: {} }), [session, identity]);
  const running = useIsRunning(session.runner);
  useEffect(() => {
    const { runner } = session;
    if (running || runner.isRunning || (result && session.recorded === result.unrepaired)) return;
    session.recorded = result?.unrepaired;
    runner.player.load([]);
    if (!result) return;
    void attempt(() => helper.call((tasks) => tasks.keyFrames(result))).then((frames) => {
      if (frames && session.recorded === result.unrepaired && !runner.isRunning) runner.player.load(frames);
    });
  }, [session, result, running]);
}
