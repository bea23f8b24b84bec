import { ArrowLeft, Play } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { Button } from "../../../kit/controls/Button.tsx";
import { Workspace } from "../../../kit/Workspace.tsx";
import { runMorph, showScreen } from "../morphSession.ts";
import "./steer.css";

interface SideScreenProps {
  title: string;
  /** What to do here, in a sentence or two. */
  lead: string;
  panel: ReactNode;
  action?: ReactNode;
  children: ReactNode;
}

export const MORPH_NOW: ReactElement = (
  <Button look="primary" icon={Play} onClick={runMorph}>
    Morph with this
  </Button>
);

/** A screen that takes the Morph workspace over for one purpose, with the way back. */
export function SideScreenLayout({ title, lead, panel, action, children }: SideScreenProps): ReactElement {
  const body = (
    <div className="panel-section stack">
      <Button autoFocus look="quiet" className="back" icon={ArrowLeft} onClick={() => showScreen(undefined)}>
        Back
      </Button>
      <h2>{title}</h2>
      <p className="soft">{lead}</p>
      {panel}
    </div>
  );
  return (
    <Workspace panel={body} action={action}>
      {children}
    </Workspace>
  );
}
