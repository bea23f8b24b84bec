import { Check, TriangleAlert } from "lucide-react";
import { type ReactElement, type ReactNode, useEffect, useRef } from "react";
import "./steps.css";

export interface Step<Name extends string> {
  name: Name;
  /** Shown while the step is closed. */
  summary?: string;
  state?: "done" | "doubtful";
  /** A step without content cannot be opened. */
  content?: ReactNode;
}

interface StepsProps<Name extends string> {
  steps: readonly Step<Name>[];
  open: Name;
  onOpen: (name: Name) => void;
}

/** The stages of a job down the side panel, one open at a time. */
export function Steps<Name extends string>({ steps, open, onOpen }: StepsProps<Name>): ReactElement {
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => {
    const step = list.current?.querySelector(`[data-step="${open}"]`);
    // As much of the step as fits is shown, and from its heading on.
    for (const part of [step, step?.firstElementChild]) part?.scrollIntoView({ block: "nearest" });
  }, [open]);
  return (
    <ol className="steps" ref={list}>
      {steps.map(({ name, summary, state, content }, index) => {
        const isOpen = name === open && Boolean(content);
        return (
          <li key={name} data-state={state} data-step={name}>
            <h2>
              <button type="button" aria-expanded={isOpen} disabled={!content} onClick={() => onOpen(name)}>
                <span className="step-mark" aria-hidden>
                  {state === "done" ? <Check /> : state === "doubtful" ? <TriangleAlert /> : index + 1}
                </span>
                {name}
                {!isOpen && <span className="step-summary clipped grow">{summary}</span>}
              </button>
            </h2>
            {isOpen && <div className="stack">{content}</div>}
          </li>
        );
      })}
    </ol>
  );
}
