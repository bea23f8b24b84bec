import type { ReactElement } from "react";
import { useStore } from "zustand";
import { Button } from "../../kit/controls/Button.tsx";
import { stageWords } from "../../work/film/frames.ts";
import type { RunControls } from "../../work/runner.ts";
import "./progress.css";

export const useIsRunning = (runner: RunControls): boolean => useStore(runner.state, ({ phase }) => phase !== "idle");

/** The stage that is on the screen, how far along it is, and the way out. */
export function RunProgress({ runner }: { runner: RunControls }): ReactElement {
  const frame = useStore(runner.player.state, ({ frames, at }) => frames.at(Math.ceil(at)));
  const { phase, doing = "Working", finishEarly } = useStore(runner.state);
  const hasFrames = phase !== "working";
  const stage = frame?.fraction ? stageWords(frame) : hasFrames ? "Starting" : doing;
  const percent = Math.round(100 * (frame?.fraction ?? 0));
  return (
    <div className="run-progress row">
      <div className="grow stack tight">
        <div className="row">
          <strong className="grow" role="status">
            {stage}…
          </strong>
          {hasFrames && <span className="number soft">{percent}%</span>}
        </div>
        <progress aria-label="Progress" max={100} value={hasFrames ? percent : undefined} />
      </div>
      {finishEarly ? (
        <Button look="primary" title="Keep the best mesh so far" onClick={finishEarly}>
          Stop
        </Button>
      ) : (
        hasFrames && (
          <Button
            look="quiet"
            disabled={phase !== "playing"}
            title="Go straight to the result"
            onClick={() => runner.player.pause()}
          >
            Skip
          </Button>
        )
      )}
      <Button onClick={() => runner.cancel()}>Cancel</Button>
    </div>
  );
}
