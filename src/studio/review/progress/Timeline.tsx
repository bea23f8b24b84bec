import { Pause, Play } from "lucide-react";
import type { ReactElement } from "react";
import { useStore } from "zustand";
import { IconButton } from "../../kit/controls/Button.tsx";
import { type Frame, stageWords } from "../../work/film/frames.ts";
import type { Player } from "../../work/film/player.ts";
import "./progress.css";

/** Each stage, or in a joint each bone, with the frames that lead up to its last. */
function stagesOf(frames: readonly Frame[]): { name: string; from: number; to: number }[] {
  const names = frames.map(({ stage, part }) => part ?? stage);
  const ends = [...names.keys()].filter((i) => i > 0 && names[i] !== names[i + 1]);
  return ends.map((to, k) => ({ name: names[to], from: ends[k - 1] ?? 0, to }));
}

/** The slider gives each stage the same width, however many frames it has, in this many steps. */
const STEPS = 40;

/** Scrubs through a finished run. `hint` stands in for it until there is one. */
export function Timeline({ player, live, hint }: { player: Player; live?: boolean; hint?: string }): ReactElement {
  const { frames, at, playing } = useStore(player.state);
  const stages = stagesOf(frames);
  if (live || stages.length === 0) {
    return (
      <div className="timeline">
        <IconButton icon={Play} label="Replay" disabled />
        <span className="hint">{hint}</span>
      </div>
    );
  }
  const current = stages.findIndex(({ to }) => at <= to);
  const { from, to } = stages[current];
  const seek = (step: number): void => {
    const index = Math.min(stages.length - 1, Math.floor(step / STEPS));
    player.seek(stages[index].from + (step / STEPS - index) * (stages[index].to - stages[index].from));
  };
  const isAtEnd = at === frames.length - 1;
  return (
    <div className="timeline">
      <IconButton
        icon={playing ? Pause : Play}
        label={playing ? "Pause" : "Replay"}
        onClick={() => (playing ? player.pause() : player.play(isAtEnd ? 0 : at))}
      />
      <div className="grow">
        <input
          type="range"
          aria-label="Timeline"
          aria-valuetext={isAtEnd ? "Result" : stageWords(frames[Math.ceil(at)])}
          max={STEPS * stages.length}
          value={Math.round(STEPS * (current + (at - from) / (to - from)))}
          onChange={(event) => seek(event.target.valueAsNumber)}
        />
        <div className="timeline-stages">
          {stages.map((stage, index) => (
            <button
              key={stage.to}
              type="button"
              className="clipped"
              aria-current={index === current && !isAtEnd}
              onClick={() => player.play(stage.from, stage.to)}
            >
              {stage.name}
            </button>
          ))}
        </div>
      </div>
    </div>
  );
}
