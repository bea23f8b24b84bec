import type { ReactElement, ReactNode } from "react";
import "./workspace.css";

interface WorkspaceProps {
  panel: ReactNode;
  /** The next thing to do. It stays in sight under the panel. */
  action?: ReactNode;
  /** The stage: a viewport, and whatever is docked under it. */
  children: ReactNode;
}

/** The layout of every screen: one side panel, one next action, and the stage. */
export function Workspace({ panel, action, children }: WorkspaceProps): ReactElement {
  return (
    <main className="workspace">
      <div className="panel">
        <div className="panel-body">{panel}</div>
        {action && <div className="panel-action stack">{action}</div>}
      </div>
      <div className="stage">{children}</div>
    </main>
  );
}

/** Viewports next to each other on the stage. */
export function SideBySide({ children }: { children: ReactNode }): ReactElement {
  return <div className="side-by-side">{children}</div>;
}

export function Waiting({ children }: { children: ReactNode }): ReactElement {
  return (
    <div className="waiting soft" role="status">
      <span className="spinner" />
      {children}
    </div>
  );
}
