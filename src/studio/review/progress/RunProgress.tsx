import type { ReactElement } from "react";
import { useStore } from "zustand";
import { Button } from "../../kit/controls/Button.tsx";
import type { Runner } from "../../work/runner.ts";
import "./progress.css";

export const useIsRunning = (runner: Runner): boolean => useStore(runner.state, ({ run }) => run !== undefined);

/** The stage that is on the screen, how far along it is, and the way out. */
export function RunProgress({ runner }: { runner: Runner }): ReactElement {
  const frame = useStore(runner.player.state, ({ frames, at }) => frames.at(Math.ceil(at)));
  const computed = useStore(runner.state, ({ run }) => run?.computed);
  const stage = frame?.fraction ? frame.stage : "Starting";
  const percent = Math.round(100 * (frame?.fraction ?? 0));
  return (
    <div className="run-progress row">
      <div className="grow stack tight">
        <div className="row">
          <strong className="grow" role="status">
            {stage}…
          </strong>
          <span className="number soft">{percent}%</span>
        </div>
        <progress aria-label="Progress" max={100} value={percent} />
      </div>
      <Button look="quiet" disabled={!computed} title="Go straight to the result" onClick={() => runner.player.pause()}>
        Skip
      </Button>
      <Button onClick={() => runner.cancel()}>Cancel</Button>
    </div>
  );
}
