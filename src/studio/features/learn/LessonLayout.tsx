import { ArrowLeft, ArrowRight } from "lucide-react";
import { createContext, type ReactElement, type ReactNode, useContext, useEffect, useEffectEvent } from "react";
import { Button } from "../../kit/controls/Button.tsx";
import { navigate } from "../../kit/route.ts";
import { Workspace } from "../../kit/Workspace.tsx";

/** The lesson that is shown, and the path of the one that follows it. */
export const LessonPlace = createContext<{ title: string; nextPath?: string }>({ title: "" });

export interface LessonStep {
  title: string;
  text: string;
}

interface LessonLayoutProps {
  steps: readonly LessonStep[];
  step: number;
  onStep: (step: number) => void;
  /** Figures and controls, under the step's text. */
  panel: ReactNode;
  children: ReactNode;
}

/** The text of one step beside the stage. Page Up and Page Down turn the steps, as a presenter's remote does. */
export function LessonLayout({ steps, step, onStep, panel, children }: LessonLayoutProps): ReactElement {
  const { title: lessonTitle, nextPath } = useContext(LessonPlace);
  const isLast = step === steps.length - 1;
  const onKey = useEffectEvent((event: KeyboardEvent): void => {
    const to = step + ({ PageDown: 1, PageUp: -1 }[event.key] ?? Number.NaN);
    if (!steps[to]) return;
    event.preventDefault();
    onStep(to);
  });
  useEffect(() => {
    const listening = new AbortController();
    addEventListener("keydown", (event) => onKey(event), listening);
    return () => listening.abort();
  }, []);

  const body = (
    <div className="panel-section lesson stack">
      <Button look="quiet" className="back" icon={ArrowLeft} onClick={() => navigate("learn")}>
        Lessons
      </Button>
      <h2>{lessonTitle}</h2>
      <div className="lesson-dots">
        {steps.map(({ title }, k) => (
          <button
            key={title}
            type="button"
            aria-label={`Step ${k + 1}: ${title}`}
            aria-current={k === step}
            onClick={() => onStep(k)}
          />
        ))}
      </div>
      <div className="lesson-text stack tight" aria-live="polite">
        <h3>{steps[step].title}</h3>
        <p>{steps[step].text}</p>
      </div>
      {panel}
    </div>
  );
  const action = (
    <div className="lesson-actions row">
      <Button disabled={step === 0} onClick={() => onStep(step - 1)}>
        Previous
      </Button>
      <Button look="primary" className="grow" onClick={() => (isLast ? navigate("learn", nextPath) : onStep(step + 1))}>
        {!isLast ? "Next" : nextPath ? "Next lesson" : "Finish"}
        <ArrowRight aria-hidden />
      </Button>
    </div>
  );
  return (
    <Workspace panel={body} action={action}>
      {children}
    </Workspace>
  );
}
