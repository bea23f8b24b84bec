import type { ReactElement } from "react";
import { Button } from "../kit/controls/Button.tsx";
import { Dialog } from "../kit/controls/containers.tsx";
import { useSeriesQuestion } from "../work/files/seriesQuestion.ts";

export function SeriesDialog(): ReactElement | undefined {
  const question = useSeriesQuestion((state) => state.question);
  return (
    question && (
      <Dialog title="Which series is the scan?" onClose={() => question.answer(undefined)}>
        <p className="soft">
          Take the one that was segmented. Thin slices and a standard kernel give the best densities.
        </p>
        {[...question.descriptions.entries()].map(([i, description]) => (
          <Button key={i} className="series" onClick={() => question.answer(i + 1)}>
            {description}
          </Button>
        ))}
      </Dialog>
    )
  );
}
